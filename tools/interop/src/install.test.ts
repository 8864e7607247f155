// Installs the packages outside the checkout, in the ways that the README gives.

import { cpSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { basename, join } from "node:path";
import { expect, it, vi } from "vitest";
import { published, ROOT } from "../../../scripts/workspace.mjs";
import { EXAMPLE as example, NET_TCP, packed } from "./install.fixture.ts";
import { run } from "./peers.fixture.ts";

vi.setConfig({ testTimeout: 600_000 });

const { home, tarballs, tarball, project } = packed();

const TYPES = ["--types", "node", "--typeRoots", join(ROOT, "node_modules/@types")];
const TSC = [join(ROOT, "node_modules/.bin/tsc"), "--strict", "--module", "nodenext", ...TYPES];

/** Checks that a net.tcp project has these packages and what they all build on, and no others. */
function expectInstalledOnly(cwd, needed) {
  const { packages } = JSON.parse(readFileSync(join(cwd, "package-lock.json"), "utf8"));
  const [_project, ...installed] = Object.keys(packages).map((path) => basename(path));
  expect(installed.sort()).toEqual(
    [...needed, "core", "framing", "xml", "saxes", "xmlchars", "fastest-levenshtein"].sort(),
  );
}

async function checkIndigo({ cwd, inside, node }) {
  expect(await node("example.mjs", example)).toBe("115.99\n");

  const [, names, rest] = /^import (\{.*?\}) from "indigojs";(.*)/s.exec(example);
  expect(await node("example.cjs", `const ${names} = require("indigojs");(async () => {${rest}})();`)).toBe("115.99\n");

  writeFileSync(join(cwd, "typed.mts"), `${example}// @ts-expect-error\n() => client.Add({ n1: "1", n2: 2 });`);
  await inside(...TSC, "typed.mts");
  expect(await node("typed.mjs")).toBe("115.99\n");

  writeFileSync(
    join(cwd, "contract.ts"),
    example.replace(/\nconst (\w+ = serviceContract.*?\n\}\);).*/s, "\nexport const $1"),
  );
  await inside("node_modules/.bin/indigo", "export", "contract.ts", "--out", "wsdl");
  await inside("node_modules/.bin/indigo", "generate", "wsdl", "--out", "client.ts");
  expect(readFileSync(join(cwd, "client.ts"), "utf8")).toContain("export const ICalculator");

  const exported = await node("names.mjs", 'console.log(Object.keys(await import("indigojs")).join())');
  expect(exported.trim().split(",")).toEqual(Object.keys(await import("indigojs")).sort());
}

it("writes a tarball for each package", () => {
  expect(readdirSync(tarballs).filter((name) => name.endsWith(".tgz"))).toHaveLength(published.length);
});

it("runs the README's example and the command from the tarballs", async () => {
  await checkIndigo(await project("tarball", [tarball("indigojs")]));
});

it("runs them from the tarballs under pnpm", async () => {
  await checkIndigo(
    await project("pnpm", [tarball("indigojs", "pnpm")], {}, [join(ROOT, "node_modules/.bin/pnpm"), "add"]),
  );
});

it("runs them from a git address", async () => {
  const clone = join(home, "clone");
  const isSource = (path) => !["node_modules", "dist", ".turbo", ".git", ".build"].includes(basename(path));
  cpSync(ROOT, clone, { recursive: true, filter: isSource });
  const git = (...args) =>
    run(["git", "-c", "user.name=test", "-c", "user.email=test@example.com", ...args], { cwd: clone });
  await git("init");
  await git("add", ".");
  await git("commit", "-m", "All");
  // The checkout's cache spares a second build of the same source.
  await checkIndigo(await project("git", [`git+file://${clone}`], { TURBO_CACHE_DIR: join(ROOT, ".turbo/cache") }));
});

