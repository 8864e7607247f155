// The rule that holds the design up: no element knows another.
import { readdirSync, readFileSync } from "node:fs";
import { isBuiltin } from "node:module";
import { expect, it } from "vitest";

const PACKAGES = new URL("../../", import.meta.url);
const FOUNDATION = ["xml", "core", "x509"];
const MODELS = ["service-model", "ports", "routing", "eventing"];
const PROTOCOLS = ["one-way", "duplex", "reliable-session", "security", "security-windows", "transactions", "logging"];

function mayImport(name, file) {
  if (name === "xml") return [];
  if (name === "core") return ["xml"];
  if (name === "transport-http" || name === "transport-websocket") return [...FOUNDATION, "http-server"];
  if (name === "encoder-protobuf") return [...FOUNDATION, "contract"];
  if (
    /^(transport|encoder)-/.test(name) ||
    [...PROTOCOLS, "x509", "contract", "conformance", "http-server"].includes(name)
  )
    return FOUNDATION;
  if (name.startsWith("store-")) return [...FOUNDATION, "reliable-session"];
  // Only a preset's own subpath brings in elements.
  if (name === "bindings")
    return /-(http|tcp|queue)\.ts$/.test(file)
      ? ["core", ...all.filter((other) => /^(transport|encoder)-/.test(other)), ...PROTOCOLS]
      : ["core"];
  if (MODELS.includes(name)) return [...FOUNDATION, "contract", "bindings"];
  if (["metadata", "config", "hosting", "telemetry"].includes(name)) return all;
  if (name === "indigojs") return [...all, "cli"];
  throw new Error(`The package ${name} has no place in the layers. Give it one here and in docs/architecture.md.`);
}

const all = readdirSync(PACKAGES);
const read = (path) => readFileSync(new URL(path, PACKAGES), "utf8");

it.each(all)("%s imports only what its layer may, and depends on just what it imports", (name) => {
  const files = readdirSync(new URL(`${name}/src`, PACKAGES), { recursive: true }).filter((file) =>
    /(?<!\.test|\.fixture)\.ts$/.test(file),
  );
  const used = new Set();
  for (const file of files) {
    for (const [, from, dynamic] of read(`${name}/src/${file}`).matchAll(
      /^(?:(?:import|export) [^"\n]*|\} )from "([^".][^"]*)";$|\bimport\("([^".][^"]*)"\)/gm,
    )) {
      const dependency = /^(@[^/]+\/)?[^/]+/.exec(from ?? dynamic)[0];
      if (!isBuiltin(dependency)) used.add(dependency);
      if (dependency.startsWith("@indigojs/"))
        expect(mayImport(name, file), `${name}/src/${file}`).toContain(dependency.slice("@indigojs/".length));
    }
  }
  const { dependencies, peerDependencies } = JSON.parse(read(`${name}/package.json`));
  expect([...used].sort()).toEqual(
    Object.keys({ ...dependencies, ...peerDependencies })
      .filter((key) => !key.startsWith("@types/"))
      .sort(),
  );
});
