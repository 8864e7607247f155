import { once } from "node:events";
import { createServer as createHttpServer } from "node:http";
import { createServer as createHttpsServer } from "node:https";
import { connect, createServer } from "node:net";
import { hosted } from "@indigojs/testing/hosting";
import { ca, renewed, service } from "@indigojs/testing/tls-certificates";
import {
  basicHttp,
  createClient,
  implement,
  netHttp,
  netTcp,
  operation,
  reliableSession,
  serviceContract,
  t,
  tls,
  windows,
} from "indigojs";
import { describe, expect, it, onTestFinished, vi } from "vitest";

const Who = serviceContract({
  name: "IWho",
  operations: { Who: operation({ input: { text: t.string }, output: t.string }) },
});
const webSocket = (options) => netHttp({ ...options, webSocket: "always" });
const login = { ca, domain: "CORP", username: "zoë", password: "pässword" };
const keys = { ...service, passwordOf: async ({ domain }) => (domain === "CORP" ? "pässword" : undefined) };

async function serve(binding, credentials = keys) {
  const served = vi.fn(({ text }, { identity }) => identity.name + text);
  const host = await hosted(implement(Who, { Who: served }), binding, { credentials });
  const who = (given = login, more = {}) => host.connect({ credentials: given, ...more }).Who({ text: "" });
  return { ...host, who, served, heard: () => host.errors.map(({ error }) => error.message).join("\n") };
}

