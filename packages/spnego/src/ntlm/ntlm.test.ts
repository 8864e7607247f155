import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { ownAccounts } from "./accounts.ts";
import { NtlmClient } from "./client.ts";
import { responseKey, unicode } from "./keys.ts";
import { md4 } from "./md4.ts";
import { readAuthenticate, readChallenge, writeAuthenticate } from "./messages.ts";
import { Rc4 } from "./rc4.ts";
import { NtlmService } from "./service.ts";

const hex = (text) => Buffer.from(text.replace(/\s/g, ""), "hex");
const login = { username: "User", domain: "Domain", password: "Password" };
const passwordOf = ({ username, domain }) => (username === "User" && domain === "Domain" ? "Password" : undefined);
const terms = { target: "host/server", protection: "encrypt-and-sign" };

it.each([
  ["", "31d6cfe0d16ae931b73c59d7e0c089c0"],
  ["abc", "a448017aaf21d8525fc10ae87aa6729d"],
  ["ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789", "043f8582f241db351ce627e153e7f0e4"],
  ["1234567890".repeat(8), "e33b4ddc9c38f2199c3e7b164fcc0536"],
])("gives RFC 1320's MD4 of %j", (text, digest) => {
  expect(md4(Buffer.from(text)).toString("hex")).toBe(digest);
});

it("gives RFC 6229's RC4 key stream, across calls", () => {
  const cipher = new Rc4(hex("0102030405"));
  const stream = Buffer.concat([cipher.apply(Buffer.alloc(5)), cipher.apply(Buffer.alloc(11))]);
  expect(stream).toEqual(hex("b2396305f03dc027ccc3524a0a1118a8"));
});

describe("the worked example of MS-NLMP 4.2.4", () => {
  const pairs = "02000c00 44006f006d00610069006e00 01000c00 530065007200760065007200 00000000";
  const challenge = hex(`4e544c4d53535000 02000000 0c000c0038000000 33828ae2 0123456789abcdef 0000000000000000
    2400240044000000 060070170000000f 530065007200760065007200 ${pairs}`);
  const authenticate = hex(`4e544c4d53535000 03000000 180018006c000000 5400540084000000 0c000c0048000000
    0800080054000000 100010005c000000 10001000d8000000 358288e2 0501280a0000000f
    44006f006d00610069006e00 5500730065007200 43004f004d0050005500540045005200
    86c35097ac9cec102554764a57cccc19 aaaaaaaaaaaaaaaa
    68cd0ab851e51c96aabc927bebef6a1c 0101000000000000 0000000000000000 aaaaaaaaaaaaaaaa 00000000 ${pairs} 00000000
    c5dad2544fc9799094ce1ce90bc9d03e`);
  const sealed = hex("01000000 7fb38ec5c55d4976 00000000 54e50165bf1936dc996020c1811b0f06fb5f");

  it("gives the response key", () => {
    expect(responseKey("User", "Domain", "Password")).toEqual(hex("0c868a403bfd7a93a3001ef22ef02e3f"));
  });

  it("answers its challenge with its LMv2 response, and seals as it does", async () => {
    const client = new NtlmClient(login, terms, (size) => Buffer.alloc(size, size === 8 ? 0xaa : 0x55));
    expect(readAuthenticate(await client.step(challenge)).lmResponse).toEqual(
      readAuthenticate(authenticate).lmResponse,
    );
    expect(client.wrap(unicode("Plaintext"))).toEqual(sealed);
  });

  it("accepts its AUTHENTICATE message, and unseals its data", async () => {
    const service = new NtlmService(ownAccounts(passwordOf), {}, readChallenge(challenge));
    await service.step(await new NtlmClient(login, terms).step());
    await service.step(authenticate);
    expect(service.identity).toEqual({ name: "Domain\\User", kind: "windows" });
    expect(service.unwrap(sealed)).toEqual(unicode("Plaintext"));
  });
});

