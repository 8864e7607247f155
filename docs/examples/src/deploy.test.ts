import { execFile } from "node:child_process";
import { mkdtempSync, readdirSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { promisify } from "node:util";
import { importMetadata, ManagedHost } from "indigojs";
import { expect, it, onTestFinished } from "vitest";

const at = (path) => fileURLToPath(new URL(`../${path}`, import.meta.url));
const run = async (name, ...args) =>
  (await promisify(execFile)(process.execPath, [at(`dist/${name}.js`), ...args])).stdout;

it.each([
  ["http.config", /^Hello, stranger \(SOAP 1.1\)\n$/],
  ["reliable.config", /^Hello, stranger \(SOAP 1.2, reliable\)\n$/],
  ["extended.config", /^Hello, stranger \(SOAP 1.1, reliable\)\n$/],
  ["windows.config", /^Hello, ann \(SOAP 1.2\)\n$/],
  ["logged.json", /logging > protobufEncoder > tcpTransport.*<greeting>Hello<.*\nHello, stranger \(SOAP 1.2\)\n$/s],
])("runs the same service and client with %s", async (name, output) => {
  expect(await run("configured", at(`configs/${name}`))).toMatch(output);
});

it("logs a call with its card masked", async () => {
  const folder = mkdtempSync(join(tmpdir(), "indigo-example-"));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  expect(await run("logged", folder)).toMatch(
    /→ sent .*IPayments\/Pay .* trace \w{32}.*<card>\*\*\*<\/card>.*← received/s,
  );
  expect(readdirSync(folder)).toEqual(["bank.svclog", "shop.svclog"]);
});

it("hosts a folder, whose service a request for its WSDL loads", async () => {
  await using host = new ManagedHost(at("hosted"), { baseAddresses: ["http://127.0.0.1:0/"], log() {} });
  await host.open();
  const description = await importMetadata(`${host.services[0].addresses[0]}?wsdl`);
  await using client = description.createClient();
  expect(await client.Now()).toBeInstanceOf(Date);
}, 60_000);
