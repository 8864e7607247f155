import { files } from "@indigojs/testing/documents";
import { ALICE, alice, bank, bob, ca, PASSWORD, service } from "@indigojs/testing/security";
import { basicHttp, messageCredential, messageSecurity, netTcp, serviceMetadata, tls, windows, wsHttp } from "indigojs";
import { afterEach, expect, it, vi } from "vitest";
import { indigo } from "./terminal.fixture.ts";

afterEach(() => vi.unstubAllEnvs());

async function who(binding, ...args) {
  const { endpoint } = await bank(binding, { behaviors: [serviceMetadata({ sign: true })] });
  const folder = files({ ca, cert: alice.cert, key: alice.key, service: service.cert, bob: bob.cert });
  const flags = ["--ca", "@ca", ...args].map((arg) => (arg.startsWith("@") ? folder(arg.slice(1)) : arg));
  const { out, err } = await indigo("call", endpoint.address, "Who", ...flags);
  return (err + out).trim();
}

it.each([
  [wsHttp({ security: [messageCredential("username"), tls()] }), ["--user", "alice"], "username alice"],
  [wsHttp({ security: messageSecurity("username") }), ["--user", "alice", "--signer", "@service"], "username alice"],
  [
    basicHttp({ security: messageSecurity("certificate") }),
    ["--cert", "@cert", "--key", "@key"],
    `certificate ${ALICE}`,
  ],
  [basicHttp({ security: tls({ client: "digest" }) }), ["--user", "alice"], "username alice"],
  [netTcp({ security: windows() }), ["--user", "BANK\\alice"], "windows alice"],
])("calls %s with a password from the environment", async (binding, args, identity) => {
  vi.stubEnv("INDIGO_PASSWORD", PASSWORD);
  expect(await who(binding, ...args)).toBe(JSON.stringify(identity));
});

it("says how to give a password, and shows none", async () => {
  const binding = wsHttp({ security: messageSecurity("username") });
  expect(await who(binding)).toContain("Pass --user NAME, and set INDIGO_PASSWORD");
  const refusal = await who(binding, "--user", "alice:hunter2", "--verbose");
  expect(refusal).toContain("credentials were refused");
  expect(refusal).not.toContain("hunter2");
});

it("refuses a WSDL that another has signed, and a service of another name", async () => {
  const binding = wsHttp({ security: messageSecurity("none") });
  expect(await who(binding, "--signer", "@bob")).toContain("not signed with a trusted certificate");
  expect(await who(binding, "--identity", "bank.test")).toContain("bank.test");
});
