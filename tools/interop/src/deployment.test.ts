// A generated client makes a call, and a mounted host answers, under each bundler, framework and runtime that the manual
// names, with no setting for Indigo.
import { spawn } from "node:child_process";
import { once } from "node:events";
import { readFileSync, statSync } from "node:fs";
import { join } from "node:path";
import {
  basicHttp,
  createClient,
  implement,
  operation,
  ServiceHost,
  serviceContract,
  serviceMetadata,
  t,
} from "indigojs";
import { afterAll, beforeAll, expect, it, onTestFinished, vi } from "vitest";
import { freePort } from "./free-ports.mjs";
import { packed } from "./install.fixture.ts";

vi.setConfig({ testTimeout: 600_000, hookTimeout: 600_000 });

const TOOLS = [
  "esbuild@0.28",
  "next@16",
  "react@19",
  "react-dom@19",
  "bun@1",
  "deno@2",
  "hono@4",
  "@hono/node-server@1",
  "jest@30",
  "ts-jest@29",
  "typescript@5.9",
  "oldest@npm:typescript@5.4",
  "@types/node@20.19.0",
  "@types/react@19",
  "@types/jest@30",
  "@nestjs/common@11",
  "@nestjs/core@11",
  "@nestjs/testing@11",
  "reflect-metadata@0.2",
  "rxjs@7",
];
const BANNER = 'import { createRequire } from "node:module"; const require = createRequire(import.meta.url);';
const CALL = `import { createClient } from "indigojs";
import { endpoints } from "./client";
export async function add(): Promise<number> {
  const endpoint = Object.values(endpoints)[0];
  const client = createClient(endpoint.contract, endpoint);
  return client.Add({ n1: 100, n2: 15.99 }).finally(() => client.$close());
}`;
const MOUNT = `import { basicHttp, httpMount, implement, operation, ServiceHost, serviceContract, serviceMetadata, t, webHttp } from "indigojs";
const web = { method: "GET", responseFormat: "json" };
const Add = operation({ input: { n1: t.double, n2: t.double }, output: t.double, web });
const contract = serviceContract({ name: "ICalculator", operations: { Add } });
const host = new ServiceHost(implement(contract, { Add: ({ n1, n2 }) => n1 + n2 }), { behaviors: [serviceMetadata()] });
export const mount = httpMount();
const base = "http://127.0.0.1:" + (process.env.PORT ?? 80) + "/api";
host.addEndpoint({ address: base + "/soap", binding: basicHttp({ mount }) });
host.addEndpoint({ address: base + "/web", binding: webHttp({ mount }) });
await host.open();`;
// None may report to its makers, or look for a newer version.
const QUIET = { NEXT_TELEMETRY_DISABLED: "1", DENO_NO_UPDATE_CHECK: "1", DO_NOT_TRACK: "1" };

const { tarball, project } = packed();
const Calculator = serviceContract({
  name: "ICalculator",
  operations: { Add: operation({ input: { n1: t.double, n2: t.double }, output: t.double }) },
});
const host = new ServiceHost(implement(Calculator, { Add: ({ n1, n2 }) => n1 + n2 }), {
  behaviors: [serviceMetadata()],
});
const endpoint = host.addEndpoint({ address: "http://127.0.0.1:0/calc", binding: basicHttp() });
let app = null;

beforeAll(async () => {
  await host.open();
  app = await project("app", [tarball("indigojs"), ...TOOLS], QUIET);
  await app.bin("indigo", "generate", endpoint.address, "--out", "src/client.ts");
  app.write("src/call.ts", CALL);
  app.write("src/mount.mjs", MOUNT);
  app.write("src/main.ts", 'import { add } from "./call";\nadd().then((sum) => console.log(String(sum)));');
});
afterAll(() => host.abort());

