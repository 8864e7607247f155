import { setTimeout as sleep } from "node:timers/promises";
import { gate, hosted } from "@indigojs/testing/hosting";
import { alice, ca, service as pair } from "@indigojs/testing/security";
import * as indigo from "indigojs";
import { describe, expect, it, onTestFinished } from "vitest";

const { basicHttp, FaultError, implement, netTcp, operation, serviceContract, t, tls, XmlElement } = indigo;
const operations = { Pay: operation({ output: t.string }), Note: operation({ input: { n: t.int }, oneWay: true }) };
const Till = serviceContract({ name: "ITill", operations });
const tcp = netTcp({ security: "none" });
const user = { username: "alice", password: "secret", token: "secret", ca, ...alice };

function till(options) {
  const calls = [];
  const methods = { Pay: () => calls.push("paid") && "paid", Note: ({ n }) => calls.push(n) };
  return { calls, service: implement(Till, methods, options) };
}

const hosting =
  (binding, make, client = {}) =>
  async (hook, { service }) =>
    (await hosted(service, binding, make(hook))).connect(client).Pay();
const validating = (name, binding, scheme = binding.transport.schemes[0]) =>
  hosting(
    binding,
    (hook) => ({ credentials: { ...pair, ca, [name]: hook }, endpoint: { address: `${scheme}://127.0.0.1:0/a` } }),
    { credentials: user },
  );
const calling =
  (make, binding = tcp, credentials) =>
  async (hook, { service }) =>
    (await hosted(service, binding, { credentials })).connect(make(hook)).Pay();
const routing =
  (route, more = () => ({})) =>
  async (hook, { service }) => {
    const router = new indigo.Router({
      routes: [{ ...route(hook), to: (await hosted(service, tcp)).endpoint }],
      ...more(hook),
      onError() {},
    });
    const front = router.addEndpoint({ address: "net.tcp://127.0.0.1:0/front", binding: tcp });
    onTestFinished(() => router.abort());
    await router.open();
    await using client = indigo.createClient(Till, { address: front.address, binding: tcp });
    return await client.Pay();
  };
const configuring =
  (load, choice) =>
  async (hook, { service }) => {
    const content = "<configuration><system.serviceModel/><system.net><defaultProxy/></system.net></configuration>";
    const config = await indigo.loadConfig("app.config", { content, onWarning() {}, ...load(hook) });
    return config.createHost(service, { baseAddresses: ["http://127.0.0.1:0/"], ...choice(hook) });
  };
const signed = indigo.wsHttp({ security: indigo.messageSecurity("certificate", { negotiate: false }) });

