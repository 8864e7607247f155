import { once } from "node:events";
import { createServer } from "node:http";
import { expect, it, onTestFinished, vi } from "vitest";
import { hosted } from "../../../packages/indigojs/src/hosting.fixture.ts";
import {
  basicHttp,
  implement,
  messageSecurity,
  netTcp,
  operation,
  serviceContract,
  serviceMetadata,
  t,
  windows,
  wsHttp,
} from "../../../packages/indigojs/src/index.ts";
import { main } from "./main.ts";

const Who = serviceContract({ name: "IWho", operations: { Who: operation({ output: t.string }) } });

async function call(address, user, password) {
  vi.stubEnv("INDIGO_PASSWORD", password);
  onTestFinished(() => vi.unstubAllEnvs());
  const printed = [];
  const print = (text) => printed.push(text);
  const terminal = { out: print, err: print, input: async () => "", interrupted: () => new Promise(() => undefined) };
  return { code: await main(["call", `${address}`, "Who", "--user", user], terminal), text: printed.join("") };
}

it.each([
  ["netTcp", netTcp({ security: windows() })],
  ["basicHttp", basicHttp({ security: windows() })],
  ["wsHttp", wsHttp({ security: messageSecurity("windows") })],
])("calls a service on %s as DOMAIN\\name, and never shows a wrong password", async (_, binding) => {
  const service = implement(Who, { Who: (_input, { identity }) => identity.name });
  const { endpoint } = await hosted(service, binding, {
    credentials: { passwordOf: () => "secret" },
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