/** Starts a server of src/mount.mjs on the port in PORT, and checks its SOAP, REST and metadata. */
async function expectToServe(command, ...args) {
  const port = await freePort();
  const env = { PATH: process.env.PATH, HOME: process.env.HOME, ...QUIET, PORT: `${port}` };
  const server = spawn(command, args, { cwd: app.cwd, env, stdio: ["ignore", "ignore", "inherit"] });
  const exited = once(server, "exit");
  onTestFinished(() => server.kill("SIGKILL") && exited);
  const base = `http://127.0.0.1:${port}/api`;
  const response = await vi.waitFor(() => fetch(`${base}/web/Add?n1=1&n2=2`), { timeout: 60_000, interval: 200 });
  expect(await response.json()).toBe(3);
  await using client = createClient(Calculator, { address: `${base}/soap`, binding: basicHttp() });
  expect(await client.Add({ n1: 100, n2: 15.99 })).toBe(115.99);
  expect(await (await fetch(`${base}/soap?wsdl`)).text()).toContain(`location="${base}/soap"`);
  expect((await fetch(`${base}/web/Add?n1=one`)).status).toBe(400);
}

/** Bundles into a folder from which no package can be found. */
async function bundled(entry, format) {
  const file = join(app.cwd, "..", `bundle.${format === "esm" ? "mjs" : "cjs"}`);
  const banner = format === "esm" ? [`--banner:js=${BANNER}`] : [];
  await app.bin(
    "esbuild",
    entry,
    "--bundle",
    "--platform=node",
    "--minify",
    `--format=${format}`,
    `--outfile=${file}`,
    ...banner,
  );
  return { size: statSync(file).size, output: await app.node(file) };
}

it.each(["cjs", "esm"])("esbuild bundles it as %s, in under 660 KB", async (format) => {
  const { size, output } = await bundled("src/main.ts", format);
  expect(output).toBe("115.99\n");
  expect(size).toBeLessThan(660_000);
});

it("esbuild bundles the code of the small packages to no more", async () => {
  await app.bin("indigo", "generate", endpoint.address, "--packages", "--out", "small/client.ts");
  app.write("small/call.ts", CALL.replace("indigojs", "@indigojs/service-model"));
  app.write("small/main.ts", readFileSync(join(app.cwd, "src/main.ts"), "utf8"));
  expect(readFileSync(join(app.cwd, "small/client.ts"), "utf8")).not.toContain('"indigojs"');
  expect(await bundled("small/main.ts", "cjs")).toEqual({
    output: "115.99\n",
    size: expect.toSatisfy((size) => size < 660_000),
  });
});

it.each(["cjs", "esm"])("esbuild bundles metadata, configuration and security as %s", async (format) => {
  const client = [{ address: endpoint.address, binding: "basicHttpBinding", contract: "ICalculator" }];
  app.write(
    "all.mjs",
    `import { importMetadata, loadConfig, messageSecurity, wsHttp } from "indigojs";
    importMetadata("${endpoint.address}").then(async (description) => {
      const config = await loadConfig("indigo.json", { content: ${JSON.stringify(JSON.stringify({ client }))} });
      const clients = [description.createClient(), config.createClient(description.contracts[0])];
      console.log(...(await Promise.all(clients.map((each) => each.Add({ n1: 1, n2: 2 })))), wsHttp({ security: messageSecurity("windows") }).name);
      process.exit();
    });`,
  );
  expect((await bundled("all.mjs", format)).output).toBe("3 3 wsHttp\n");
});

it("Bun runs it", async () => {
  expect(await app.bin("bun", "src/main.ts")).toBe("115.99\n");
});

it("Deno runs it", async () => {
  app.write("deno/client.ts", readFileSync(join(app.cwd, "src/client.ts"), "utf8"));
  app.write("deno/main.ts", `${CALL.replace("./client", "./client.ts")}\nconsole.log(String(await add()));`);
  expect(await app.bin("deno", "run", "--allow-all", "deno/main.ts")).toBe("115.99\n");
});

