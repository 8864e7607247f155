// For `npm install git+…`, which can install only a repository's root. So the root bears the name indigojs, and its
// dist gets the real package, installed from the tarballs.
import { execFileSync } from "node:child_process";
import { existsSync, readdirSync, rmSync, writeFileSync } from "node:fs";

const npm = (args, options) =>
  execFileSync(process.execPath, [process.env.npm_execpath, ...args], { stdio: ["ignore", 2, 2], ...options });

// pnpm runs this on each install in a checkout, and npm runs it twice.
if (!process.env.npm_execpath.includes("pnpm") && !existsSync("dist/root.js")) {
  npm(["run", "pack", "--", "dist/tarballs"], { env: { ...process.env, INIT_CWD: "." } });

  writeFileSync("dist/package.json", '{ "type": "module" }\n');
  const tarball = readdirSync("dist/tarballs").find((name) => /^indigojs-\d/.test(name));
  npm([
    "install",
    "--prefix=dist",
    "--global=false",
    "--no-save",
    "--no-package-lock",
    "--no-audit",
    `./dist/tarballs/${tarball}`,
  ]);
  rmSync("dist/tarballs", { recursive: true });
  writeFileSync("dist/indigo.js", '#!/usr/bin/env node\nawait import("./node_modules/indigojs/bin/indigo.js");\n');
  // TypeScript would take a dist/index.d.ts here for the real one, whose package has the same name and version.
  for (const name of ["root.d.ts", "root.js"]) writeFileSync(`dist/${name}`, 'export * from "indigojs";\n');
}
