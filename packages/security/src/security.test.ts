import { setTimeout } from "node:timers/promises";
import { gate, hosted } from "@indigojs/testing/hosting";
import {
  ALICE,
  actionsIn,
  alice,
  Bank,
  bank,
  bob,
  ca,
  clientCredentials,
  hostCredentials,
  PASSWORD,
  Problem,
  service,
  wiretap,
} from "@indigojs/testing/security";
import {
  authorize,
  basicHttp,
  createClient,
  implement,
  messageCredential,
  messageSecurity,
  mtomEncoder,
  netHttp,
  netTcp,
  operation,
  protobufEncoder,
  ROLE_CLAIM,
  reliableSession,
  SecurityError,
  serviceContract,
  t,
  tls,
  ws2007Http,
  wsDualHttp,
  wsHttp,
  wsSecurity,
} from "indigojs";
import { describe, expect, it } from "vitest";
import { DIRECT } from "./tampering.fixture.ts";

const WHO = { none: "nobody", username: "username alice", certificate: `certificate ${ALICE}` };
const TEXT = 'a <b> & "c"\r\n\t\u0001 é 😀';

async function exercise(binding, client, credentials = {}) {
  const { connect, errors, calls, host } = await bank(binding, { credentials });
  const bankClient = connect();
  expect(await bankClient.Who()).toBe(WHO[client]);
  expect(await Promise.all([TEXT, ""].map((text) => bankClient.Echo({ text })))).toEqual([TEXT, ""]);
  expect(await bankClient.Pay({ Account: "north", Sum: 5 })).toEqual({ Account: "north", Sum: 5 });
  const fault = await bankClient.Fail().catch((error) => error);
  expect(fault.is?.(Problem) ? fault.detail : fault.stack).toEqual({ Why: "overdrawn" });
  await bankClient.Touch();
  await bankClient.Note({ text: "last" });
  await bankClient.$close();
  await expect.poll(() => calls.at(-1).text).toBe("last");
  await host.close();
  expect(errors).toEqual([]);
}

describe.each(Object.entries({ basicHttp, wsHttp, ws2007Http, netTcp }))("%s", (name, preset) => {
  const other = name === "basicHttp" ? [] : [{ secureConversation: false }];
  for (const options of [{}, ...other]) {
    const title = JSON.stringify(options);
    it.each(["username", "certificate"])(`carries a %s credential over TLS with ${title}`, (client) =>
      exercise(preset({ security: [messageCredential(client, options), tls()] }), client),
    );
    for (const negotiate of [true, false]) {
      it.each(Object.keys(WHO))(`secures messages for %s with ${title}, negotiate ${negotiate}`, (client) => {
        const protection = negotiate ? "symmetric" : undefined;
        return exercise(preset({ security: messageSecurity(client, { ...options, negotiate, protection }) }), client);
      });
    }
  }
});

it.each([
  ["wsHttp", () => wsHttp({ security: messageSecurity("username"), reliable: reliableSession() })],
  [
    "ws2007Http",
    () =>
      ws2007Http({ security: [messageCredential("username"), tls()], reliable: reliableSession({ version: "1.1" }) }),
  ],
  ["netTcp", () => netTcp({ security: [messageCredential("username"), tls()], reliable: reliableSession() })],
  ["wsDualHttp", () => wsDualHttp({ security: messageSecurity("username") })],
  ["netHttp", () => netHttp({ security: [messageCredential("username"), tls()] })],
  [
    "wsHttp with no conversation",
    () => wsHttp({ security: messageSecurity("username", DIRECT), reliable: reliableSession() }),
  ],
])("works under the other layers of %s", (_name, binding) => exercise(binding(), "username"));

it.each([
  { protectionOrder: "encrypt-before-sign" },
  { protectionOrder: "encrypt-before-sign", protection: "asymmetric" },
  { protection: "asymmetric", signatureConfirmation: true, secureConversation: true },
  { protection: "asymmetric", serviceCertificateReference: "embedded", version: "1.0" },
  { derivedKeys: false, encryptSignature: false, layout: "lax-timestamp-last" },
  { timestamp: false },
  { protectionLevel: "sign" },
  { protectionLevel: "none" },
  { clientCertificateReference: "thumbprint" },
  { clientCertificateReference: "issuer-serial", protection: "asymmetric" },
  ...["Basic128", "Basic192Sha256", "TripleDes", "Basic256Rsa15", "Basic128GCM", "Basic256GCMSha256"].map(
    (algorithmSuite) => ({ algorithmSuite }),
  ),
])("secures messages with %j", (options) =>
  exercise(wsHttp({ security: messageSecurity("certificate", { ...DIRECT, ...options }) }), "certificate", {
    ca: [ca, alice.cert],
  }),
);

