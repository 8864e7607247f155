import { readFile } from "node:fs/promises";
import { basename, dirname, join, resolve } from "node:path";
import {
  type Configuration,
  type ConfiguredAddress,
  checkConfig,
  loadConfig,
  readFactory,
  type ServiceChoice,
  type WebKind,
} from "@indigojs/config";
import { ConfigurationError } from "@indigojs/core";
import { decodeXmlText } from "@indigojs/xml";
import { deployedFiles } from "../files.ts";
import type { Assignment } from "../protocol.ts";

/** A service of the folder. None of its code has run. */
export interface SiteService {
  /** That of its `.svc` file, or else the configuration's. */
  readonly name: string;
  readonly choice: ServiceChoice;
  readonly isRouter: boolean;
  readonly modules: readonly { readonly type: string; readonly path: string }[];
  readonly addresses: readonly ConfiguredAddress[];
}

interface Found {
  readonly name: string;
  readonly entry: string;
  /** Where it lies below the host's base addresses, unless it has addresses of its own. */
  readonly path: string | undefined;
  /** Whether the path is that of a `.svc` file or an activation. */
  readonly layInIis?: true;
  readonly kind?: WebKind | undefined;
  readonly sources: readonly { readonly type: string; readonly module: string | undefined }[];
}

const CODE = /(?<!\.d|\.test)\.[cm]?[jt]s$/;

export const shortName = (type: string): string => type.split(/[.+]/).at(-1) ?? type;

async function readText(folder: string, path: string): Promise<string> {
  const bytes = await readFile(join(folder, path));
  return bytes.includes(0) ? decodeXmlText(bytes) : bytes.toString();
}

