import { isUtf8 } from "node:buffer";
import { type Dirent, existsSync, readdirSync, readFileSync, statSync } from "node:fs";
import { basename, dirname, isAbsolute, join, relative } from "node:path";
import { MetadataError } from "@indigojs/metadata";
import { decodeXmlText } from "@indigojs/xml";
import { locating } from "./model.ts";

// What builds and tools leave in a project's folder.
const SKIPPED = /^(?:bin|obj|node_modules|\..*)$/i;

/** A path as the user would write it. */
export function shown(path: string): string {
  const near = relative(process.cwd(), path);
  return near === "" || near.startsWith("..") || isAbsolute(near) ? path : near;
}

export function readBytes(path: string, maxSize: number): Buffer {
  const refuse = (problem: string, cause?: unknown) =>
    new MetadataError("METADATA_UNAVAILABLE", { document: shown(path) }, problem, { cause });
  try {
    const info = statSync(path);
    if (!info.isFile()) throw refuse("This is not a file.");
    if (info.size > maxSize)
      throw refuse(
        `The file has ${info.size} bytes, and the limit is ${maxSize}. Raise maxSize (--max-size) to read it.`,
      );
    return readFileSync(path);
  } catch (cause) {
    if (cause instanceof MetadataError) throw cause;
    const { code, message } = cause as NodeJS.ErrnoException;
    throw refuse(code === "ENOENT" ? "There is no such file." : message, cause);
  }
}

/** A file's text. As for the C# compiler, what has no byte-order mark and is not UTF-8 is in Windows's code page. */
export function readText(path: string, maxSize: number): string {
  const bytes = readBytes(path, maxSize);
  return locating({ document: shown(path) }, () => decodeXmlText(bytes, isUtf8(bytes) ? "utf-8" : "windows-1252"));
}

function entriesOf(folder: string): Dirent[] {
  try {
    return readdirSync(folder, { withFileTypes: true }).sort((a, b) => (a.name < b.name ? -1 : 1));
  } catch (cause) {
    throw new MetadataError("METADATA_UNAVAILABLE", { document: shown(folder) }, (cause as Error).message, { cause });
  }
}

export const isFolder = (path: string): boolean => existsSync(path) && statSync(path).isDirectory();

/** The files in a folder, and with `deep` in the folders below it. */
export function filesIn(folder: string, deep: boolean): string[] {
  return entriesOf(folder).flatMap((entry) => {
    const path = join(folder, entry.name);
    if (!entry.isDirectory()) return path;
    return deep && !SKIPPED.test(entry.name) ? filesIn(path, true) : [];
  });
}

/** The path that exists and is this one but for case, since projects are written on Windows. */
export function existing(path: string): string | undefined {
  if (existsSync(path)) return path;
  const folder = dirname(path) === path ? undefined : existing(dirname(path));
  const name =
    folder &&
    isFolder(folder) &&
    entriesOf(folder).find((entry) => entry.name.toLowerCase() === basename(path).toLowerCase())?.name;
  return name ? join(folder, name) : undefined;
}
