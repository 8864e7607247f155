import { existsSync, readdirSync, readFileSync } from "node:fs";
import { dirname, isAbsolute, join } from "node:path";
import { ConfigurationError, nearest } from "@indigojs/core";
import { decodeXmlText } from "@indigojs/xml";
import { scopesOf, sectionsIn } from "../guards/scopes.ts";
import { GUARD_SECTIONS } from "../guards/sections.ts";
import { parseJson } from "./json.ts";
import { ConfigNode } from "./node.ts";
import { warnOfSurroundings } from "./surroundings.ts";
import { parseXml } from "./xml.ts";

const SERVICE_MODEL = "system.serviceModel";
const MAX_SOURCES = 8;

/** A path as a Windows user wrote it, from a folder: with either slash, and in any case. */
export function findPath(folder: string, written: string): string {
  const path = written.replaceAll("\\", "/").replace(/^~\//, "");
  let found = isAbsolute(path) ? "" : folder;
  if (existsSync(join(found, path))) return join(found, path);
  for (const part of path.split("/")) {
    let names: string[] = [];
    try {
      names = readdirSync(found);
    } catch {
      // Whoever opens the path reports that it is not there.
    }
    found = join(
      found || "/",
      names.includes(part) ? part : (names.find((name) => name.toLowerCase() === part.toLowerCase()) ?? part),
    );
  }
  return found;
}

function decode(bytes: Buffer): { text: string; guessed: boolean } {
  try {
    return { text: decodeXmlText(bytes), guessed: false };
  } catch (thrown) {
    if (bytes.includes(0)) throw thrown;
    return { text: decodeXmlText(bytes, "windows-1252"), guessed: true };
  }
}

/** Editors save in a code page, whatever the declaration says. That does no harm to comments, but a value is in doubt. */
function doubtValues(node: ConfigNode): void {
  for (const [name, { raw, line }] of node.attributes) {
    if (/[^\0-\x7f]/.test(raw))
      node.report(
        "mistake",
        `${name} has characters that are not UTF-8. Save the file as UTF-8, or declare its encoding.`,
        { line },
      );
  }
  node.children.forEach(doubtValues);
}

function parseFile(file: string, content?: string): ConfigNode {
  let decoded: ReturnType<typeof decode>;
  try {
    decoded = content === undefined ? decode(readFileSync(file)) : { text: content, guessed: false };
  } catch (cause) {
    throw new ConfigurationError(`${file} cannot be read: ${(cause as Error).message}`, { cause });
  }
  // DOS ended files with Ctrl+Z, and some tools still do.
  const text = decoded.text.replace(/^\ufeff+/, "").replace(/\cZ\s*$/, "");
  const isJson = /\.json$/i.test(file) || /^\s*[{/]/.test(text);
  const root = isJson ? parseJson(text, file) : parseXml(text, file);
  if (decoded.guessed) doubtValues(root);
  return root;
}

function include(node: ConfigNode, depth: number): ConfigNode {
  const source = node.attributes.get("configSource");
  if (node.attributes.has("configProtectionProvider")) {
    const empty = new ConfigNode(node.name, node);
    empty.report(
      "mistake",
      `<${node.name}> is encrypted. Decrypt it with aspnet_regiis -pdf, and keep its secrets in variables.`,
    );
    return empty;
  }
  if (node.attributes.delete("configBuilders"))
    node.report("warning", `The configBuilders of <${node.name}> are .NET code, and do not run.`);
  node.attributes.delete("configSource");
  if (source?.raw.trim()) {
    try {
      if (depth >= MAX_SOURCES) throw new ConfigurationError("It leads round in a circle.");
      const root = parseFile(findPath(dirname(node.file), source.raw.trim()));
      if (root.name !== node.name)
        throw new ConfigurationError(`Its root is <${root.name}>, and must be <${node.name}>.`);
      if (node.children.length > 0) throw new ConfigurationError(`<${node.name}> must then be empty.`);
      return include(root, depth + 1);
    } catch (thrown) {
      node.report("mistake", `configSource="${source.raw}" cannot be used. ${(thrown as Error).message}`, source);
    }
  }
  node.children = node.children.map((child) => include(child, depth));
  return node;
}

/** The parts of a file that bear on services. */
interface Source {
  /** `<system.serviceModel>`, with all that `configSource` brings in. */
  readonly model: ConfigNode;
  /** `<system.diagnostics>`, where WCF's logs get their files. */
  readonly diagnostics: ConfigNode | undefined;
  /** The whole file, with what `configSource` brings into its guards. */
  readonly root: ConfigNode;
}

export function readSource(file: string, content: string | undefined): Source {
  const root = parseFile(file, content);
  if (root.name === SERVICE_MODEL)
    return { model: include(root, 0), diagnostics: undefined, root: new ConfigNode("configuration", root) };
  if (root.name !== "configuration")
    throw new ConfigurationError(
      `${file}:${root.line}: The root is <${root.name}>. It must be <configuration> or <${SERVICE_MODEL}>.`,
    );
  const isHere = (location: ConfigNode): boolean => ["", "."].includes(location.raw("path") ?? "");
  const sections = root.children.flatMap((child) =>
    child.name === "location" && isHere(child) ? child.children : child,
  );
  const models = sections
    .filter(({ name }) => name === SERVICE_MODEL || name === "system.messagebus")
    .map((each) => include(each, 0));
  const model = models[0] ?? new ConfigNode(SERVICE_MODEL, root);
  model.name = SERVICE_MODEL;
  for (const other of models.slice(1)) model.children.push(...other.children);
  model.children.push(...sections.filter(({ name }) => /^serviceEnvironments?$/.test(name)));
  for (const section of sections) {
    const { name } = section;
    if (name !== SERVICE_MODEL && nearest(name, [SERVICE_MODEL]))
      model.report("mistake", `There is no section <${name}>. Did you mean ${SERVICE_MODEL}?`, section);
    else if (name === "location" && section.named(SERVICE_MODEL).length > 0)
      model.report(
        "unsupported",
        `<location path="${section.raw("path")}"> has settings for one path, which are not read.`,
        section,
      );
  }
  if (models.length === 0 && model.children.length + model.problems.length === 0)
    model.report("warning", `The file has no <${SERVICE_MODEL}>.`);
  for (const path of GUARD_SECTIONS) {
    const [, above = "", name] = /^(.*)\/(.*)$/.exec(path) as string[];
    for (const parent of sectionsIn(scopesOf(root), above))
      parent.children = parent.children.map((child) =>
        name === "*" || child.name === name ? include(child, 0) : child,
      );
  }
  warnOfSurroundings(root, model);
  const diagnostics = sections.find(({ name }) => name === "system.diagnostics");
  return { model, root, diagnostics: diagnostics && include(diagnostics, 0) };
}
