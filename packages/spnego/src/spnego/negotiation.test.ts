import { spnego } from "@indigojs/security-windows";
import fc from "fast-check";
import { expect, it } from "vitest";
import { WindowsClient, WindowsService } from "../parties.ts";
import { MECHANISMS, readAnswer, readOffer, writeAnswer, writeList, writeOffer } from "./tokens.ts";

const login = { username: "CORP\\alice", password: "secret" };
const keys = { passwordOf: ({ domain }) => (domain === "CORP" ? "secret" : undefined) };
const terms = { target: "host/server", protection: "encrypt-and-sign" };
const NEGOEX = "2b06010401823702021e";

async function negotiate(change = (token) => token) {
  const [client, service] = [new WindowsClient(login, {}).negotiate(terms), new WindowsService(keys, {}).accept()];
  let token = await client.step();
  for (let leg = 0; token; leg++) token = await (leg % 2 === 0 ? service : client).step(change(token, leg));
  return { client, service };
}

it("refuses a list of mechanisms that was changed, or whose signature was taken away", async () => {
  const longer = (token, leg) =>
    leg === 0 ? writeOffer(writeList([MECHANISMS.ntlm, NEGOEX]), readOffer(token).token) : token;
  const unsigned = (token, leg) => (leg === 2 ? writeAnswer({ ...readAnswer(token), mic: undefined }) : token);
  await expect(negotiate(longer)).rejects.toThrow(/integrity check/);
  await expect(negotiate(unsigned)).rejects.toThrow(/did not sign its list/);
});

it("passes over a first choice that it lacks, as Windows offers outside a domain", async () => {
  const service = new WindowsService(keys, {}).accept();
  const ntlm = new WindowsClient(login, {}).bare(terms);
  const list = writeList([NEGOEX, MECHANISMS.ntlm]);
  const step = async (token) => readAnswer(await service.step(token));
  expect(await step(writeOffer(list, Buffer.from("for NEGOEX")))).toEqual({
    state: "request-mic",
    mechanism: MECHANISMS.ntlm,
  });
  const token = await ntlm.step((await step(writeAnswer({ token: await ntlm.step() }))).token);
  const last = await step(writeAnswer({ token, mic: ntlm.signList(list) }));
  ntlm.verifyList(list, last.mic);
  expect([last.state, service.done, service.identity.name]).toEqual(["completed", true, "CORP\\alice"]);
});

it("fails with an error of its own when a token is damaged, if it fails", () =>
  fc.assert(
    fc.asyncProperty(fc.nat(3), fc.nat(60), fc.nat(255), async (spoilt, at, mask) => {
      const spoil = (token) =>
        mask < 32 ? token.subarray(0, at) : token.map((byte, index) => (index === at ? byte ^ mask : byte));
      const outcome = await negotiate((token, leg) => (leg === spoilt ? spoil(token) : token)).then(
        ({ service }) => (service.done ? service.identity.name : "unfinished"),
        (error) => error.code,
      );
      expect(["ACCESS_DENIED", "PROTOCOL_VIOLATION", "CORP\\alice", "unfinished"]).toContain(outcome);
    }),
    { numRuns: 500 },
  ));

it("hands a key to the client under the negotiated context", async () => {
  const client = spnego().client(login, { mutual: true })({ url: new URL("http://server/"), identity: undefined });
  const service = spnego().service(keys, { mutual: true })();
  let step = await client.step();
  expect(() => service.wrap(Buffer.alloc(32))).toThrow(/cannot encrypt/);
  while (!step.done) step = await client.step((await service.step(step.token)).token);
  const key = Buffer.alloc(32, 7);
  expect(service.identity).toEqual({ name: "CORP\\alice", kind: "windows" });
  expect(client.unwrap(service.wrap(key))).toEqual(key);
});