// Each makes one call that the hook stands in front of.
const GUARDS = {
  inspectIncoming: hosting(basicHttp(), (inspectIncoming) => ({ behaviors: [{ inspectIncoming }] })),
  "inspectIncoming in a session": hosting(tcp, (inspectIncoming) => ({ behaviors: [{ inspectIncoming }] })),
  allows: hosting(tcp, (allows) => ({ behaviors: [{ allows }] })),
  intercept: hosting(tcp, (intercept) => ({ behaviors: [{ intercept }] })),
  configureHost: hosting(tcp, (configureHost) => ({ behaviors: [{ configureHost }] })),
  acceptDialog: hosting(netTcp({ security: "none", reliable: indigo.reliableSession() }), (acceptDialog) => ({
    acceptDialog,
  })),
  claimsOf: hosting(
    basicHttp({ security: indigo.httpAuthentication("basic") }),
    (claimsOf) => ({ claimsOf, credentials: { checkPassword: () => true } }),
    { credentials: user },
  ),
  "a rule of authorize()": hosting(
    basicHttp({ security: indigo.httpAuthentication("basic") }),
    (rule) => ({ behaviors: [indigo.authorize(rule)], credentials: { checkPassword: () => true } }),
    { credentials: user },
  ),
  onSession: async (onSession, { calls }) => {
    const service = implement(Till, { Pay: () => `${calls.push("paid")}`, Note() {} }, { onSession });
    return (await hosted(service, tcp)).connect().Pay();
  },
  "a factory of instances": async (factory) => (await hosted(implement(Till, factory), tcp)).connect().Pay(),
  "checkPassword for Basic": validating("checkPassword", basicHttp({ security: indigo.httpAuthentication("basic") })),
  "checkPassword for a UsernameToken": validating(
    "checkPassword",
    netTcp({ security: [indigo.messageCredential("username"), tls()] }),
  ),
  "passwordOf for Digest": validating("passwordOf", basicHttp({ security: indigo.httpAuthentication("digest") })),
  "passwordOf for NTLM": validating("passwordOf", netTcp({ security: indigo.windows() })),
  checkToken: validating("checkToken", basicHttp({ security: indigo.httpAuthentication("bearer") })),
  "checkCertificate for TLS": validating("checkCertificate", netTcp({ security: tls({ client: "certificate" }) })),
  "checkChain for TLS": validating("checkChain", basicHttp({ security: tls({ client: "certificate" }) }), "https"),
  ...Object.fromEntries(
    ["checkCertificate", "checkChain"].map((name) => [
      `${name} for messages`,
      hosting(signed, (hook) => ({ credentials: { ...pair, ca, [name]: hook } }), {
        credentials: { ...user, serviceCert: pair.cert },
      }),
    ]),
  ),
  "a client's inspectOutgoing": calling((inspectOutgoing) => ({ behaviors: [{ inspectOutgoing }] })),
  "a client's token": calling(
    (token) => ({ credentials: { token } }),
    basicHttp({ security: indigo.httpAuthentication("bearer") }),
    { checkToken: () => ({ name: "a" }) },
  ),
  "a route's match": routing((match) => ({ match })),
  "a route's test of the body": routing((body) => ({ match: { body } })),
  interceptForward: routing(
    () => ({}),
    (interceptForward) => ({ behaviors: [{ interceptForward }] }),
  ),
  extendPort: (extendPort) => new indigo.Port({ binding: tcp, extensions: [{ extendPort }] }).open(),
  onWarning: configuring(
    (onWarning) => ({ onWarning }),
    () => ({}),
  ),
  mapAddress: configuring(
    () => ({}),
    (mapAddress) => ({ mapAddress }),
  ),
  locate: (locate) => indigo.exportMetadata({ contracts: [Till] }, { locate }),
};
// These come after the operation, and fail its call all the same.
const FOLLOWERS = {
  "a host's inspectOutgoing": hosting(tcp, (inspectOutgoing) => ({ behaviors: [{ inspectOutgoing }] })),
  "a client's inspectIncoming": calling((inspectIncoming) => ({ behaviors: [{ inspectIncoming }] })),
  onReply: async (onReply, { service }) => (await hosted(service, tcp)).connect().Pay({}, { onReply }),
};

// Vitest fails the run on a rejection that nothing handles.
it.each(Object.entries({ ...GUARDS, ...FOLLOWERS }))(
  "refuses the call when %s is async and rejects",
  async (name, attempt) => {
    const made = till();
    let asked = 0;
    const hook = async () => {
      asked++;
      await sleep(20);
      throw new Error("No");
    };
    await expect(async () => attempt(hook, made)).rejects.toThrow();
    await sleep(40);
    expect(asked).toBeGreaterThan(0);
    expect(made.calls).toEqual(name in GUARDS ? [] : ["paid"]);
  },
);

it("outlives error hooks that reject", async () => {
  const reject = () => Promise.reject(new Error("No"));
  const { connect, errors } = await hosted(implement(Till, { Pay: reject, Note() {} }), tcp, {
    behaviors: [{ handleError: reject }],
  });
  await expect(connect().Pay()).rejects.toThrow(FaultError);
  expect(errors.map(({ source }) => source)).toEqual(["service", "service"]);
});

it("takes the fault of an async handleError, and the verdict of an async match", async () => {
  const behaviors = [{ handleError: async () => undefined }, { handleError: async () => new FaultError("Mapped") }];
  const { connect } = await hosted(implement(Till, { Pay: () => Promise.reject(new Error("No")), Note() {} }), tcp, {
    behaviors,
  });
  await expect(connect().Pay()).rejects.toThrow("Mapped");
  await expect(GUARDS["a route's match"](async () => false, till())).rejects.toThrow("No route matches");
  expect(await GUARDS["a route's match"](async () => true, till())).toBe("paid");
});

it("does not forward past an interceptor that returns nothing", async () => {
  const made = till();
  const router = new indigo.Router({
    routes: [{ to: (await hosted(made.service, tcp)).endpoint }],
    behaviors: [{ interceptForward() {} }],
    onError() {},
  });
  const front = router.addEndpoint({ address: "http://127.0.0.1:0/", binding: basicHttp() });
  onTestFinished(() => router.abort());
  await router.open();
  await using client = indigo.createClient(Till, { address: front.address, binding: basicHttp() });
  await expect(client.Pay()).rejects.toThrow("could not forward");
  expect(made.calls).toEqual([]);
});

