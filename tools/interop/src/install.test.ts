// Installs the packages outside the checkout, in the ways that the README gives.
import { cpSync, mkdirSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { basename, join } from "node:path";
import { afterAll, beforeAll, expect, it, vi } from "vitest";
import { published, ROOT } from "../../../scripts/workspace.mjs";
import { run } from "./peers.fixture.ts";

vi.setConfig({ testTimeout: 600_000 });

const home = mkdtempSync(join(tmpdir(), "indigo-install-"));
const tarballs = join(home, "tarballs");
const example = /```ts\n(.*?)```/s.exec(readFileSync(join(ROOT, "README.md"), "utf8"))[1];
// A user's shell has none of what `npm run` and vitest have set, but for the settings that reach a registry.
const env = Object.fromEntries(
  Object.entries(process.env).filter(
    ([name]) => !/^(npm_(?!config_(registry|cafile|cache|.*proxy))|NODE_(PATH|ENV)|INIT_CWD)/.test(name),
  ),
);

beforeAll(() => run(["npm", "run", "pack", "--", tarballs], { cwd: ROOT, env, timeout: 280_000 }));
afterAll(() => rmSync(home, { recursive: true }));

const tarball = (name) =>
  join(
    tarballs,
    readdirSync(tarballs).find((file) => new RegExp(`^${name}-\\d`).test(file)),
  );

async function project(name, specs, more = {}) {
  const cwd = join(home, name);
  const inside = (...command) => run(command, { cwd, env: { ...env, ...more }, timeout: 550_000 });
  mkdirSync(cwd);
  writeFileSync(join(cwd, "package.json"), "{}");
  await inside("npm", "install", "--no-audit", "--no-fund", "--prefer-offline", ...specs);
  const node = (file, text) => {
    if (text) writeFileSync(join(cwd, file), text);
    return inside(process.execPath, file);
  };
  return { cwd, inside, node };
}

async function checkIndigo({ cwd, inside, node }) {
  expect(await node("example.mjs", example)).toBe("115.99\n");

  const [, names, rest] = /^import (\{.*?\}) from "indigojs";(.*)/s.exec(example);
  expect(await node("example.cjs", `const ${names} = require("indigojs");(async () => {${rest}})();`)).toBe("115.99\n");

  writeFileSync(join(cwd, "typed.mts"), `${example}// @ts-expect-error\n() => client.Add({ n1: "1", n2: 2 });`);
  const types = ["--types", "node", "--typeRoots", join(ROOT, "node_modules/@types")];
  await inside(join(ROOT, "node_modules/.bin/tsc"), "--strict", "--module", "nodenext", ...types, "typed.mts");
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
  expect(readdirSync(tarballs)).toHaveLength(published.length);
});

it("runs the README's example and the command from the tarballs", async () => {
  await checkIndigo(await project("tarball", [tarball("indigojs")]));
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
  const needed = ["bindings", "contract", "encoder-binary", "service-model", "transport-tcp"];
  const { cwd, node } = await project(
    "tcp",
    needed.map((name) => tarball(`indigojs-${name}`)),
  );
  const { packages } = JSON.parse(readFileSync(join(cwd, "package-lock.json"), "utf8"));
  expect(
    Object.keys(packages)
      .slice(1)
      .map((path) => basename(path))
      .sort(),
  ).toEqual([...needed, "core", "xml", "saxes", "xmlchars"].sort());
  const imports = `import { netTcp } from "@indigojs/bindings/net-tcp";
    import { operation, serviceContract, t } from "@indigojs/contract";
    import { createClient, implement, ServiceHost } from "@indigojs/service-model";`;
  const program = example.replace(/^import .*?;/s, imports).replace(/.*basicHttp.*/, "");
  const loaded = "console.log(process.moduleLoadList.filter((name) => /^NativeModule (https?|tls)$/.test(name)));";
  expect(await node("tcp.mjs", program + loaded)).toBe("115.99\n[]\n");
});
