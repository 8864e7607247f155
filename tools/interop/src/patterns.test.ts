import { readFileSync } from "node:fs";
import { join } from "node:path";
import {
  basicHttp,
  binaryEncoder,
  createClient,
  customBinding,
  httpTransport,
  netHttp,
  netTcp,
  oneWay,
  Port,
  Router,
  ServiceHost,
  tcpTransport,
  textEncoder,
  wsHttp,
} from "indigojs";
import { beforeAll, describe, expect, it } from "vitest";
import { freePort } from "./free-ports.mjs";
import { anyPort, expectTabs, opened, serve, Tab, tabService, tillService } from "./patterns.fixture.ts";
import {
  BUILD,
  buildDotnet,
  buildMono,
  DOTNET,
  describeWith,
  MONO,
  OPENSSL,
  run,
  startForTest,
} from "./peers.fixture.ts";

const bindings = {
  basicHttp: basicHttp(),
  wsHttp: wsHttp({ security: "none" }),
  netTcp: netTcp({ security: "none" }),
  netHttp: netHttp(),
  "netHttp text": netHttp({ encoder: textEncoder() }),
  // In these two only Microsoft's client streams. The name tells it how.
  "netHttp streamed": netHttp(),
  "netHttp streamed replies": netHttp(),
};
const tcp = bindings.netTcp;
const TABS = ["changed 5 12 and 70", "totals 12 70", "paid 12 0", "states Closed Closed"];
const TILL = [
  "charge 41: 42",
  "charge 101: refusal 100: Too dear",
  "charge -1: FaultException",
  "charge 1: 2",
  "noted True",
];

let dotnet = null;
let mono = null;
const buildClient = async () => {
  dotnet ??= await buildDotnet("wcf-patterns");
};
const buildHost = async () => {
  mono ??= await buildMono("mono-duplex", "duplex-contract");
};
const microsoft = async (...args) => (await run([...dotnet, ...args])).trim().split("\n");

async function startHost(command, scheme, ...args) {
  const address = `${scheme}://127.0.0.1:${await freePort()}/patterns`;
  const peer = startForTest([...command, ...args, address]);
  await peer.waitFor("ready");
  return address;
}

async function routerTo(to, binding, shape) {
  // Mono now and then overlooks a new net.tcp connection, so a destination is its own backup.
  const route = { to, backups: Array(8).fill(to) };
  const note = { ...route, match: { action: "urn:patterns/ITill/Note" }, priority: 1, oneWay: true };
  const router = new Router({ routes: [route, note] });
  const endpoint = router.addEndpoint({ address: anyPort(binding), binding, shape });
  await opened(router);
  return endpoint.address;
}

describeWith(DOTNET, "Microsoft's client", () => {
  beforeAll(buildClient);

  it.each(Object.keys(bindings).filter((name) => name.startsWith("net")))(
    "gets callbacks over %s, keeps its state and closes cleanly",
    async (name) => {
      const disposed = [];
      const { host, address, errors } = await serve(tabService(disposed), bindings[name]);
      expect(await microsoft("tab", name, address)).toEqual(TABS);
      await expect.poll(() => disposed.toSorted()).toEqual([12, 70]);
      await host.close();
      expect(errors).toEqual([]);
    },
  );

  it.each(["netTcp", "netHttp"])("learns over %s that its session has idled out", async (name) => {
    const { address, errors } = await serve(tabService(), bindings[name].with({ idleTimeoutMs: 2000 }));
    expect(await microsoft("dismissed", name, address)).toEqual(["changed 1", expect.stringMatching(/^state/)]);
    expect(errors).toEqual([]);
  });

  it.each(["basicHttp", "wsHttp"])(
    "reaches a net.tcp service from %s through the router, faults included",
    async (name) => {
      const { address } = await serve(tillService(), tcp);
      expect(await microsoft("till", name, await routerTo({ address, binding: tcp }, bindings[name]))).toEqual(TILL);
    },
  );

  it("reaches a basicHttp service from net.tcp through the router", async () => {
    const { address } = await serve(tillService(), bindings.basicHttp);
    const front = await routerTo({ address, binding: bindings.basicHttp }, tcp);
    expect(await microsoft("till", "netTcp", front)).toEqual(TILL);
  });

  it("gets callbacks from net.tcp to its WebSocket through the router", async () => {
    const { address, errors } = await serve(tabService(), tcp);
    const front = await routerTo({ address, binding: tcp }, bindings.netHttp, "duplex-session");
    expect([await microsoft("tab", "netHttp", front), errors]).toEqual([TABS, []]);
  });

  it.each([
    ["basicHttp", customBinding(oneWay(), textEncoder({ soap: "1.1", addressing: "none" }), httpTransport())],
    ["netTcp", customBinding(oneWay(), binaryEncoder(), tcpTransport())],
  ])("sends over %s to a one-way listener", async (name, binding) => {
    const listener = await opened(binding.buildChannelListener("one-way", anyPort(binding)));
    const input = await opened(await listener.accept());
    expect(await microsoft("note", name, listener.uri.href)).toEqual(["state Closed"]);
    const messages = [await input.receive(), await input.receive()];
    expect(messages.map(({ body }) => body.elements()[0].text)).toEqual(["one", "two"]);
  });

  it.each(["wsHttp", "netTcp"])("is answered over %s by a port", async (name) => {
    const port = new Port({ identity: anyPort(bindings[name]), binding: bindings[name] });
    port.receiveChannel.handler = (message) => {
      const [{ localName: verb }] = message.body.elements();
      const result = `<${verb}Result>${verb === "Charge" ? 7 : "héllo"}</${verb}Result>`;
      const body = `<${verb}Response xmlns="urn:patterns">${result}</${verb}Response>`;
      const reply = message.createReply({ action: `${message.headers.action}Response`, body });
      return verb === "Note" ? undefined : port.sendChannel.send(reply);
    };
    await opened(port);
    expect((await microsoft("till", name, port.identity)).slice(-2)).toEqual(["charge 1: 7", "noted True"]);
  });
});