it.each([basicHttp(), tcp])("sends the headers that async inspectors add, over $name", async (binding) => {
  const stamp = (name) => async (message) => {
    await sleep(5);
    message.headers.add(new XmlElement(name, "urn:a"));
  };
  const seen = [];
  const inspectIncoming = (message) =>
    seen.push(
      ...[...message.headers].filter(({ namespace }) => namespace === "urn:a").map(({ localName }) => localName),
    );
  const { connect } = await hosted(till().service, binding, {
    behaviors: [{ inspectOutgoing: stamp("Reply"), inspectIncoming }],
  });
  await connect({ behaviors: [{ inspectOutgoing: stamp("Request"), inspectIncoming }] }).Pay();
  expect(seen).toEqual(["Request", "Reply"]);
});

describe("a session keeps its order and its values", () => {
  // The earlier a call, the longer its hook takes, and every third does not wait at all.
  const uneven = () => {
    let count = 0;
    return () => (count++ % 3 === 2 ? true : sleep(60 - 5 * count, true));
  };
  const send = async (client, calls) => {
    const input = { n: 0 };
    const sends = [];
    for (; input.n < 10; input.n++) sends.push(client.Note(input));
    await Promise.all([...sends, client.Pay()]);
    expect(calls).toEqual([0, 1, 2, 3, 4, 5, 6, 7, 8, 9, "paid"]);
  };

  it.each(["inspectIncoming", "allows"])("past a host's %s", async (name) => {
    const { calls, service } = till();
    await send((await hosted(service, tcp, { behaviors: [{ [name]: uneven() }] })).connect(), calls);
  });

  it.each([true, false])("past a client's inspectOutgoing (open: %s)", async (open) => {
    const { calls, service } = till();
    const client = (await hosted(service, tcp)).connect({ behaviors: [{ inspectOutgoing: uneven() }] });
    if (open) await client.$open();
    await send(client, calls);
  });

  it("past a route's match", async () => {
    const { calls, service } = till();
    const router = new indigo.Router({ routes: [{ match: uneven(), to: (await hosted(service, tcp)).endpoint }] });
    const front = router.addEndpoint({ address: "net.tcp://127.0.0.1:0/", binding: tcp });
    onTestFinished(() => router.abort());
    await router.open();
    await using client = indigo.createClient(Till, { address: front.address, binding: tcp });
    await send(client, calls);
  });

  it("past onSession, for which its calls wait", async () => {
    const { open, opened } = gate();
    const { calls, service } = till({ onSession: () => opened });
    const sent = send((await hosted(service, tcp)).connect(), calls);
    await sleep(100);
    expect(calls).toEqual([]);
    open();
    await sent;
  });
});

it("lets a call that an async inspector makes go ahead of the message that waits for it", async () => {
  const { calls, service } = till();
  const inspectOutgoing = async () => {
    await sleep(1);
    await client.Note({ n: 1 }, { timeoutMs: 5000 });
  };
  const client = (await hosted(service, tcp)).connect({ behaviors: [{ operations: ["Pay"], inspectOutgoing }] });
  await client.Pay();
  expect(calls).toEqual([1, "paid"]);
});

it("fails a call at its own deadline while it waits behind another's inspector, and never sends it", async () => {
  const { calls, service } = till();
  const { open, opened } = gate();
  const client = (await hosted(service, tcp)).connect({
    behaviors: [{ operations: ["Pay"], inspectOutgoing: () => opened }],
  });
  await client.$open();
  const paid = client.Pay();
  await expect(client.Note({ n: 1 }, { timeoutMs: 20 })).rejects.toThrow(indigo.TimeoutError);
  open();
  await Promise.all([paid, client.Pay()]);
  expect(calls).toEqual(["paid", "paid"]);
});

it.each([
  indigo.netHttp({ security: indigo.httpAuthentication("basic"), webSocket: "always" }),
  netTcp({ security: indigo.windows() }),
  netTcp({ security: indigo.windows(), reliable: indigo.reliableSession() }),
  netTcp({ security: [indigo.messageCredential("username"), tls()] }),
  netTcp({ security: [indigo.messageCredential("username", { secureConversation: false }), tls()] }),
])("gives onSession only the callers whom the host's rules admit, case %#", async (binding) => {
  let greeted = 0;
  const { connect } = await hosted(till({ onSession: () => greeted++ }).service, binding, {
    credentials: { ...pair, passwordOf: () => "secret", checkPassword: () => true },
    claimsOf: async ({ name }) => (name === "ann" ? [{ type: indigo.ROLE_CLAIM, value: "staff" }] : []),
    behaviors: [indigo.authorize({ role: "staff" })],
  });
  const as = (username) => connect({ credentials: { ca, username, password: "secret" } }).Pay();
  await expect(as("eve")).rejects.toThrow("Access is denied");
  expect([greeted, await as("ann"), greeted]).toEqual([0, "paid", 1]);
});
