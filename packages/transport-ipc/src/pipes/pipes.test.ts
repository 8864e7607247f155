// What needs no Windows. tools/interop/src/wine.test.ts makes calls over pipes.
import { createHash } from "node:crypto";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import {
  createClient,
  exportMetadata,
  generateCode,
  importMetadata,
  loadConfig,
  netPipe,
  netTcp,
  operation,
  serviceContract,
  windows,
} from "indigojs";
import { expect, it, onTestFinished } from "vitest";
import { pathOf, pipeName, sectionNames, sectionsFor } from "./names.ts";

const Ping = serviceContract({ name: "IPing", operations: { Ping: operation({}) } });
const readable = (name) => name.replace(/net\.pipe:E(.*)/, (_, text) => Buffer.from(text, "base64").toString());

it("looks for a listener where WCF's client does, and in its order", () => {
  const places = ["+", "PC1", "*"].flatMap((host) =>
    ["Global", "Local"].flatMap((scope) =>
      ["/SHOP/STRAßE Ä/", "/SHOP/", "/"].map((path) => `${scope}\\net.pipe://${host}${path}`),
    ),
  );
  expect(sectionsFor(new URL("net.pipe://pc1/Shop/Straße ä?x")).map(readable)).toEqual(places);
});

it("hashes a name of 128 bytes in the ways of both old and new versions of .NET", () => {
  const path = (size) => `/${"A".repeat(size - "net.pipe://+//".length)}/`;
  const hashed = (hash) =>
    createHash(hash)
      .update(`net.pipe://+${path(128)}`)
      .digest("base64");
  expect(sectionNames("Local", "+", path(127))).toEqual([expect.stringMatching(/^Local\\net\.pipe:E/)]);
  expect(sectionNames("Local", "+", path(128))).toEqual(
    ["sha256", "sha1"].map((hash) => `Local\\net.pipe:H${hashed(hash)}`),
  );
});

it("reads a GUID as .NET lays it out", () => {
  expect(pipeName(Buffer.from("33221100554477668899aabbccddeeff", "hex"))).toBe(
    "\\\\.\\pipe\\00112233-4455-6677-8899-aabbccddeeff",
  );
});

it.each(["net.pipe:///orders", "net.pipe://localhost:808/orders"])("refuses the address %s", (address) => {
  expect(() => pathOf(new URL(address))).toThrow("Write it as net.pipe://localhost/orders");
});

it.skipIf(process.platform === "win32")("says that it needs Windows", async () => {
  const call = async () =>
    createClient(Ping, { address: "net.pipe://localhost/", binding: netPipe({ security: "none" }) }).Ping();
  await expect(call()).rejects.toThrow("Named pipes need a 64-bit Node on Windows");
  const endpoint = '<endpoint address="net.pipe://localhost/" binding="netNamedPipeBinding" contract="IPing"/>';
  const content = `<configuration><system.serviceModel><client>${endpoint}</client></system.serviceModel></configuration>`;
  expect((await loadConfig("app.config", { content })).endpoints).toMatchObject([{ supported: false }]);
});

it("is described in metadata on any system, and is chosen only where it can run", async () => {
  const documents = exportMetadata({
    endpoints: [
      { contract: Ping, address: "net.pipe://localhost/ping", binding: netPipe({ security: windows() }) },
      { contract: Ping, address: "net.tcp://localhost/ping", binding: netTcp({ security: "none" }) },
    ],
  });
  const folder = mkdtempSync(join(tmpdir(), "indigo-pipes-"));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  for (const { fileName, text } of documents) writeFileSync(join(folder, fileName), text);
  const description = await importMetadata(folder);
  expect(generateCode(description)).toContain("binding: netPipe({ security: windows() })");
  expect(description.endpoint().binding.name).toBe(process.platform === "win32" ? "netPipe" : "netTcp");
});