it.each([
  messageSecurity("username", { ...DIRECT, passwordType: "digest" }),
  messageSecurity("username", { ...DIRECT, protectionOrder: "encrypt-before-sign" }),
  messageSecurity("username", { ...DIRECT, protection: "asymmetric" }),
  [messageCredential("username", { passwordType: "digest", secureConversation: false, timestamp: false }), tls()],
])("checks a password in form %#", (security) => exercise(wsHttp({ security }), "username"));

describe.each(Object.entries({ mtomEncoder, protobufEncoder }))("over %s", (_name, encoder) => {
  it.each([
    ["encrypted", messageSecurity("username", { negotiate: false })],
    ["signed", messageSecurity("username", { ...DIRECT, protectionLevel: "sign" })],
    ["left to TLS", [messageCredential("username"), tls()]],
  ])("a body is %s", (_level, security) => exercise(wsHttp({ security, encoder: encoder() }), "username"));
});

it.each([basicHttp, netTcp])(
  "lets a stream flow behind a credential, once that has been checked (%#)",
  async (preset) => {
    const Files = serviceContract({
      name: "IFiles",
      operations: { Put: operation({ input: { data: t.stream }, output: t.int }) },
    });
    const begun = gate();
    const Put = async ({ data }) => {
      let size = 0;
      for await (const chunk of data) {
        size += chunk.length;
        begun.open();
      }
      return size;
    };
    const security = [messageCredential("username", { secureConversation: false }), tls()];
    const { connect } = await hosted(implement(Files, { Put }), preset({ security, streamed: true }), {
      credentials: hostCredentials,
    });
    async function* data() {
      yield Buffer.alloc(300_000);
      await begun.opened;
      yield Buffer.alloc(5);
    }
    const stranger = connect({ credentials: { ...clientCredentials, password: "wrong" } });
    await expect(stranger.Put({ data: Buffer.alloc(300_000) })).rejects.toMatchObject({ code: "ACCESS_DENIED" });
    expect(await connect({ credentials: clientCredentials }).Put({ data: data() })).toBe(300_005);
  },
);

it("hides the body, the application's headers and the password, and at a lower level only what that asks", async () => {
  const security = messageSecurity("username", {
    ...DIRECT,
    protectionLevels: { Echo: { request: "sign", reply: "encrypt-and-sign" } },
  });
  const { connect } = await bank(wsHttp({ security }));
  const tap = wiretap();
  const client = connect({}, { binding: wsHttp({ security, encoder: tap.encoder }) });
  await client.Pay({ Account: "north-pole", Sum: 987_654_321 });
  await client.Echo({ text: "in the open" });
  expect(tap.sent[0] + tap.received[0]).not.toMatch(/north-pole|987654321|horse|alice|SignedInfo/);
  expect(tap.sent[1]).toContain("in the open");
  expect(tap.sent[1]).not.toMatch(/horse/);
  expect(tap.received[1]).not.toContain("in the open");
});

