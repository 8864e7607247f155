import { gate, hosted } from "@indigojs/testing/hosting";
import { ALICE, bank } from "@indigojs/testing/security";
import * as indigo from "indigojs";
import { describe, expect, it } from "vitest";

const { basicHttp, httpAuthentication, messageCredential, netTcp, tls } = indigo;

describe.each([
  ["Basic", basicHttp({ security: httpAuthentication("basic") })],
  ["Digest", basicHttp({ security: httpAuthentication("digest") })],
  ["NTLM", netTcp({ security: indigo.windows() })],
  ["a UsernameToken", netTcp({ security: [messageCredential("username"), tls()] })],
  [
    "a digest in a UsernameToken",
    netTcp({ security: [messageCredential("username", { passwordType: "digest" }), tls()] }),
  ],
])("a domain that is claimed with %s", (_name, binding) => {
  const whoIs = async (knows, domain) => {
    const credentials = {
      checkPassword: (user) => knows(user) && user.password === "secret",
      passwordOf: (user) => (knows(user) ? "secret" : undefined),
    };
    const { connect } = await bank(binding, { credentials });
    const ask = async () => (await connect({ username: "ann", password: "secret", domain }).Who()).split(" ")[1];
    return [await ask(), await ask()];
  };

  it("is left out when the validator does not look at it", async () => {
    expect(await whoIs(({ username }) => username === "ann", "ADMINS")).toEqual(["ann", "ann"]);
  });

  it("is left out when the validator looks, and takes any", async () => {
    expect(await whoIs((user) => JSON.stringify(user).includes('"ann"'), "ADMINS")).toEqual(["ann", "ann"]);
  });

  it("is left out when the validator checks only its form, or takes a password once", async () => {
    expect(await whoIs(({ domain }) => /^[A-Z]{1,15}$/.test(domain), "ADMINS")).toEqual(["ann", "ann"]);
    let asked = 0;
    expect(await whoIs(({ domain }) => domain && asked++ % 3 === 0, "ADMINS")).toEqual(["ann", "ann"]);
  });

  it("is kept when the validator checks it", async () => {
    const knows = ({ username, domain }) => username === "ann" && domain === "CORP";
    expect(await whoIs(knows, "CORP")).toEqual(["CORP\\ann", "CORP\\ann"]);
    await expect(whoIs(knows, "ADMINS")).rejects.toMatchObject({ code: "ACCESS_DENIED" });
  });
});

describe.each([true, false])(
  "a certificate that signs only the time and To (conversation: %s)",
  (secureConversation) => {
    const binding = netTcp({ security: [messageCredential("certificate", { secureConversation }), tls()] });
    const callAs = async (host, endpoint) => {
      const {
        connect,
        errors,
        endpoint: { listenAddress: via },
      } = await bank(binding, { endpoint });
      return connect({}, { address: via.replace("127.0.0.1", host), via })
        .Who()
        .catch(() => errors[0].error.message);
    };

    it("is refused when it was made for another host", async () => {
      expect(await callAs("other.example")).toMatch(/signed for "net.tcp:\/\/other.example.*publicAddress/);
    });

    it("is taken for the endpoint's addresses and the names in its certificate", async () => {
      const names = [
        callAs("127.0.0.1"),
        callAs("LOCALHOST"),
        callAs("shop.example", { publicAddress: "net.tcp://shop.example/test" }),
      ];
      expect(await Promise.all(names)).toEqual(Array(3).fill(`certificate ${ALICE}`));
    });
  },
);

describe("behind a proxy", () => {
  const { operation, serviceContract, t } = indigo;
  const Asker = serviceContract({ name: "IAsker", operations: { Ask: operation({ output: t.int }) } });
  const dual = (headers) =>
    indigo.wsDualHttp({
      security: "none",
      headers,
      clientBaseAddress: "http://127.0.0.1:0/back",
      sendTimeoutMs: 3000,
      openTimeoutMs: 3000,
    });
  const ask = async (headers, endpoint, policy) => {
    const configureHost = ({ endpoints }) => policy && endpoints[0].parameters.set(indigo.addressPolicy, policy);
    const { open, opened: refused } = gate();
    const onError = (error) => open(error.message);
    const { connect } = await hosted(indigo.implement(Asker, { Ask: () => 1 }), dual(), {
      onError,
      endpoint,
      behaviors: [{ configureHost }],
    });
    const client = connect({ binding: dual(headers) });
    return Promise.race([client.Ask().catch(() => refused), refused]);
  };

  it.each([
    [{ "x-forwarded-for": "203.0.113.7" }, {}],
    [{ Forwarded: "for=203.0.113.7" }, {}],
    [{ "X-Real-IP": "203.0.113.7" }, {}],
    [{}, { publicAddress: "http://shop.example/test" }],
  ])("no ReplyTo is allowed until a policy names it: %j %j", async (headers, endpoint) => {
    expect(await ask(headers, endpoint)).toMatch(/came through a proxy.*allowHosts/);
    expect(await ask(headers, endpoint, indigo.allowHosts("gateway.example"))).toMatch(/is not allowed/);
    expect(await ask(headers, endpoint, indigo.allowHosts("127.0.0.1"))).toBe(1);
  });
});