describeWith([DOTNET, OPENSSL], "a WebSocket over TLS", () => {
  beforeAll(buildClient);

  it("calls back Microsoft's client and Indigo's, and is refused by one that does not trust it", async () => {
    const [cert, key] = ["cert", "key"].map((name) => join(BUILD, `patterns-${name}.pem`));
    const request = "req -x509 -newkey rsa:2048 -nodes -days 1 -subj /CN=127.0.0.1 -addext subjectAltName=IP:127.0.0.1";
    await run(["openssl", ...request.split(" "), "-out", cert, "-keyout", key]);
    const binding = bindings.netHttp;
    const credentials = { cert: readFileSync(cert), key: readFileSync(key) };
    const host = new ServiceHost(tabService(), { credentials });
    const endpoint = host.addEndpoint({ address: "https://127.0.0.1:0/tab", binding });
    await opened(host);
    const { address } = endpoint;
    const env = { ...process.env, SSL_CERT_FILE: cert };
    expect((await run([...dotnet, "tab", "netHttp secure", address], { env })).trim().split("\n")).toEqual(TABS);
    const connect = (callbacks, ca) => createClient(Tab, { address, binding, callbacks, credentials: { ca } });
    await expectTabs((callbacks) => connect(callbacks, credentials.cert));
    await expect(connect({ Changed() {}, Confirm() {} }).Total()).rejects.toThrow(/self-signed/);
  });
});

describeWith(MONO, "a Mono host", () => {
  beforeAll(buildHost);

  it("calls Indigo's client back over net.tcp", async () => {
    const address = await startHost(mono, "net.tcp", "tab");
    await expectTabs((callbacks) => createClient(Tab, { address, binding: tcp, callbacks }));
  });
});

describeWith([DOTNET, MONO], "the router, between two real peers", () => {
  beforeAll(() => Promise.all([buildClient(), buildHost()]));

  it("takes Microsoft's basicHttp client to Mono's net.tcp service, faults included", async () => {
    const to = { address: await startHost(mono, "net.tcp", "till"), binding: tcp.with({ openTimeoutMs: 1500 }) };
    expect(await microsoft("till", "basicHttp", await routerTo(to, bindings.basicHttp))).toEqual(TILL);
  });
});

// Any other host of ITab that takes a binding's name and an address can be put through the same check.
if (process.env.INDIGO_WCF_DUPLEX_HOST) {
  describe("the host in INDIGO_WCF_DUPLEX_HOST", () => {
    it.each(["netTcp", "netHttp"])("calls Indigo's client back over %s", async (name) => {
      const binding = bindings[name];
      const address = await startHost(
        process.env.INDIGO_WCF_DUPLEX_HOST.split(" "),
        binding.transport.schemes[0],
        name,
      );
      await expectTabs((callbacks) => createClient(Tab, { address, binding, callbacks }));
    });
  });
}