it("gives a net.tcp client no package that it does not need", async () => {
  const needed = NET_TCP.packages;
  const { cwd, node } = await project(
    "tcp",
    needed.map((name) => tarball(`indigojs-${name}`)),
  );
  expectInstalledOnly(cwd, needed);
  const loaded = "console.log(process.moduleLoadList.filter((name) => /^NativeModule (https?|tls)$/.test(name)));";
  expect(await node("tcp.mjs", NET_TCP.example + loaded)).toBe("115.99\n[]\n");
});

it("imports metadata over net.tcp with no package that it does not need", async () => {
  const needed = ["bindings", "contract", "encoder-binary", "metadata", "service-model", "transport-tcp"];
  const { cwd, node, inside } = await project(
    "metadata",
    needed.map((name) => tarball(`indigojs-${name}`)),
  );
  expectInstalledOnly(cwd, needed);
  const program = `import { writeFileSync } from "node:fs";
    import { netTcp, plugin } from "@indigojs/bindings/net-tcp";
    import { operation, serviceContract, t } from "@indigojs/contract";
    import { generateCode, importMetadata, serviceMetadata } from "@indigojs/metadata";
    import { implement, ServiceHost } from "@indigojs/service-model";
    const Echo = serviceContract({ name: "IEcho", operations: { Echo: operation({ input: { n: t.int }, output: t.int }) } });
    const host = new ServiceHost(implement(Echo, { Echo: ({ n }) => n }), { behaviors: [serviceMetadata({ plugins: [plugin] })] });
    const endpoint = host.addEndpoint({ address: "net.tcp://127.0.0.1:0/echo", binding: netTcp({ security: "none" }) });
    await host.open();
    console.log(await importMetadata(endpoint.address).catch((error) => error.message));
    const description = await importMetadata(endpoint.address, { plugins: [plugin] });
    console.log(await description.createClient().Echo({ n: 7 }));
    writeFileSync("client.ts", generateCode(description, { imports: "packages" }));
    process.exit();`;
  expect(await node("mex.mjs", program)).toMatch(/^No binding elements are registered.*plugins.*\n7\n$/);
  await inside(...TSC, "client.ts");
  expect(await node("uses.cjs", 'console.log(Object.values(require("./client.js").endpoints)[0].binding.name)')).toBe(
    "netTcp\n",
  );
});

it("installs a third party's package with its peers in one command, and refuses one with a core of its own", async () => {
  const code = `import { callerIdentity, inspectingProtocol } from "@indigojs/core";
    export const third = () => inspectingProtocol({ name: "third" });
    export const who = (message) => message.properties.get(callerIdentity);`;
  const source = join(home, "third");
  mkdirSync(source);
  writeFileSync(join(source, "index.js"), code);
  writeFileSync(
    join(source, "package.json"),
    JSON.stringify({
      name: "@acme/third",
      version: "1.0.0",
      type: "module",
      exports: "./index.js",
      peerDependencies: { "@indigojs/core": "*" },
    }),
  );
  await run(["npm", "pack", "--silent"], { cwd: source });
  const { cwd, node } = await project("peers", [
    tarball("indigojs"),
    tarball("indigojs-core"),
    join(source, "acme-third-1.0.0.tgz"),
  ]);
  const program = `import { third, who } from "@acme/third";
    import { customBinding, memoryTransport, Message, textEncoder } from "indigojs";
    for (const use of [() => who(new Message()), () => customBinding(third(), textEncoder(), memoryTransport()).buildChannelFactory("one-way")])
      try { use(); console.log("works"); } catch (error) { console.log(error.message); }`;
  expect(await node("third.mjs", program)).toBe("works\nworks\n");
  cpSync(join(cwd, "node_modules/@indigojs/core"), join(cwd, "node_modules/@acme/third/node_modules/@indigojs/core"), {
    recursive: true,
  });
  expect(await node("third.mjs")).toMatch(
    /^A key comes from a second copy of .*\nthird\(\) comes from a second copy of /,
  );
});
