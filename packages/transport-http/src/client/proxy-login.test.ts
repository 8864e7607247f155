import { once } from "node:events";
import { createServer, request } from "node:http";
import { connect } from "node:net";
import { Readable } from "node:stream";
import { ca, service } from "@indigojs/testing/tls-certificates";
import * as indigo from "indigojs";
import { describe, expect, it, onTestFinished } from "vitest";
import { serve } from "../servers.fixture.ts";

const { basicHttp, createClient, httpAuthentication, implement, netHttp, operation, serviceContract, t, tls, windows } =
  indigo;
const Who = serviceContract({
  name: "IWho",
  operations: { Who: operation({ output: t.string }), Count: operation({ input: { data: t.stream }, output: t.int }) },
});
const PAT = { domain: "CORP", username: "pat", password: "p@ss:%" };
const ANN = { username: "ann", password: "secret" };
const webSocket = (options) => netHttp({ ...options, webSocket: "always" });

/** A proxy that knows pat, and remembers a connection's login. `page` is how it frames its refusals. */
async function startProxy(security, page = "length") {
  const judge = security.http.authentication.service({
    passwordOf: ({ username }) => (username === "pat" ? PAT.password : undefined),
    checkPassword: ({ username, password }) => username === "pat" && password === PAT.password,
  });
  const [admitted, seen] = [new WeakSet(), { failures: 0, methods: [], connections: 0 }];
  const admit = async ({ headers, socket }) => {
    const [scheme, token] = headers["proxy-authorization"]?.split(" ") ?? [];
    if (!scheme && admitted.has(socket)) return true;
    const verdict = await judge({
      authorization: scheme && { scheme: scheme.toLowerCase(), token },
      connection: socket,
    });
    seen.scheme = scheme;
    if (verdict.error) seen.failures++;
    if (verdict.identity) return !!admitted.add(socket);
    const closes = page === "closing" && !scheme;
    const [framing, body] =
      page === "chunked" ? ["Transfer-Encoding: chunked", "4\r\npage\r\n0\r\n\r\n"] : ["Content-Length: 4", "page"];
    const lines = [...verdict.challenges.map((each) => `Proxy-Authenticate: ${each}`), framing];
    socket.write(`HTTP/1.1 407 Login\r\n${lines.join("\r\n")}\r\n${closes ? "Connection: close\r\n" : ""}\r\n`);
    setTimeout(() => socket[closes ? "end" : "write"](body), 5);
    return false;
  };
  const server = createServer(async (incoming, response) => {
    const { "proxy-authorization": _, ...headers } = incoming.headers;
    const refusals = [];
    seen.methods.push(incoming.method);
    const socket = Object.assign(incoming.socket.standIn ?? {}, { write: (text) => refusals.push(text), end() {} });
    incoming.socket.standIn = socket;
    if (await admit({ headers: incoming.headers, socket }))
      incoming.pipe(
        request(incoming.url, { method: incoming.method, headers }, (answer) =>
          answer.pipe(response.writeHead(answer.statusCode, answer.rawHeaders)),
        ),
      );
    else
      response
        .writeHead(407, { "proxy-authenticate": refusals[0].match(/(?<=Authenticate: ).*/g), "content-length": 0 })
        .end();
  });
  server.on("connection", () => seen.connections++);
  server.on("connect", async (incoming, socket) => {
    if (!(await admit(incoming))) return server.emit("connection", socket);
    const upstream = connect(Number(incoming.url.split(":")[1]), "127.0.0.1").on("error", () => socket.destroy());
    await once(upstream, "connect");
    socket.write("HTTP/1.1 200 OK\r\n\r\n");
    socket
      .on("close", () => upstream.destroy())
      .pipe(upstream)
      .pipe(socket);
  });
  return { proxy: await serve(server), seen };
}

async function clientOf(preset, scheme, options, credentials, security) {
  const count = async ({ data }) => (await Readable.from(data).toArray()).reduce((sum, { length }) => sum + length, 0);
  const host = new indigo.ServiceHost(
    implement(Who, { Who: (_, { identity }) => identity?.name ?? "anyone", Count: count }),
    {
      credentials: { ...service, passwordOf: () => ANN.password },
    },
  );
  const endpoint = host.addEndpoint({
    address: `${scheme}://127.0.0.1:0/who`,
    binding: preset({ security, streamed: options.streamed }),
  });
  onTestFinished(() => host.abort());
  await host.open();
  const client = createClient(Who, {
    address: endpoint.address,
    binding: preset({ ...options, security }),
    credentials: { ca, ...credentials },
  });
  onTestFinished(() => client.$abort());
  return client;
}

const ROUTES = [
  ["forwarded", basicHttp, "http"],
  ["in a tunnel", basicHttp, "https"],
  ["as a WebSocket", webSocket, "https"],
];

