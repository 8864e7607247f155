import { execFile } from "node:child_process";
import { readFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { promisify } from "node:util";
import { transportSuite } from "@indigojs/conformance";
import { bank, ca, hostCredentials } from "@indigojs/testing/security";
import {
  binaryEncoder,
  customBinding,
  httpTransport,
  importMetadata,
  memoryTransport,
  serviceMetadata,
  textEncoder,
  tls,
} from "indigojs";
import { describe, expect, it } from "vitest";
import { plugin as h2Plugin, h2Transport } from "./h2.ts";
import { tenant } from "./tenant.ts";

const pathOf = (relative) => fileURLToPath(new URL(relative, import.meta.url));
const indigo = async (...args) =>
  (
    await promisify(execFile)(process.execPath, [
      pathOf("../../../../packages/indigojs/bin/indigo.js"),
      ...args,
      "--plugin",
      pathOf("tenant.ts"),
      "--plugin",
      pathOf("../../dist/extensions/h2.js"),
    ])
  ).stdout;

describe.each([
  ["tenant", "memory://tenant/test", customBinding(tenant({ id: "north" }), textEncoder(), memoryTransport())],
  ["h2", "net.h2://127.0.0.1:0/test", customBinding(binaryEncoder(), h2Transport())],
  ["h2 with TLS", "net.h2://127.0.0.1:0/test", customBinding(binaryEncoder(), h2Transport({ security: tls() }))],
  [
    "h2, streamed, with TLS",
    "net.h2://127.0.0.1:0/test",
    customBinding(binaryEncoder(), h2Transport({ security: tls(), streamed: true })),
  ],
])("%s", (_, address, binding) => {
  for (const { name, run } of transportSuite({
    binding,
    address,
    credentials: { client: { ca }, service: hostCredentials },
  }))
    it(name, run);
});

it.each([
  ["tenant.ts", 40],
  ["h2.ts", 80],
])("%s has under %i lines", (name, most) => {
  expect(readFileSync(pathOf(name), "utf8").split("\n").length).toBeLessThan(most);
});

it.each([
  [httpTransport(), "not for this tenant"],
  [h2Transport(), "ended before the session did"],
])("refuses another tenant's call", async (transport, problem) => {
  const over = (id) => customBinding(tenant({ id }), binaryEncoder(), transport);
  const { connect, calls, errors } = await bank(over("north"));
  await expect(connect({}, { binding: over("south") }).Touch()).rejects.toThrow(problem);
  await expect.poll(() => errors.map(({ error }) => error.message)).toContain("The message is not for this tenant.");
  expect(calls).toEqual([]);
  expect(await connect().Echo({ text: "hi" })).toBe("hi");
});

it("keeps TLS and streaming through export and import", async () => {
  const binding = customBinding(binaryEncoder(), h2Transport({ security: tls(), streamed: true }));
  const { endpoint } = await bank(binding, { behaviors: [serviceMetadata()] });
  const description = await importMetadata(endpoint.address, { plugins: [h2Plugin], credentials: { ca } });
  expect(description.endpoints[0].binding.transport.options).toMatchObject({
    security: { name: "tls" },
    streamed: true,
  });
  await using client = description.createClient();
  expect(await client.Echo({ text: "hi" })).toBe("hi");
});

it("calls, describes and generates with both, through MEX", { timeout: 120_000 }, async () => {
  const { endpoint } = await bank(customBinding(tenant({ id: "north" }), binaryEncoder(), h2Transport()), {
    behaviors: [serviceMetadata()],
  });
  expect(await indigo("call", endpoint.address, "Echo", '{"text": "hi"}')).toBe('"hi"\n');
  expect(await indigo("describe", endpoint.address)).toContain("tenant > binaryEncoder > h2Transport");
  const code = await indigo("generate", endpoint.address);
  expect(code).toContain('import { tenant } from "./extensions/tenant.js";');
  expect(code).toContain('tenant({ id: "north" })');
});
