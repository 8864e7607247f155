import { readdir, readFile, stat } from "node:fs/promises";
import { isAbsolute, join, relative } from "node:path";
import { LimitError } from "@indigojs/xml";
import { MetadataError } from "../errors.ts";
import { type DocumentKind, sniff } from "./parse.ts";

/** A file of metadata in a folder. */
export interface Neighbour {
  readonly path: string;
  readonly kind: DocumentKind | undefined;
  readonly namespace: string | undefined;
}

/** A path as the user would write it. */
export function shownPath(path: string): string {
  const near = relative(process.cwd(), path);
  return near === "" || near.startsWith("..") || isAbsolute(near) ? path : near;
}

export async function readLocal(path: string, maxSize: number): Promise<Buffer> {
  try {
    const info = await stat(path);
    if (!info.isFile()) throw new Error("This is not a file.");
    if (info.size > maxSize) throw new LimitError("The document's size in bytes", "maxMessageSize", maxSize);
    return await readFile(path);
  } catch (cause) {
    const { code, message } = cause as NodeJS.ErrnoException;
    const problem = code === "ENOENT" ? "There is no such file." : message;
    throw new MetadataError("METADATA_UNAVAILABLE", { document: shownPath(path) }, problem, { cause });
  }
}

/** The WSDLs and schemas in a folder, by name. One that cannot be read has no kind. */
export async function listFolder(folder: string, maxSize: number): Promise<Neighbour[]> {
  const found: Neighbour[] = [];
  for (const name of (await readdir(folder).catch(() => [])).sort()) {
    if (!/\.(?:wsdl|xsd|xml)$/i.test(name)) continue;
    const path = join(folder, name);
    const head = await readLocal(path, maxSize).then(sniff, () => undefined);
    if (head || !/\.xml$/i.test(name)) found.push({ path, kind: head?.kind, namespace: head?.namespace });
  }
  return found;
}
