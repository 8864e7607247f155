// The rule that holds the design up: no element knows another.
import { readdirSync, readFileSync } from "node:fs";
import { isBuiltin } from "node:module";
import { expect, it } from "vitest";

const PACKAGES = new URL("../../", import.meta.url);
const FOUNDATION = ["xml", "core", "x509", "trust", "spnego", "replicas"];
const MODELS = ["service-model", "ports", "routing", "eventing"];
const PROTOCOLS = ["one-way", "duplex", "reliable-session", "security", "security-windows", "transactions", "logging"];

function mayImport(name, file) {
  if (name === "xml") return [];
  if (name === "core") return ["xml"];
  if (name === "transport-http" || name === "transport-websocket") return [...FOUNDATION, "http-server"];
  if (name === "transport-tcp" || name === "transport-ipc") return [...FOUNDATION, "framing"];
  if (name === "encoder-protobuf") return [...FOUNDATION, "contract"];
  if (
    /^(transport|encoder)-/.test(name) ||
    [...PROTOCOLS, ...FOUNDATION, "framing", "contract", "conformance", "http-server"].includes(name)
  )
    return FOUNDATION;
  if (name.startsWith("store-")) return [...FOUNDATION, "reliable-session"];
  // Only a preset's own subpath brings in elements.
  if (name === "bindings")
    return /-(http|tcp|pipe|uds|queue)\.ts$/.test(file)
      ? ["core", ...all.filter((other) => /^(transport|encoder)-/.test(other)), ...PROTOCOLS]
      : ["core"];
  if (MODELS.includes(name)) return [...FOUNDATION, "contract", "bindings"];
  if (name === "metadata" || name === "config") return [...FOUNDATION, "contract", ...MODELS];
  if (name === "web") return [...FOUNDATION, "contract", "service-model", "bindings", "transport-http"];
  if (name === "dotnet") return [...FOUNDATION, "contract", "metadata"];
  if (name === "hosting" || name === "telemetry") return all;
  if (name === "indigojs") return [...all, "cli"];
  throw new Error(`The package ${name} has no place in the layers. Give it one here and in docs/architecture.md.`);
}

const all = readdirSync(PACKAGES).filter((name) => name !== "testing");
const read = (path) => readFileSync(new URL(path, PACKAGES), "utf8");

it.each(all)("%s imports only what its layer may, and depends on just what it imports", (name) => {
  const files = readdirSync(new URL(`${name}/src`, PACKAGES), { recursive: true }).filter((file) =>
    /(?<!\.test|\.fixture)\.ts$/.test(file),
  );
  const used = new Set();
  const beside = readdirSync(new URL(name, PACKAGES))
    .filter((file) => file.endsWith(".cjs"))
    .map((file) => `../${file}`);
  const {
    dependencies,
    peerDependencies,
    optionalDependencies = {},
    imports = {},
  } = JSON.parse(read(`${name}/package.json`));
  for (const file of [...files, ...beside]) {
    for (const [, from, dynamic] of read(`${name}/src/${file}`).matchAll(
      /^(?:(?:import|export) [^"\n]*|\} )from "([^".][^"]*)";$|\b(?:import|require)\("([^".][^"]*)"\)/gm,
    )) {
      const dependency = /^(@[^/]+\/)?[^/]+/.exec(imports[from]?.default ?? from ?? dynamic)[0];
      if (!isBuiltin(dependency) && !(dependency in optionalDependencies)) used.add(dependency);
      if (dependency.startsWith("@indigojs/"))
        expect(mayImport(name, file), `${name}/src/${file}`).toContain(dependency.slice("@indigojs/".length));
    }
  }

  expect([...used].sort()).toEqual(
    Object.keys({ ...dependencies, ...peerDependencies })
      .filter((key) => !key.startsWith("@types/"))
      .sort(),
  );
});

it("no file of contract imports another that leads back to it", () => {
  const importsOf = (url) =>
    Array.from(readFileSync(url, "utf8").matchAll(/ from "(\.[^"]*)";$/gm), ([, path]) => new URL(path, url).href);
  const done = new Set();
  const visit = (href, path) => {
    expect(path, [...path, href].join("\n")).not.toContain(href);
    if (!done.has(href)) for (const next of importsOf(new URL(href))) visit(next, [...path, href]);
    done.add(href);
  };
  visit(new URL("contract/src/index.ts", PACKAGES).href, []);
  expect(done.size).toBeGreaterThan(30);
});
