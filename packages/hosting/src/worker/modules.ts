import { pathToFileURL } from "node:url";
import type { ConfiguredHostOptions } from "@indigojs/config";
import { ConfigurationError } from "@indigojs/core";
import type { Service } from "@indigojs/service-model";
import { type SiteService, shortName } from "./site.ts";

type Exports = Record<string, unknown>;

const isService = (value: unknown): value is Service =>
  Array.isArray((value as Service | undefined)?.contracts) && typeof (value as Service).create === "function";

let loadTypeScript: Promise<(path: string) => Promise<Exports>> | undefined;

async function importFile(path: string): Promise<Exports> {
  if (!path.endsWith("ts")) return import(pathToFileURL(path).href);
  loadTypeScript ??= import("jiti").then(({ createJiti }) => {
    const jiti = createJiti(import.meta.url, { interopDefault: false });
    return (file) => jiti.import<Exports>(file);
  });
  return (await loadTypeScript)(path);
}

/** Runs a service's modules. Each exports what `implement()` gave, and may export the host's `options`. */
export async function importService({
  modules,
}: SiteService): Promise<{ services: Service[]; options: ConfiguredHostOptions }> {
  const services: Service[] = [];
  const options: ConfiguredHostOptions = {};
  for (const { type, path } of modules) {
    const loaded = await importFile(path);
    // CommonJS gives all that it exports as the default.
    const exports = isService(loaded.default) ? loaded : { ...(loaded.default as Exports), ...loaded };
    const name = shortName(type);
    const all = Object.entries(exports).filter(([, value]) => isService(value));
    const [, service] =
      all.find(([key]) => key.toLowerCase() === name.toLowerCase()) ??
      all.find(([key]) => key === "default" || all.length === 1) ??
      [];
    if (!isService(service))
      throw new ConfigurationError(
        `${path} must export the result of implement(), as ${name} or as its default export.`,
      );
    services.push(service);
    Object.assign(options, exports.options);
  }
  return { services, options };
}