async function readDirective(folder: string, path: string): Promise<Found> {
  const text = (await readText(folder, path)).replace(/<%--.*?--%>/gs, "");
  const directive = /<%\s*@\s*Service(?:Host)?\b(.*?)%>/is.exec(text)?.[1] ?? "";
  const pairs = [...directive.matchAll(/(\w+)\s*=\s*(?:"([^"]*)"|'([^']*)'|(\S+))/g)];
  const attributes = new Map(
    pairs.map(([, name = "", ...values]) => [name.toLowerCase(), values.find(Boolean)?.trim() ?? ""]),
  );
  const type = (attributes.get("service") ?? attributes.get("class"))?.split(",")[0]?.trim();
  if (!type) throw new ConfigurationError(`${path} names no service. Write <%@ ServiceHost Service="Name" %> in it.`);
  const written = (attributes.get("module") ?? attributes.get("codebehind") ?? "").replaceAll("\\", "/");
  const module = CODE.test(written)
    ? resolve(folder, written.startsWith("~/") ? "" : dirname(path), written.replace(/^~\//, ""))
    : undefined;
  const factory = readFactory(attributes.get("factory"));
  if (!factory && !module)
    throw new ConfigurationError(
      `The Factory of ${path} is .NET code, which Indigo cannot run. Name a Module instead.`,
    );
  return { name: path, entry: type, path, layInIis: true, kind: factory?.kind, sources: [{ type, module }] };
}

/** The file that is named after a type, or after its `.svc` file, whatever the case and the dashes. */
function moduleOf(type: string, { path = "", name }: Found, files: readonly string[]): string {
  const plain = (text: string): string => text.toLowerCase().replace(/\.svc$|[-_]/g, "");
  const code = files.filter((file) => CODE.test(file));
  for (const wanted of [type, shortName(type), basename(path)].map(plain)) {
    const found = code.filter((file) => plain(basename(file).replace(CODE, "")) === wanted);
    // What has been compiled goes before its source.
    const best = found.find((file) => file.endsWith("js")) ?? found[0];
    if (best) return best;
  }
  throw new ConfigurationError(
    `The code of ${name} was not found. Put it in ${shortName(type)}.js or .ts, or name its file with the attribute module.`,
  );
}

function configIn(folder: string, files: readonly string[]): string | undefined {
  for (const pattern of [/^indigo\.json$/i, /^web\.config$/i, /^app\.config$/i, /^[^/]+\.(?:exe|dll)\.config$/i]) {
    const found = files.find((file) => pattern.test(file));
    if (found) return join(folder, found);
  }
  return undefined;
}

/** A service would open without the security that its own folder's file has for it. */
async function checkNested(
  { folder, handledElsewhere }: Assignment,
  file: string,
  found: readonly Found[],
): Promise<void> {
  const below = found.find(({ path }) => path?.toLowerCase().startsWith(`${dirname(file).toLowerCase()}/`));
  if (below === undefined) return;
  if (/<system\.serviceModel\b/.test((await readText(folder, file)).replace(/<!--.*?-->/gs, "")))
    throw new ConfigurationError(
      `${file} has settings for ${below.name}, which are not read. Move them to the file of ${folder}.`,
    );
  if ((await checkConfig(join(folder, file), { handledElsewhere })).guarded)
    throw new ConfigurationError(
      `${file} guards ${below.name}, and is not read. Move its guards to <location path="${dirname(file)}"> in the file of ${folder}.`,
    );
}

/** Finds the services that the configuration and the `.svc` files name, and where each is to listen. */
export async function readSite(
  assignment: Assignment,
): Promise<{ config: Configuration; services: SiteService[]; warnings: string[] }> {
  const { folder, baseAddresses, environment, skipUnsupported, handledElsewhere } = assignment;
  const files = await deployedFiles(folder);
  const file = assignment.config ?? configIn(folder, files);
  const config = await loadConfig(file ?? join(folder, "indigo.json"), {
    content: file ? undefined : "{}",
    onWarning: () => undefined,
    handledElsewhere,
  });
  const found = await Promise.all(
    files.filter((path) => /\.svc$/i.test(path)).map((path) => readDirective(folder, path)),
  );
  for (const { kind, name, path, sources } of config.services)
    if (kind === "activation") found.push({ name: path ?? name, entry: name, path, layInIis: true, sources });
  const activated = found.map(({ entry }) => shortName(entry));
  for (const { kind, name, hasAddress, sources } of config.services) {
    if (
      kind === "environment"
        ? name !== environment || sources.length === 0
        : kind === "activation" || activated.includes(shortName(name))
    )
      continue;
    found.push({ name, entry: name, path: hasAddress ? undefined : shortName(name), sources });
  }
  if (found.length === 0)
    throw new ConfigurationError(
      `${folder} has no service. Add a .svc file, or a <service> to its web.config, app.config or indigo.json.`,
    );
  const nested = files.filter((path) => /\/web\.config$/i.test(path) && join(folder, path) !== file);
  const passedOver = files.find((path) => /^web\.config$/i.test(path) && join(folder, path) !== file);
  if (passedOver && (await checkConfig(join(folder, passedOver), { handledElsewhere })).guarded)
    throw new ConfigurationError(
      `${passedOver} has guards, and ${file} is read instead. Use it as the configuration, or name its guards in handledElsewhere.`,
    );
  for (const path of nested) await checkNested(assignment, path, found);
  const services: SiteService[] = [];
  for (const service of found) {
    const { name, entry, path, sources } = service;
    const configured = config.services.find((each) => each.kind !== "activation" && each.name === entry);
    const isRouter = configured?.kind === "router";
    const bases =
      path === undefined
        ? []
        : baseAddresses.map(
            (base) => `${base.replace(/\/$/, "")}/${path.split("/").map(encodeURIComponent).join("/")}`,
          );
    const choice = {
      name: entry,
      baseAddresses: bases,
      skipUnsupported,
      path: service.layInIis && path,
      kind: service.kind,
    };
    const addresses = await config.addressesOf(choice);
    const modules = (isRouter ? [] : sources).map(({ type, module }) => ({
      type,
      path:
        module ??
        configured?.sources.find((each) => each.type === type)?.module ??
        join(folder, moduleOf(type, service, files)),
    }));
    services.push({ name, choice, isRouter, modules, addresses });
  }
  const unread = nested.map((path) => `${path} is not read. Only the folder's own file is.`);
  return { config, services, warnings: [...config.warnings, ...unread] };
}