async function listen(server) {
  const sockets = [];
  server.on("connection", (socket) => sockets.push(socket.on("error", () => undefined)));
  onTestFinished(() => {
    server.close();
    for (const socket of sockets) socket.destroy();
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  return { port: server.address().port, sockets };
}

/** Stands between a client and a host, and passes what the client sends through `link.change`. */
async function relay(address) {
  const url = new URL(address);
  const port = Number(url.port);
  const link = { change: (chunk) => chunk, seen: "" };
  const server = createServer((client) => {
    const host = connect(port, "127.0.0.1").on("error", () => undefined);
    client.on("data", (chunk) => {
      link.seen += chunk.toString("latin1");
      host.write(link.change(chunk));
    });
    client.on("close", () => host.destroy());
    host.on("close", () => client.end()).pipe(client);
  });
  const listening = await listen(server);
  return Object.assign(link, listening, { via: Object.assign(url, { port: listening.port }).href });
}

describe.each([
  ["netTcp", netTcp, windows()],
  ["netTcp that only signs", netTcp, windows({ protection: "sign" })],
  ["netTcp with no protection", netTcp, windows({ protection: "none" })],
  ["http that offers both schemes", basicHttp, windows()],
  ["http that offers NTLM", basicHttp, windows({ scheme: "ntlm" })],
  ["https that offers Negotiate", basicHttp, [windows({ scheme: "negotiate", channelBinding: "always" }), tls()]],
  ["a WebSocket", webSocket, windows()],
  ["a secure WebSocket", webSocket, [windows({ channelBinding: "always" }), tls()]],
])("NTLM on %s", (_, preset, security) => {
  const binding = preset({ security });

  it("names the caller of many calls at once, large ones too, and closes in good order", async () => {
    const { connect, errors, host } = await serve(binding);
    const client = connect({
      credentials: login,
      ...(preset === basicHttp && { binding: preset({ security: windows(), maxConnections: 3 }) }),
    });
    const texts = Array.from({ length: 12 }, (_, index) => `${index}`.repeat(index === 5 ? 1_000_000 : 1));
    const replies = await Promise.all(texts.map((text) => client.Who({ text })));
    expect(replies.map((reply, index) => reply === `CORP\\zoë${texts[index]}`)).toEqual(texts.map(() => true));
    await client.$close();
    await host.close();
    expect(errors).toEqual([]);
  });

  it("tries a wrong password once, and delivers nothing", async () => {
    const { who, served, heard } = await serve(binding);
    await expect(who({ ...login, password: "guess" })).rejects.toMatchObject({ code: "ACCESS_DENIED" });
    await vi.waitFor(() => expect(heard()).toBe('The user "CORP\\\\zoë" is unknown, or gave a wrong password.'));
    expect(served).not.toHaveBeenCalled();
  });

  it("tells a client with no security what to pass", async () => {
    const { who } = await serve(binding);
    await expect(who({ ca }, { binding: preset({ security: "none" }) })).rejects.toThrow(/security: \[?windows\(\)/);
  });
});

describe("net.tcp", () => {
  it.each([
    [
      "altered",
      (chunk) => chunk.map((byte, index) => (index === chunk.length - 1 ? byte ^ 1 : byte)),
      /integrity check/,
    ],
    ["replayed", (_, earlier) => earlier, /integrity check/],
    ["too long", () => Buffer.of(0, 0, 0, 1), /65536 are allowed/],
  ])("ends the connection at a frame that is %s", async (_, spoil, reason) => {
    const { endpoint, connect, served, heard } = await serve(netTcp({ security: windows() }));
    const link = await relay(endpoint.address);
    const client = connect({ credentials: login, via: link.via });
    let earlier = null;
    link.change = (chunk) => (earlier = chunk);
    await client.Who({ text: "in the clear?" });
    expect(link.seen).not.toContain("in the clear?");
    link.change = (chunk) => spoil(chunk, earlier);
    await expect(client.Who({ text: "" })).rejects.toMatchObject({ code: "CONNECTION_LOST" });
    await vi.waitFor(() => expect(heard()).toMatch(reason));
    expect(served).toHaveBeenCalledTimes(1);
  });

  it.each(["sign", "none"])("refuses a client whose protection is only %s", async (protection) => {
    const { who, served } = await serve(netTcp({ security: windows() }));
    await expect(who(login, { binding: netTcp({ security: windows({ protection }) }) })).rejects.toThrow(
      /wants more protection/,
    );
    expect(served).not.toHaveBeenCalled();
  });

  it("logs in again when a reliable session loses its connection", async () => {
    const { endpoint, connect } = await serve(netTcp({ security: windows(), reliable: reliableSession() }));
    const link = await relay(endpoint.address);
    const client = connect({ credentials: login, via: link.via });
    await client.Who({ text: "" });
    link.sockets[0].destroy();
    expect(await client.Who({ text: "" })).toBe("CORP\\zoë");
  });
});

describe("HTTP", () => {
  const REPLY =
    '<s:Envelope xmlns:s="http://schemas.xmlsoap.org/soap/envelope/"><s:Body><WhoResponse xmlns="http://tempuri.org/"><WhoResult>ok</WhoResult></WhoResponse></s:Body></s:Envelope>';

  /** A server like IIS, which remembers a connection's login, or one that forgets it. `legs` has each request's scheme. */
  async function server({ remembers, refuses }) {
    const judge = windows().http.authentication.service(keys);
    const legs = [];
    const { port, sockets } = await listen(
      createHttpServer(async (request, response) => {
        await once(request.resume(), "end");
        const [scheme = "none", token] = request.headers.authorization?.toLowerCase().startsWith("n")
          ? request.headers.authorization.split(" ")
          : [];
        legs.push(scheme);
        const authorization = token && scheme !== refuses ? { scheme: scheme.toLowerCase(), token } : undefined;
        const { identity, challenges } = await judge({ authorization, connection: request.socket });
        request.socket.known = identity ?? (remembers && request.socket.known);
        if (request.socket.known) response.writeHead(200, { "content-type": "text/xml" }).end(REPLY);
        else response.writeHead(401, { "www-authenticate": challenges.join(", ") }).end("<html>Denied</html>");
      }),
    );
    const client = createClient(Who, {
      address: `http://127.0.0.1:${port}/`,
      binding: basicHttp({ security: windows() }),
      credentials: login,
    });
    onTestFinished(() => client.$abort());
    for (let call = 0; call < 3; call++) expect(await client.Who({ text: "" })).toBe("ok");
    expect(sockets).toHaveLength(1);
    return legs.join(" ");
  }

  it("logs in once where the server remembers a connection", async () => {
    expect(await server({ remembers: true })).toBe("none Negotiate Negotiate none none");
  });

  it("learns to begin with the login where the server forgets", async () => {
    expect(await server({})).toBe("none Negotiate Negotiate none Negotiate Negotiate Negotiate Negotiate");
  });

  it("falls back on NTLM where Negotiate takes Kerberos alone", async () => {
    expect(await server({ remembers: true, refuses: "Negotiate" })).toBe("none Negotiate NTLM NTLM none none");
  });

  it("ends a call at its deadline while it waits for a connection", async () => {
    const { connect } = await serve(basicHttp({ security: windows() }), {
      passwordOf: () => new Promise(() => undefined),
    });
    const client = connect({ credentials: login, binding: basicHttp({ security: windows(), maxConnections: 1 }) });
    const calls = [400, 50].map((timeoutMs) => client.Who({ text: "" }, { timeoutMs }).catch(({ code }) => code));
    expect(await Promise.all(calls)).toEqual(["TIMEOUT", "TIMEOUT"]);
  });
});

it.each([
  ["basicHttp", basicHttp],
  ["a WebSocket", webSocket],
])("sends no login on %s to a certificate that it is not bound to", async (_, preset) => {
  const seen = [];
  const server = createHttpsServer(service, (request, response) => {
    seen.push(request.headers.authorization);
    server.setSecureContext(renewed);
    response.writeHead(401, { "www-authenticate": "Negotiate", connection: "close" }).end();
  });
  const address = `https://127.0.0.1:${(await listen(server)).port}/`;
  const client = createClient(Who, { address, binding: preset({ security: [windows(), tls()] }), credentials: login });
  onTestFinished(() => client.$abort());
  await expect(client.Who({ text: "" })).rejects.toThrow(/certificate changed/);
  expect(seen).toEqual([undefined]);
});

it("says which credentials and options are wrong", async () => {
  await expect(serve(netTcp({ security: windows() }), { keytab: "/no/such.keytab" })).rejects.toThrow(
    process.platform === "win32" ? /Windows does not use a keytab/ : /such\.keytab cannot be used/,
  );
  await expect(serve(basicHttp({ security: windows({ scheme: "ntlm" }) }), {})).rejects.toThrow(/passwordOf/);
  const { who } = await serve(netTcp({ security: windows() }));
  await expect(async () => who({ password: "secret" })).rejects.toThrow(/{ domain, username, password }/);
  expect(() => windows({ protection: "EncryptAndSign" })).toThrow(/"encrypt-and-sign", not "EncryptAndSign"/);
  expect(() => windows({ scheme: "ntlm", allowNtlm: false })).toThrow(/when allowNtlm is false/);
  expect(() => netTcp({ security: [windows(), tls()] })).toThrow(/one kind of security/);
});
