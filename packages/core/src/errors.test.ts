import { expect, it } from "vitest";
import { connectError, parseAddress } from "./index.ts";

const failure = (code, message = code) => Object.assign(new Error(message), { code });

it("gives the reasons when every address of a name has failed", () => {
  const cause = Object.assign(new AggregateError([failure("ETIMEDOUT"), failure("EACCES")]), { code: "ETIMEDOUT" });
  expect(connectError("there", cause).message).toBe("Could not connect to there: ETIMEDOUT; EACCES");
});

it.each(["DEPTH_ZERO_SELF_SIGNED_CERT", "SELF_SIGNED_CERT_IN_CHAIN", "UNABLE_TO_VERIFY_LEAF_SIGNATURE"])(
  "says how to trust a certificate after %s",
  (code) => expect(connectError("there", failure(code)).message).toContain("credentials: { ca }"),
);

it.each(["https", "wss", "net.tcp", "soap.tcp", "other"])("keeps a password in a %s address to itself", (scheme) => {
  const schemes = ["https", "wss", "net.tcp", "soap.tcp"];
  expect(() => parseAddress(`${scheme}://u:secret@host/`, schemes)).toThrow(/^(?!.*secret)/);
});