/** Runs a handshake in which `change` may replace each of the three messages. */
async function logIn({ change = (message) => message, user = login, asked = {}, rules = {} } = {}) {
  const client = new NtlmClient(user, { ...terms, ...asked });
  const service = new NtlmService(ownAccounts(passwordOf), rules);
  const challenge = await service.step(change(await client.step(), 1));
  await service.step(change(await client.step(change(challenge, 2)), 3));
  return { client, service };
}

const rewritten = (fields) => (message, type) =>
  type === 3 ? writeAuthenticate({ ...readAuthenticate(message), ...fields }) : message;
const withoutFlag = (type, offset, flag) => (message, each) =>
  message.map((byte, index) => (each === type && index === offset ? byte & ~flag : byte));
const [here, there] = [Buffer.from("here"), Buffer.from("there")];

it.each([
  ["a wrong password", { user: { ...login, password: "password" } }, /unknown, or gave a wrong password/],
  [
    "an unknown user with an empty password",
    { user: { ...login, username: "Nobody", password: "" } },
    /unknown, or gave a wrong password/,
  ],
  ["NTLMv1", { change: rewritten({ ntResponse: Buffer.alloc(24, 1) }) }, /NTLMv1/],
  ["an anonymous login", { change: rewritten({ username: "", ntResponse: Buffer.alloc(0) }) }, /anonymously/],
  ["a MIC that was removed", { change: rewritten({}) }, /altered/],
  [
    "a challenge whose time was hidden",
    { change: (message, type) => (type === 2 ? Buffer.from(message).fill(0, message.length - 16) : message) },
    /altered/,
  ],
  ["sealing dropped from the first message", { change: withoutFlag(1, 12, 0x20) }, /will not agree/],
  ["sealing dropped from the last message", { change: withoutFlag(3, 60, 0x20) }, /altered/],
  ["keys weaker than 128 bits", { change: withoutFlag(2, 23, 0x20) }, /weak session security/],
  ["a login for another channel", { asked: { channelBinding: there }, rules: { channelBinding: here } }, /not bound/],
  ["no channel binding where one is required", { rules: { channelBinding: here, requireBinding: true } }, /not bound/],
  [
    "a channel binding that is required with no TLS",
    { asked: { channelBinding: here }, rules: { requireBinding: true } },
    /not bound/,
  ],
])("refuses %s", async (_, setting, reason) => {
  await expect(logIn(setting)).rejects.toMatchObject({ code: "ACCESS_DENIED", message: expect.stringMatching(reason) });
});

it("takes a client that has no channel binding, unless one is required", async () => {
  expect((await logIn({ rules: { channelBinding: here } })).service.done).toBe(true);
});

it("refuses a handshake in which any byte was changed or cut, with an error of its own", () =>
  fc.assert(
    fc.asyncProperty(
      fc.integer({ min: 1, max: 3 }),
      fc.nat(),
      fc.integer({ min: 0, max: 255 }),
      async (type, place, mask) => {
        const spoil = (message) => {
          const at = place % message.length;
          return mask === 0
            ? message.subarray(0, at)
            : message.map((byte, index) => (index === at ? byte ^ mask : byte));
        };
        const change = (message, each) => (each === type ? spoil(message) : message);
        await expect(logIn({ change })).rejects.toMatchObject({
          code: expect.stringMatching(/^(ACCESS_DENIED|PROTOCOL_VIOLATION)$/),
        });
      },
    ),
    { numRuns: 500 },
  ));

it.each(["sign", "encrypt-and-sign"])(
  "refuses data that is reflected, reordered or cut at the level %s",
  async (protection) => {
    const data = Buffer.from("a secret");
    for (const spoil of [
      ({ service }) => service.wrap(data),
      ({ client }) => client.wrap(data) && client.wrap(data),
      ({ client }) => client.wrap(data).subarray(0, 9),
    ]) {
      const sides = await logIn({ asked: { protection } });
      expect(() => sides.service.unwrap(spoil(sides))).toThrow(/integrity check/);
    }
    const { client } = await logIn({ asked: { protection } });
    expect(client.wrap(data).includes(data)).toBe(protection === "sign");
  },
);
