// Projects outside the checkout, as users have them.
import { mkdirSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { afterAll, beforeAll } from "vitest";
import { ROOT } from "../../../scripts/workspace.mjs";
import { run } from "./peers.fixture.ts";

// A user's shell has none of what `npm run` and vitest have set, but for the settings that reach a registry.
export const userEnv = Object.fromEntries(
  Object.entries(process.env).filter(
    ([name]) => !/^(npm_(?!config_(registry|cafile|cache|.*proxy))|NODE_(PATH|ENV)|INIT_CWD|VITEST)/.test(name),
  ),
);

export const EXAMPLE = /```ts\n(.*?)```/s.exec(readFileSync(join(ROOT, "README.md"), "utf8"))[1];

/** The least that the example needs when it uses net.tcp alone. */
export const NET_TCP = {
  packages: ["bindings", "contract", "encoder-binary", "service-model", "transport-tcp"],
  example: EXAMPLE.replace(/.*basicHttp\(.*/, "").replace(
    /^import .*?;/s,
    `import { netTcp } from "@indigojs/bindings/net-tcp";
    import { operation, serviceContract, t } from "@indigojs/contract";
    import { createClient, implement, ServiceHost } from "@indigojs/service-model";`,
  ),
};

/** A folder for the projects of one file of tests. */
export function projects() {
  const home = mkdtempSync(join(tmpdir(), "indigo-install-"));
  afterAll(() => rmSync(home, { recursive: true }));

  async function project(name, specs, more = {}, install = ["npm", "install", "--no-audit", "--no-fund"]) {
    const cwd = join(home, name);
    const inside = (...command) => run(command, { cwd, env: { ...userEnv, ...more }, timeout: 550_000 });
    const write = (file, text) => {
      mkdirSync(dirname(join(cwd, file)), { recursive: true });
      writeFileSync(join(cwd, file), typeof text === "string" ? text : JSON.stringify(text));
    };
    write("package.json", "{}");
    await inside(...install, "--prefer-offline", ...specs);
    const node = (file, text) => {
      if (text) write(file, text);
      return inside(process.execPath, file);
    };
    return { cwd, inside, node, write, bin: (tool, ...args) => inside(`node_modules/.bin/${tool}`, ...args) };
  }

  return { home, project };
}

/** Packs the tarballs for one file of tests. */
export function packed() {
  const { home, project } = projects();
  const tarballs = join(home, "tarballs");
  beforeAll(() => run(["npm", "run", "pack", "--", tarballs], { cwd: ROOT, env: userEnv, timeout: 280_000 }));

  const tarball = (name, set = "") =>
    join(
      tarballs,
      set,
      readdirSync(tarballs).find((file) => new RegExp(`^${name}-\\d`).test(file)),
    );

  return { home, tarballs, tarball, project };
}
