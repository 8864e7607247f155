import fc from "fast-check";
import { expect, it } from "vitest";
import { parseChallenges } from "./challenges.ts";

const read = (header) =>
  parseChallenges(header).map(({ scheme, token, parameters }) => [scheme, token ?? Object.fromEntries(parameters)]);

it.each([
  [
    // RFC 9110, section 11.6.1.
    'Basic realm="simple", Newauth realm="apps", type=1, title="Login to \\"apps\\""',
    [
      ["basic", { realm: "simple" }],
      ["newauth", { realm: "apps", type: "1", title: 'Login to "apps"' }],
    ],
  ],
  [
    "Negotiate, NTLM",
    [
      ["negotiate", {}],
      ["ntlm", {}],
    ],
  ],
  [
    ["NEGOTIATE oRQw+/==, Basic REALM = x", "NTLM TlRM="],
    [
      ["negotiate", "oRQw+/=="],
      ["basic", { realm: "x" }],
      ["ntlm", "TlRM="],
    ],
  ],
  ['Digest qop="auth,auth-int",,nonce="a, NTLM b"', [["digest", { qop: "auth,auth-int", nonce: "a, NTLM b" }]]],
  ["Bearer 12|a:b", [["bearer", "12|a:b"]]],
  [undefined, []],
])("reads %j", (header, expected) => {
  expect(read(header)).toEqual(expected);
});

it("ends on any text, with schemes that the text holds", () => {
  fc.assert(
    fc.property(fc.string({ unit: fc.constantFrom(...'aB =,"\\/'), maxLength: 40 }), (text) =>
      parseChallenges(text).every(({ scheme }) => scheme !== "" && text.toLowerCase().includes(scheme)),
    ),
  );
});
