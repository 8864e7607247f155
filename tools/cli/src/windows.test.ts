import { once } from "node:events";
import { createServer } from "node:http";
import { hosted } from "@indigojs/testing/hosting";
import {
  basicHttp,
  httpMount,
  implement,
  messageSecurity,
  netTcp,
  operation,
  receivedHttpHeaders,
  serviceContract,
  serviceMetadata,
  t,
  windows,
  wsHttp,
} from "indigojs";
import { expect, it, onTestFinished, vi } from "vitest";
import { indigo } from "./terminal.fixture.ts";

const Who = serviceContract({ name: "IWho", operations: { Who: operation({ output: t.string }) } });

async function call(address, user, password) {
  vi.stubEnv("INDIGO_PASSWORD", password);
  onTestFinished(() => vi.unstubAllEnvs());
  const { code, out, err } = await indigo("call", `${address}`, "Who", "--user", user);
  return { code, text: err + out };
}

it.each([
  ["netTcp", netTcp({ security: windows() })],
  ["basicHttp", basicHttp({ security: windows() })],
  ["wsHttp", wsHttp({ security: messageSecurity("windows") })],
])("calls a service on %s as DOMAIN\\name, and never shows a wrong password", async (_, binding) => {
  const service = implement(Who, { Who: (_input, { identity }) => identity.name });
  const { endpoint } = await hosted(service, binding, {
    credentials: { passwordOf: ({ domain }) => (domain === "CORP" ? "secret" : undefined) },
    behaviors: [serviceMetadata()],
  });
  expect(await call(endpoint.address, "CORP\\ann", "secret")).toEqual({ code: 0, text: '"CORP\\\\ann"\n' });
  const { code, text } = await call(endpoint.address, "CORP\\ann", "mistyped");
  expect(code).not.toBe(0);
  expect(text).not.toContain("mistyped");
});

it("sends no Basic password to a server that asks for NTLM", async () => {
  const schemes = new Set();
  const server = createServer((request, response) => {
    schemes.add(request.headers.authorization?.split(" ")[0]);
    response.writeHead(401, { "www-authenticate": "NTLM" }).end();
  });
  onTestFinished(() => server.close().closeAllConnections());
  await once(server.listen(0, "127.0.0.1"), "listening");
  expect((await call(`http://127.0.0.1:${server.address().port}/?wsdl`, "ann@corp.test", "secret")).text).toContain(
    "401",
  );
  expect([...schemes]).toEqual([undefined, "NTLM"]);
});

it.each([
  ["is malformed at line 401", 200, {}, `${"\n".repeat(400)}<a></b>`, [undefined]],
  ["is forbidden", 403, {}, "", [undefined]],
  ["needs a token", 401, { "www-authenticate": 'Bearer realm="Basic, Basic"' }, "", [undefined]],
  ["needs Basic", 401, { "www-authenticate": 'Basic realm="a"' }, "", [undefined, "Basic"]],
])("sends a Basic password only when asked, for a WSDL that %s", async (_, status, headers, body, sent) => {
  const schemes = new Set();
  const server = createServer((request, response) => {
    schemes.add(request.headers.authorization?.split(" ")[0]);
    response.writeHead(status, headers).end(body);
  });
  onTestFinished(() => server.close().closeAllConnections());
  await once(server.listen(0, "127.0.0.1"), "listening");
  expect((await call(`http://127.0.0.1:${server.address().port}/?wsdl`, "ann", "secret")).code).toBe(3);
  expect([...schemes]).toEqual(sent);
});

it.each([true, false])(
  "calls with Basic over plain http only after a challenge (challenged: %s)",
  async (challenges) => {
    const mount = httpMount();
    const server = createServer((request, response) =>
      challenges && request.method === "POST" && !request.headers.authorization
        ? response.writeHead(401, { "www-authenticate": "Basic" }).end()
        : mount(request, response),
    );
    onTestFinished(() => server.close().closeAllConnections());
    await once(server.listen(0, "127.0.0.1"), "listening");
    const service = implement(Who, {
      Who: (_input, { message }) => message.properties.get(receivedHttpHeaders).authorization ?? "nobody",
    });
    const address = `http://127.0.0.1:${server.address().port}/who`;
    await hosted(service, basicHttp({ mount }), { endpoint: { address }, behaviors: [serviceMetadata()] });
    expect((await call(address, "ann", "secret")).text).toBe(
      challenges ? `"Basic ${btoa("ann:secret")}"\n` : '"nobody"\n',
    );
  },
);

it("logs in to a proxy by NTLM as the user in its URL", async () => {
  const users = [];
  const passwordOf = ({ username }) => users.push(username) && "secret";
  const judge = windows({ scheme: "ntlm" }).http.authentication.service({ passwordOf });
  const proxy = createServer(async ({ headers, socket }, response) => {
    const token = headers["proxy-authorization"]?.split(" ")[1];
    const { identity, challenges } = await judge({
      authorization: token && { scheme: "ntlm", token },
      connection: socket,
    });
    response.writeHead(identity ? 410 : 407, { "proxy-authenticate": challenges }).end();
  });
  onTestFinished(() => void proxy.close());
  await once(proxy.listen(0, "127.0.0.1"), "listening");
  const url = `http://pat:secret@127.0.0.1:${proxy.address().port}`;
  const { err } = await indigo("describe", "http://127.0.0.1:1/a.wsdl", "--proxy", url, "--proxy-windows");
  expect([users, err]).toEqual([["pat"], expect.stringContaining("410")]);
});