it.each([
  ["Bun", ["node_modules/.bin/bun"], "Bun.serve({ ...where, fetch: mount.fetch });"],
  ["Deno", ["node_modules/.bin/deno", "run", "--allow-all"], "Deno.serve({ ...where, onListen() {} }, mount.fetch);"],
  [
    "Hono",
    [process.execPath],
    `import { serve } from "@hono/node-server";
    import { Hono } from "hono";
    serve({ ...where, fetch: new Hono().all("/api/*", (c) => mount.fetch(c.req.raw)).fetch });`,
  ],
])("%s serves a host through mount.fetch", async (name, command, code) => {
  app.write(
    `src/${name}.mjs`,
    `import { mount } from "./mount.mjs";
    const where = { hostname: "127.0.0.1", port: Number(process.env.PORT) };
    ${code}`,
  );
  await expectToServe(...command, `src/${name}.mjs`);
});

it("Jest tests it in a NestJS service, as CommonJS with node10 resolution", async () => {
  const compilerOptions = {
    module: "commonjs",
    moduleResolution: "node10",
    target: "es2021",
    strict: true,
    skipLibCheck: true,
    experimentalDecorators: true,
    emitDecoratorMetadata: true,
  };
  app.write("nest/tsconfig.json", { compilerOptions });
  app.write("nest/jest.config.json", { transform: { "\\.ts$": ["ts-jest", { tsconfig: "nest/tsconfig.json" }] } });
  app.write(
    "nest/sum.spec.ts",
    `import { Injectable } from "@nestjs/common";
    import { Test } from "@nestjs/testing";
    import { netTcp } from "@indigojs/bindings/net-tcp";
    import { importMetadata } from "indigojs";
    import { add } from "../src/call";
    @Injectable() class Sums { add = add; }
    it("calls", async () => {
      const module = await Test.createTestingModule({ providers: [Sums] }).compile();
      expect(await module.get(Sums).add()).toBe(115.99);
      expect([(await importMetadata("${endpoint.address}")).contracts[0].name, netTcp({ security: "none" }).name]).toEqual(["ICalculator", "netTcp"]);
    });`,
  );
  expect(JSON.parse(await app.bin("jest", "--config", "nest/jest.config.json", "--json"))).toMatchObject({
    numPassedTests: 1,
    success: true,
  });
});

it("TypeScript 5.4 checks it, with the declarations of every package", async () => {
  app.write("src/wrong.ts", `${CALL.replace("n1: 100", 'n1: "100"')}`);
  const options = [
    "--noEmit",
    "--strict",
    "--module",
    "preserve",
    "--target",
    "es2022",
    "--types",
    "node",
    "src/main.ts",
  ];
  const tsc = (...files) => app.inside(process.execPath, "node_modules/oldest/bin/tsc", ...options, ...files);
  expect(await tsc()).toBe("");
  await expect(tsc("src/wrong.ts")).rejects.toThrow("Type 'string' is not assignable to type 'number'");
});

it.each(["--turbopack", "--webpack"])(
  "Next.js calls from a page, and serves a host from a route, built with %s",
  async (bundler) => {
    app.write("site/app/layout.jsx", "export default ({ children }) => <html><body>{children}</body></html>;");
    app.write(
      "site/app/page.jsx",
      'import { add } from "../../src/call";\nexport default async () => <p>{"sum " + (await add())}</p>;',
    );
    app.write(
      "site/app/api/[...path]/route.js",
      'import { mount } from "../../../../src/mount.mjs";\nexport const GET = mount.fetch;\nexport const POST = mount.fetch;',
    );
    await app.bin("next", "build", "site", bundler);
    expect(readFileSync(join(app.cwd, "site/.next/server/app/index.html"), "utf8")).toContain("sum 115.99");
    await expectToServe("node_modules/.bin/next", "start", "site", "--hostname", "127.0.0.1");
  },
);