describe("a secure conversation", () => {
  const TRUST = {
    wsHttp: "http://schemas.xmlsoap.org/ws/2005/02/trust",
    ws2007Http: "http://docs.oasis-open.org/ws-sx/ws-trust/200512",
  };

  it.each(Object.entries({ wsHttp, ws2007Http }))("is issued, renewed and cancelled over %s", async (name, preset) => {
    const security = messageSecurity("username", { negotiate: false });
    const { connect, calls, errors } = await bank(preset({ security }));
    const tap = wiretap();
    const eager = messageSecurity("username", { negotiate: false, keyLifetimeMs: 400 });
    const client = connect({}, { binding: preset({ security: eager, encoder: tap.encoder }) });
    await client.Who();
    await expect.poll(() => actionsIn(tap.received)).toContain(`${TRUST[name]}/RSTR/SCT/Renew`);
    await expect
      .poll(async () => (await client.Who()) && tap.sent.findLast((text) => text.includes("/Who<")))
      .toContain(":Instance>");
    await client.$close();
    expect(actionsIn(tap.sent)[0]).toBe(`${TRUST[name]}/RST/SCT`);
    expect(actionsIn(tap.received)).toContain(`${TRUST[name]}/RSTR/SCT/Cancel`);
    expect(new Set(calls.map(({ session }) => session)).size).toBe(1);
    expect(errors).toEqual([]);
  });

  const Echoes = serviceContract({
    name: "IEchoes",
    operations: { Echoed: operation({ input: { text: t.string }, output: t.string }) },
  });
  const Chat = serviceContract({
    name: "IChat",
    callback: Echoes,
    operations: { Say: operation({ input: { text: t.string }, output: t.string }) },
  });
  const chat = implement(Chat, { Say: (input, { callback }) => callback.Echoed(input) });
  const callbacks = { Echoed: ({ text }) => `${text}!` };

  it.each([
    ["netTcp", netTcp({ security: messageSecurity("certificate") })],
    ["netTcp with no conversation", netTcp({ security: messageSecurity("certificate", DIRECT) })],
    ["wsDualHttp", wsDualHttp({ security: messageSecurity("certificate", { negotiate: false }) })],
    ["wsDualHttp with certificates alone", wsDualHttp({ security: wsSecurity({ protection: "asymmetric" }) })],
  ])("carries callbacks over %s, and tells the client when the host stops", async (_name, binding) => {
    const { connect, host, errors } = await hosted(chat, binding, { credentials: hostCredentials });
    const client = connect({ credentials: clientCredentials, callbacks });
    expect(await client.Say({ text: "hello" })).toBe("hello!");
    await host.close();
    expect(await client.$ended).toBeUndefined();
    expect(errors).toEqual([]);
  });

  it("is begun again after the service has restarted, and the call that met the loss is not repeated", async () => {
    const binding = wsHttp({ security: messageSecurity("username") });
    const first = await bank(binding);
    const client = first.connect();
    await client.Who();
    await first.host.close();
    const second = await bank(binding, { endpoint: { address: first.endpoint.address } });
    await expect(client.Who()).rejects.toMatchObject({ code: "CONNECTION_LOST" });
    expect(second.calls).toEqual([]);
    expect(await client.Who()).toBe("username alice");
  });

  it("ends when its key can no longer be renewed, and another can then begin", async () => {
    let allowed = true;
    const binding = wsHttp({ security: messageSecurity("username", { negotiate: false, keyLifetimeMs: 2000 }) });
    const { connect, calls } = await bank(binding, { credentials: { checkPassword: () => allowed } });
    const client = connect({}, { onError: () => undefined });
    await client.Who();
    allowed = false;
    await expect.poll(() => client.Who().catch(({ name }) => name)).toBe("SecurityError");
    allowed = true;
    await client.Who();
    expect(calls.at(-1).session).not.toBe(calls[0].session);
  });

  it.each([
    ["refuses to", wsHttp, {}],
    ["refuses to, on a connection", netTcp, {}],
    ["is known not to", ws2007Http, { renewContext: false }],
  ])("is followed by a new one, with no failed call, where the service %s renew it", async (_name, preset, own) => {
    const security = (more) => messageSecurity("username", { negotiate: false, keyLifetimeMs: 3000, ...more });
    const { connect, calls, errors } = await bank(preset({ security: security({ renewContext: false }) }));
    const reported = [];
    const client = connect(
      {},
      { binding: preset({ security: security(own) }), onError: (error) => reported.push(error) },
    );
    const began = Date.now();
    do await client.Who().then(() => setTimeout(50));
    while (calls.at(-1).session === calls[0].session);
    expect(Date.now() - began).toBeGreaterThan(2000);
    expect(reported).toEqual([]);
    expect(errors.some(({ error }) => error.message.includes("renewContext"))).toBe(own.renewContext !== false);
  });

  it("is replaced without a failed call after it has been idle", async () => {
    const { connect, calls } = await bank(
      wsHttp({ security: messageSecurity("username", { negotiate: false }), idleTimeoutMs: 1500 }),
    );
    const client = connect();
    await client.Who();
    await client.$session.ended;
    await setTimeout(200);
    await client.Who();
    expect(calls[0].session).not.toBe(calls[1].session);
  });

  it("names the limit on contexts, which a cancelled one no longer counts against", async () => {
    const { connect, errors } = await bank(
      wsHttp({ security: messageSecurity("none", { negotiate: false, maxContexts: 1 }) }),
    );
    const [first, second] = [connect(), connect()];
    await first.Who();
    await expect(second.Who()).rejects.toMatchObject({ code: "SERVER_TOO_BUSY" });
    expect(errors[0].error.option).toBe("maxContexts");
    await first.$close();
    await expect.poll(() => second.Who()).toBe("nobody");
  });
});

