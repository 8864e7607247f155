import { unescape as unescapePercents } from "node:querystring";
import type { ConfigNode } from "../file/node.ts";

/** The whole site, or one `<location>` of it. */
export interface Scope {
  readonly node: ConfigNode;
  /** The parts of its path, in lower case. The whole site has none. */
  readonly path: readonly string[];
}

/** Where an endpoint lies. */
export interface Position {
  /** Its address, which may be relative. */
  readonly address: string;
  /** Its path within the IIS application, when that is known. */
  readonly path: string | undefined;
}

/** An address without its scheme and host. */
export const pathIn = (address: string): string => address.replace(/^[^/]*\/\/[^/]*/, "");

export function segmentsOf(path: string): string[] {
  return unescapePercents(path)
    .toLowerCase()
    .split(/[\\/]/)
    .map((part) => part.trim())
    .filter((part) => !["", ".", "~"].includes(part));
}

/** From the whole site down to the deepest location. */
export function scopesOf(root: ConfigNode): Scope[] {
  const locations = root.named("location").map((node) => ({ node, path: segmentsOf(node.raw("path") ?? "") }));
  return [{ node: root, path: [] }, ...locations].sort((a, b) => a.path.length - b.path.length);
}

/** The elements at a path such as `system.web/authorization`, in each of the scopes. */
export function sectionsIn(scopes: readonly Scope[], path: string): ConfigNode[] {
  const below = (nodes: ConfigNode[], name: string): ConfigNode[] =>
    nodes.flatMap((node) => (name === "*" ? node.children : node.named(name)));
  return path.split("/").reduce(
    below,
    scopes.map(({ node }) => node),
  );
}

/** Whether a scope covers an endpoint, or `undefined` when its position does not tell. */
export function covers({ path: location }: Scope, { address, path }: Position): boolean | undefined {
  const parts = segmentsOf(path ?? pathIn(address));
  if (location.every((part, index) => part === parts[index])) return true;
  if (path !== undefined) return false;
  const isOtherFile = /\.(?:aspx?|ashx|asmx|axd|html?|js|css|ico|txt|xml|json|config)$/.test(location.at(-1) as string);
  return isOtherFile || parts.some((part) => part.endsWith(".svc")) ? false : undefined;
}

/** Whether a scope may be about some of the paths below an endpoint. */
export function liesBelow({ path: location }: Scope, { address, path }: Position): boolean {
  const parts = segmentsOf(path ?? pathIn(address));
  // Where the application begins in an address is not known.
  const tails = path === undefined && parts.length > 0 ? parts.map((_, index) => parts.slice(index)) : [parts];
  return tails.some((tail) => location.length > tail.length && tail.every((part, index) => part === location[index]));
}

export function isSet(node: ConfigNode | undefined, name: string, value: boolean): boolean {
  return node?.raw(name)?.toLowerCase() === `${value}`;
}

/** The values of an attribute that holds a list, in lower case. */
export function listIn(node: ConfigNode, name: string): string[] {
  return (node.raw(name) ?? "")
    .toLowerCase()
    .split(",")
    .map((each) => each.trim())
    .filter(Boolean);
}