describe.each([
  ["Basic", httpAuthentication("basic"), undefined],
  ["NTLM", windows({ scheme: "ntlm" }), windows()],
  ["Negotiate", windows({ scheme: "negotiate" }), windows()],
  ["NTLM, where Basic would do too", windows({ scheme: "ntlm" }), [httpAuthentication("basic"), windows()]],
])("a login to a proxy by %s", (_, offered, proxySecurity) => {
  it.each(ROUTES)("lets calls pass %s", async (_, preset, scheme) => {
    const { proxy } = await startProxy(offered);
    const client = await clientOf(preset, scheme, { proxy, proxySecurity }, { proxy: PAT });
    expect([await client.Who(), ...(await Promise.all([client.Who(), client.Who()]))]).toEqual(Array(3).fill("anyone"));
  });

  it.each(ROUTES)("tries a wrong password once, %s", async (_, preset, scheme) => {
    const { proxy, seen } = await startProxy(offered);
    const client = await clientOf(preset, scheme, { proxy, proxySecurity }, { proxy: { ...PAT, password: "wrong" } });
    await expect(client.Who()).rejects.toMatchObject({
      code: "ACCESS_DENIED",
      message: expect.stringContaining("407"),
    });
    expect(seen.failures).toBe(1);
  });

  it("comes before a stream, which can be sent only once", async () => {
    const { proxy } = await startProxy(offered);
    const client = await clientOf(basicHttp, "http", { proxy, proxySecurity, streamed: true }, { proxy: PAT });
    expect(await client.Count({ data: Readable.from([Buffer.alloc(300_000)]) })).toBe(300_000);
  });
});

it.each(["chunked", "closing"])("logs in for a tunnel past a refusal that is %s", async (page) => {
  const { proxy } = await startProxy(windows(), page);
  expect(await (await clientOf(basicHttp, "https", { proxy, proxySecurity: windows() }, PAT)).Who()).toBe("anyone");
});

it.each(ROUTES.slice(1))(
  "keeps the login in the proxy's URL apart from the service's, %s",
  async (_, preset, scheme) => {
    const { proxy } = await startProxy(windows());
    const named = proxy.replace("//", `//CORP%5Cpat:${encodeURIComponent(PAT.password)}@`);
    const client = await clientOf(preset, scheme, { proxy: named, proxySecurity: windows() }, ANN, [windows(), tls()]);
    expect(await client.Who()).toBe("ann");
  },
);

it.each(ROUTES)(
  "keeps the service's password from a proxy that the binding has no login for, %s",
  async (_, preset, scheme) => {
    const { proxy, seen } = await startProxy(windows());
    await expect((await clientOf(preset, scheme, { proxy }, PAT)).Who()).rejects.toThrow("proxySecurity: windows()");
    expect(seen.failures).toBe(0);
  },
);

it("gives a password to NTLM itself where the proxy offers Negotiate too", async () => {
  const { proxy, seen } = await startProxy(windows());
  await (await clientOf(basicHttp, "http", { proxy, proxySecurity: windows() }, PAT)).Who();
  expect(seen.scheme).toBe("NTLM");
});

it("sends a large body only where the proxy will take it, and asks first only on a new connection", async () => {
  const { proxy, seen } = await startProxy(windows());
  const client = await clientOf(basicHttp, "http", { proxy, proxySecurity: windows() }, PAT);
  for (const _ of [1, 2]) expect(await client.Count({ data: Readable.from([Buffer.alloc(300_000)]) })).toBe(300_000);
  expect(seen.methods).toEqual(["HEAD", "HEAD", "POST", "POST"]);
});

it("does not use a connection again on which the proxy has refused the login", async () => {
  const { proxy, seen } = await startProxy(windows());
  const client = await clientOf(basicHttp, "http", { proxy, proxySecurity: windows() }, { ...PAT, password: "wrong" });
  for (const _ of [1, 2]) await expect(client.Who()).rejects.toThrow("407");
  expect(seen.connections).toBe(2);
});

it("refuses a kind of security that no proxy has", () => {
  expect(() => basicHttp({ proxySecurity: tls() })).toThrow('is windows(), httpAuthentication("basic") or both');
});

it.each([
  '<basicHttpBinding><binding><security mode="Transport"><transport proxyCredentialType="Windows"/></security></binding></basicHttpBinding>',
  '<customBinding><binding><httpsTransport proxyAuthenticationScheme="Ntlm"/></binding></customBinding>',
])("reads the login from %s", async (binding) => {
  const endpoint = `<endpoint address="https://localhost/" binding="${/\w+/.exec(binding)}" contract="IWho"/>`;
  const content = `<configuration><system.serviceModel><bindings>${binding}</bindings><services><service name="Who">${endpoint}</service></services></system.serviceModel></configuration>`;
  const config = await indigo.loadConfig("app.config", { content });
  const [{ binding: read }] = await config.addressesOf({ name: "Who" });
  expect(read.transport.options.proxySecurity.name).toBe("windows");
});