describe("credentials", () => {
  it.each([
    ["over TLS", wsHttp({ security: [messageCredential("username"), tls()] })],
    ["in a message", wsHttp({ security: messageSecurity("username", DIRECT) })],
    ["on net.tcp", netTcp({ security: messageSecurity("username") })],
    ["on net.tcp with no conversation", netTcp({ security: messageSecurity("username", DIRECT) })],
    ["on a dual binding", wsDualHttp({ security: messageSecurity("username") })],
  ])("that are wrong are refused %s, and are in no error", async (_name, binding) => {
    const { connect, errors, calls } = await bank(binding);
    const error = await connect({ password: "hunter2" })
      .Who()
      .catch((thrown) => thrown);
    expect(error).toBeInstanceOf(SecurityError);
    expect(error.code).toBe("ACCESS_DENIED");
    expect(errors[0].error.message).toContain('"alice" is unknown, or the password is wrong');
    expect([error, ...errors.map((each) => each.error)].map(({ stack }) => stack).join()).not.toContain("hunter2");
    expect(calls).toEqual([]);
  });

  it.each([{}, DIRECT])("can be turned down by checkCertificate with %j", async (options) => {
    const checkCertificate = async ({ subject }) => subject.includes("CN=bob");
    const { connect } = await bank(wsHttp({ security: messageSecurity("certificate", options) }), {
      credentials: { checkCertificate },
    });
    await expect(connect().Who()).rejects.toMatchObject({ code: "ACCESS_DENIED" });
    expect(await connect(bob).Who()).toContain("CN=bob");
  });

  it("are not taken on a validator's answer other than true", async () => {
    const binding = wsHttp({ security: messageSecurity("username", DIRECT) });
    const { connect } = await bank(binding, { credentials: { checkPassword: () => "wrong password" } });
    await expect(connect().Who()).rejects.toMatchObject({ code: "ACCESS_DENIED" });
  });

  it("do not go over a transport that would show them, unless that is asked for by name", async () => {
    const binding = basicHttp({ security: messageCredential("username") });
    await expect(bank(binding)).rejects.toThrow(/is not protected.*tls\(\)/);
    const { connect } = await bank(
      basicHttp({ security: messageCredential("username", { allowInsecureTransport: true }) }),
    );
    await expect(connect({}, { binding }).Who()).rejects.toThrow("allowInsecureTransport");
    expect(await connect().Who()).toBe("username alice");
  });

  it("go only to a service that has the expected name", async () => {
    const { connect, calls } = await bank(wsHttp({ security: messageSecurity("username") }));
    await expect(connect({}, { identity: { dns: "bank.test" } }).Who()).rejects.toThrow(/bank\.test/);
    await expect(connect({ ca: bob.cert }).Who()).rejects.toMatchObject({ code: "CONNECTION_FAILED" });
    expect(calls).toEqual([]);
  });

  it("are encrypted for a certificate from metadata only if that is trusted and has the service's name", async () => {
    const { connect } = await bank(wsHttp({ security: messageSecurity("username", DIRECT) }));
    const identity = ({ cert }) => ({ identity: { certificate: cert.replace(/-.*-|\s/g, "") } });
    const own = { serviceCert: undefined };
    expect(await connect(own, identity(service)).Who()).toBe("username alice");
    await expect(connect(own, identity(bob)).Who()).rejects.toThrow(/Nothing was sent.*is not for 127\.0\.0\.1/);
    await expect(connect({ ...own, ca: undefined }, identity(service)).Who()).rejects.toThrow(
      /nothing vouches.*serviceCert/,
    );
    await expect(connect(own).Who()).rejects.toThrow("credentials: { serviceCert }");
  });

  it.each([
    ["username", { username: "alice" }, "{ username, password }"],
    ["certificate", { cert: alice.cert, key: bob.key }, "is not the key of"],
    ["certificate", { cert: "alice.pem", key: alice.key }, "not its path"],
    ["issued-token", {}, "issuedToken"],
  ])("for %s that cannot work are named when a client is made", (client, credentials, text) => {
    const binding = wsHttp({ security: messageSecurity(client, DIRECT) });
    expect(() => createClient(Bank, { address: "http://127.0.0.1/", binding, credentials })).toThrow(text);
  });

  it.each([
    [() => messageSecurity({}), "kind of the client's credential first"],
    [() => messageSecurity("user"), 'must be one of "none", "username"'],
    [() => messageSecurity("none", { secureConverstion: false }), "has no option secureConverstion"],
    [() => messageSecurity("none", { algorithmSuite: "Basic512" }), "has no algorithmSuite"],
    [() => messageSecurity("none", { timestamp: "false" }), "option timestamp"],
    [() => messageCredential("certificate", { timestamp: false }), "needs timestamp"],
    [() => wsSecurity({ client: "username" }), "option protection"],
  ])("need options that can work (%#)", (make, text) => expect(make).toThrow(text));
});

