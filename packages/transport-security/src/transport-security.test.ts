import { X509Certificate } from "node:crypto";
import { once } from "node:events";
import { connect as connectTcp } from "node:net";
import { hosted } from "@indigojs/testing/hosting";
import { alice, ca, expired, named, otherCa, service, stranger } from "@indigojs/testing/tls-certificates";
import {
  basicHttp,
  createClient,
  httpAuthentication,
  implement,
  netHttp,
  netTcp,
  operation,
  reliableSession,
  ServiceHost,
  serviceContract,
  t,
  tls,
  wsHttp,
} from "indigojs";
import { describe, expect, it, vi } from "vitest";

const Who = serviceContract({
  name: "IWho",
  operations: { Who: operation({ input: { text: t.string }, output: t.string }) },
});
const webSocket = (options) => netHttp({ ...options, webSocket: "always" });
const PASSWORD = "pä:ss";
const users = {
  checkPassword: ({ username, password }) => username === "zoë" && password === PASSWORD,
  passwordOf: ({ username }) => (username === "zoë" ? PASSWORD : undefined),
  checkToken: (token) => (token === "t0k.en" ? { name: "zoë" } : undefined),
};

async function serve(binding, credentials = { ...service, ca, ...users }) {
  const Served = vi.fn(
    ({ text }, { identity }) => `${identity ? `${identity.kind} ${identity.name}` : "anonymous"}${text}`,
  );
  const host = await hosted(implement(Who, { Who: Served }), binding, { credentials });
  const who = (given, more) => host.connect({ credentials: given, ...more }).Who({ text: "" });
  return { ...host, who, served: Served, heard: () => host.errors.map(({ error }) => error.message).join("\n") };
}

