// Publishes the packages to a registry on loopback, and installs them from there.
import { existsSync, readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { afterAll, beforeAll, expect, it, vi } from "vitest";
import { pendingChangesets, published, ROOT } from "../../../scripts/workspace.mjs";
import { freePort } from "./free-ports.mjs";
import { EXAMPLE, NET_TCP, projects, userEnv } from "./install.fixture.ts";
import { run, start } from "./peers.fixture.ts";

vi.setConfig({ testTimeout: 600_000, hookTimeout: 600_000 });

// The last line of releases that runs on Node 20.
const VERDACCIO = "verdaccio@6.1.6";

const { home, project } = projects();
let [server, registry, login] = [];

const release = (...args) =>
  run(["npm", "run", "-s", "release", "--", ...args], { cwd: ROOT, env: { ...userEnv, ...login }, timeout: 550_000 });
const publish = () => release("--registry", registry, "--tag", pendingChangesets().length > 0 ? "next" : "latest");
const install = (name, specs) =>
  project(name, specs, {}, [
    "npm",
    "install",
    "--no-audit",
    "--no-fund",
    `--registry=${registry}`,
    `--cache=${join(home, "cache")}`,
  ]);

beforeAll(async () => {
  const { cwd, write, inside } = await project("registry", [VERDACCIO]);
  const host = `127.0.0.1:${await freePort()}`;
  registry = `http://${host}/`;
  const own = { access: "$all", publish: "$all" };
  write("config.json", {
    listen: host,
    storage: "storage",
    web: { enable: false },
    log: { type: "stdout", level: "fatal" },
    // Other packages come from the registry that this machine uses.
    uplinks: { usual: { url: (await inside("npm", "config", "get", "registry")).trim() } },
    packages: { indigojs: own, "@indigojs/*": own, "**": { access: "$all", proxy: "usual" } },
  });
  // npm wants a token, though this registry lets anyone publish.
  write("login.npmrc", `//${host}/:_authToken=none\n`);
  login = { npm_config_globalconfig: join(cwd, "login.npmrc") };
  server = start([
    process.execPath,
    join(cwd, "node_modules/verdaccio/bin/verdaccio"),
    "--config",
    join(cwd, "config.json"),
  ]);
  await vi.waitFor(() => fetch(`${registry}-/ping`), { timeout: 60_000, interval: 500 });
  expect((await publish()).match(/^\+ /gm)).toHaveLength(published.length);
});

afterAll(() => server?.stop());

it("runs the README's example and the command after npm install indigojs", async () => {
  const { cwd, node, bin } = await install("whole", ["indigojs"]);
  expect(await node("example.mjs", EXAMPLE)).toBe("115.99\n");
  expect(await bin("indigo", "--version")).toContain(published[0].manifest.version);
  const scope = join(cwd, "node_modules/@indigojs");
  const folders = [join(cwd, "node_modules/indigojs"), ...readdirSync(scope).map((name) => join(scope, name))];
  const wanted = folders.flatMap((folder) => {
    const links = readFileSync(join(folder, "README.md"), "utf8").matchAll(/\]\((?!https?:|#)([^)#]*)/g);
    return ["LICENSE", ...[...links].map(([, path]) => path)].map((path) => join(folder, path));
  });
  expect(wanted.length).toBeGreaterThan(2 * folders.length);
  expect(wanted.filter((path) => !existsSync(path))).toEqual([]);
});

it("runs the README's example on net.tcp from a minimal install", async () => {
  const { cwd, node } = await install(
    "minimal",
    NET_TCP.packages.map((name) => `@indigojs/${name}`),
  );
  expect(await node("example.mjs", NET_TCP.example)).toBe("115.99\n");
  expect(readdirSync(join(cwd, "node_modules/@indigojs")).sort()).toEqual(
    [...NET_TCP.packages, "core", "framing", "xml"].sort(),
  );
});

it("publishes nothing twice, and nowhere that was not named", async () => {
  expect((await publish()).match(/^= .* is published already$/gm)).toHaveLength(published.length);
  await expect(release()).rejects.toThrow("Name the registry");
});