describe("access rules", () => {
  const claimsOf = async ({ name }) => (/bob/.test(name) ? [{ type: ROLE_CLAIM, value: "manager" }] : []);
  const denied = { code: "FAULT", message: "Access is denied." };

  it.each([
    ["a message", wsHttp({ security: messageSecurity("username", DIRECT) }), { username: "bob" }],
    [
      "a conversation under a reliable session",
      netTcp({ security: messageSecurity("certificate"), reliable: reliableSession() }),
      bob,
    ],
    ["HTTP Basic", basicHttp({ security: tls({ client: "basic" }) }), { username: "bob" }],
    ["a TLS certificate", netTcp({ security: tls({ client: "certificate" }) }), bob],
  ])("go by the identity that %s has proved", async (_name, binding, manager) => {
    const behaviors = [
      authorize("authenticated"),
      authorize({ role: ["owner", "manager"] }, { operations: ["Pay", "Note"] }),
    ];
    const { connect, calls } = await bank(binding, { behaviors, claimsOf });
    const client = connect();
    await client.Note({ text: "one way" });
    await expect(client.Pay({ Sum: 1 })).rejects.toMatchObject(denied);
    expect(calls).toEqual([]);
    expect(await client.Echo({ text: "open" })).toBe("open");
    expect(await connect(manager).Pay({ Sum: 1 })).toEqual({ Sum: 1 });
    expect(calls.at(-1).identity.claims).toEqual([{ type: ROLE_CLAIM, value: "manager" }]);
  });

  it("deny a caller with no identity, whatever the rule", async () => {
    const { connect, calls } = await bank(basicHttp(), { behaviors: [authorize(() => true)] });
    await expect(connect().Who()).rejects.toMatchObject(denied);
    expect(calls).toEqual([]);
  });

  it("see the input, run ahead of every interceptor, and allow only on true", async () => {
    const cache = { intercept: async () => "cached" };
    const rule = async (_identity, { input }) =>
      ({ yes: true, truthy: 1 })[input.text] ?? Promise.reject(new Error("down"));
    const binding = wsHttp({ security: messageSecurity("username", DIRECT) });
    const client = (await bank(binding, { behaviors: [cache], endpoint: { behaviors: [authorize(rule)] } })).connect();
    expect(await client.Echo({ text: "yes" })).toBe("cached");
    await expect(client.Echo({ text: "truthy" })).rejects.toMatchObject(denied);
    await expect(client.Echo({ text: "throws" })).rejects.toThrow("internal error");
  });

  it.each([{}, { role: undefined }, { roles: "manager" }, "anyone", undefined])("cannot be %j", (rule) =>
    expect(() => authorize(rule)).toThrow("authorize()"),
  );
});

it("keeps a password out of what is sent in the clear", async () => {
  const security = messageSecurity("username", { ...DIRECT, protectionLevel: "none" });
  const { connect } = await bank(wsHttp({ security }));
  const tap = wiretap();
  await connect({}, { binding: wsHttp({ security, encoder: tap.encoder }) }).Who();
  expect(tap.sent[0]).not.toContain(PASSWORD.slice(0, 7));
});