describe.each([
  ["netTcp", netTcp],
  ["basicHttp", basicHttp],
  ["a WebSocket", webSocket],
])("TLS on %s", (_, preset) => {
  const [plain, mutual] = [preset({ security: tls() }), preset({ security: tls({ client: "certificate" }) })];

  it("carries large calls, and closes in good order", async () => {
    const { connect, errors, host } = await serve(plain);
    const client = connect({ credentials: { ca } });
    const text = "x".repeat(2_000_000);
    const replies = await Promise.all([1, 2, 3].map(() => client.Who({ text })));
    expect(replies.map((reply) => reply.length)).toEqual([1, 2, 3].map(() => text.length + "anonymous".length));
    await client.$close();
    await host.close();
    expect(errors).toEqual([]);
  });

  it("refuses a service that is untrusted or expired, unless told not to check", async () => {
    const { who } = await serve(plain);
    await expect(who({ ca: otherCa })).rejects.toThrow(/pass that certificate as credentials: { ca }/);
    await expect((await serve(plain, expired)).who({ ca })).rejects.toThrow(/expired/);
    expect(await who({ rejectUnauthorized: false })).toBe("anonymous");
  });

  it("checks the host's name, or else the endpoint's identity", async () => {
    const { who } = await serve(plain, named);
    const pinned = ({ cert }) => ({ identity: { certificate: new X509Certificate(cert).raw.toString("base64") } });
    await expect(who({ ca })).rejects.toThrow(/pass it as identity: { dns }/);
    expect(await who({ ca }, { identity: { dns: "orders.test" } })).toBe("anonymous");
    expect(await who({ ca }, pinned(named))).toBe("anonymous");
    await expect(who({ ca }, pinned(alice))).rejects.toThrow(/not the one in the endpoint's identity/);
    await expect((await serve(plain)).who({ ca }, { identity: { dns: "orders.test" } })).rejects.toThrow(
      /orders\.test/,
    );
  });

  it("names the holder of a client certificate", async () => {
    expect(await (await serve(mutual)).who({ ca, ...alice })).toBe("certificate CN=alice");
  });

  it.each([
    ["another issuer's", stranger, {}, /is not trusted/],
    ["an expired", expired, {}, /CERT_HAS_EXPIRED/],
    ["no", {}, {}, /showed no certificate/],
    ["an unwanted", alice, { checkCertificate: async () => false }, /refused by checkCertificate/],
  ])("refuses a client with %s certificate", async (_title, shown, more, reason) => {
    const { who, served, heard } = await serve(mutual, { ...service, ca, ...more });
    await expect(who({ ca, ...shown }, { binding: plain })).rejects.toMatchObject({ code: "ACCESS_DENIED" });
    expect(heard()).toMatch(reason);
    expect(served).not.toHaveBeenCalled();
  });

  it("says which credentials are missing", async () => {
    await expect(serve(plain, {})).rejects.toThrow(/credentials: { cert, key }/);
    await expect(serve(mutual, service)).rejects.toThrow(/credentials: { ca }/);
    await expect(serve(plain, { ...service, key: alice.key })).rejects.toThrow(/cannot be used/);
    const { who } = await serve(mutual);
    await expect(async () => who({ ca })).rejects.toThrow(/needs a certificate for the client/);
  });
});

describe.each([
  ["basicHttp", basicHttp],
  ["a WebSocket", webSocket],
])("authentication on %s", (_, preset) => {
  const login = { ca, username: "zoë", password: PASSWORD };
  describe.each([
    ["basic", login, { ...login, password: "wrong-secret" }, "username zoë"],
    ["digest", login, { ...login, password: "wrong-secret" }, "username zoë"],
    ["bearer", { ca, token: async () => "t0k.en" }, { ca, token: "wrong-secret" }, "bearer zoë"],
  ])("by %s", (scheme, right, wrong, caller) => {
    it.each([
      ["with", tls({ client: scheme })],
      ["without", httpAuthentication(scheme)],
    ])("names the caller %s TLS", async (_title, security) => {
      const { connect, errors } = await serve(preset({ security }));
      const client = connect({ credentials: right });
      expect(await client.Who({ text: "" })).toBe(caller);
      expect(await Promise.all(Array.from({ length: 20 }, () => client.Who({ text: "" })))).toEqual(
        Array(20).fill(caller),
      );
      expect(errors).toEqual([]);
    });

    it("refuses a wrong secret without showing it, and tells an anonymous client what to pass", async () => {
      const { who, served, heard } = await serve(preset({ security: tls({ client: scheme }) }));
      const error = await who(wrong).catch((thrown) => thrown);
      expect(error.code).toBe("ACCESS_DENIED");
      expect(heard()).toMatch(/wrong password|not valid/);
      expect(heard() + error.message).not.toContain("wrong-secret");
      await expect(who({ ca }, { binding: preset({ security: tls() }) })).rejects.toThrow(
        `security: tls({ client: "${scheme}" })`,
      );
      expect(served).not.toHaveBeenCalled();
    });
  });

  it("takes any of several schemes", async () => {
    const security = [httpAuthentication("digest"), httpAuthentication("bearer")];
    const { who } = await serve(preset({ security }));
    expect(await who({ ...login, token: "t0k.en" })).toBe("username zoë");
    expect(await who({ token: "t0k.en" }, { binding: preset({ security: security[1] }) })).toBe("bearer zoë");
  });

  it("keeps a validator's failure from the caller", async () => {
    const checkPassword = () => Promise.reject(new Error("database down"));
    const { who, heard } = await serve(preset({ security: httpAuthentication("basic") }), { checkPassword });
    await expect(who(login)).rejects.toThrow(/^(?!.*database).* 500/);
    expect(heard()).toBe("database down");
  });

  it("never sends to a plain address when the binding has TLS", async () => {
    const binding = preset({ security: tls({ client: "basic" }) });
    const call = async () =>
      createClient(Who, { address: "http://127.0.0.1:1/", binding, credentials: login }).Who({ text: "" });
    await expect(call).rejects.toThrow(/takes https:/);
  });
});

it("serves anonymous and certified clients on one https port", async () => {
  const { endpoint, who } = await serve(basicHttp({ security: tls() }), service);
  const binding = wsHttp({ security: tls({ client: "certificate" }) });
  const open = async (path, issuer) => {
    const address = new URL(path, endpoint.address).href;
    const implementation = implement(Who, { Who: (_, { identity }) => identity.name });
    return hosted(implementation, binding, { credentials: { ...service, ca: issuer }, endpoint: { address } });
  };
  const { connect } = await open("/mutual", ca);
  expect(await connect({ credentials: { ca, ...alice } }).Who({ text: "" })).toBe("CN=alice");
  expect(await who({ ca })).toBe("anonymous");
  await expect(open("/other", otherCa)).rejects.toThrow(/trusts other issuers/);
});

describe("net.tcp", () => {
  it("tells a client which security the service has", async () => {
    const [secure, plain] = [netTcp({ security: tls() }), netTcp({ security: "none" })];
    const { who, served } = await serve(secure);
    await expect(who({}, { binding: plain })).rejects.toThrow(
      'requires TLS, and this binding has security "none". Pass netTcp({ security: tls() }).',
    );
    await expect((await serve(plain)).who({ ca }, { binding: secure })).rejects.toThrow(
      'give the binding security: "none"',
    );
    expect(served).not.toHaveBeenCalled();
  });

  it.each([
    ["stalls", "", /preambleTimeoutMs/],
    ["sends rubbish", "not TLS at all", /TLS handshake failed/],
  ])("drops a client that %s in its handshake", async (_, bytes, reason) => {
    const { endpoint, heard, who } = await serve(netTcp({ security: tls(), preambleTimeoutMs: 1000 }));
    const socket = connectTcp(Number(new URL(endpoint.address).port), "127.0.0.1").on("error", () => undefined);
    const via = `${endpoint.address}`;
    socket.write(
      `\0\x01\0\x01\x02\x02${String.fromCharCode(via.length)}${via}\x03\x08\x09\x13application/ssl-tls${bytes}`,
    );
    await once(socket.resume(), "close");
    await vi.waitFor(() => expect(heard()).toMatch(reason));
    expect(await who({ ca })).toBe("anonymous");
  });

  it("keeps the caller's identity through a reliable session", async () => {
    const { who } = await serve(netTcp({ security: tls({ client: "certificate" }), reliable: reliableSession() }));
    expect(await who({ ca, ...alice })).toBe("certificate CN=alice");
  });
});

it.each([
  [() => netTcp({ security: tls({ client: "basic" }) }), /for HTTP alone/],
  [() => netTcp({ security: [tls(), tls()] }), /takes one kind of security/],
  [() => netTcp({ security: tls }), /Call it: tls\(\)/],
  [() => netTcp({ security: [] }), /must be "none"/],
  [() => tls({ cert: "" }), /no option cert/],
  [() => tls({ client: "windows" }), /\[windows\(\), tls\(\)\]/],
  [() => httpAuthentication({ scheme: "basic", realm: 'a"\r\n' }), /realm/],
  [
    () =>
      new ServiceHost(implement(Who, { Who: () => "" })).addEndpoint({
        address: "http://127.0.0.1:0/",
        binding: basicHttp({ security: tls() }),
      }),
    /https/,
  ],
])("refuses a binding that cannot work: %#", (make, message) => {
  expect(make).toThrow(message);
});
