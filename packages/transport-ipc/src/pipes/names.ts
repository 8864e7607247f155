// WCF gives each pipe a random name, and publishes it in a section of shared memory that is named after the address.
import { createHash } from "node:crypto";
import { ConfigurationError } from "@indigojs/core";

/** A section holds a flag, padded to four bytes, and then the GUID. */
export const SECTION_SIZE = 20;

// .NET maps each UTF-16 unit to one other, so that ß stays as it is.
function upper(text: string): string {
  return text.replace(/./gs, (unit) => (unit.toUpperCase().length === 1 ? unit.toUpperCase() : unit));
}

/** The path by which listeners are told apart. */
export function pathOf(address: URL): string {
  if (address.hostname === "" || address.port !== "")
    throw new ConfigurationError(
      `The address ${address} needs a host and no port. Write it as net.pipe://localhost/orders.`,
    );
  let path = address.pathname;
  try {
    path = decodeURIComponent(path);
  } catch {
    // A stray percent sign stands for itself.
  }
  return upper(path.endsWith("/") ? path : `${path}/`);
}

/** The names of one listener's sections. A long one is hashed: by SHA-256 since .NET 4.7.1, and by SHA-1 before. */
export function sectionNames(scope: "Global" | "Local", host: string, path: string): string[] {
  const bytes = Buffer.from(`net.pipe://${upper(host)}${path}`);
  if (bytes.length < 128) return [`${scope}\\net.pipe:E${bytes.toString("base64")}`];
  return ["sha256", "sha1"].map((hash) => `${scope}\\net.pipe:H${createHash(hash).update(bytes).digest("base64")}`);
}

/**
 * Where a client looks, in WCF's order. A listener may have a base address above the endpoint's. `+` and `*` are the
 * strong and the weak wildcard for the host.
 */
export function sectionsFor(address: URL): string[] {
  const path = pathOf(address);
  const paths = Array.from(path.matchAll(/\//g), ({ index }) => path.slice(0, index + 1)).reverse();
  return ["+", address.hostname, "*"].flatMap((host) =>
    (["Global", "Local"] as const).flatMap((scope) => paths.flatMap((each) => sectionNames(scope, host, each))),
  );
}

/** The pipe of a GUID, whose first three fields are little-endian in memory. */
export function pipeName(guid: Buffer): string {
  const field = (start: number, end: number): Buffer => Buffer.from(guid.subarray(start, end));
  const fields = [field(0, 4).reverse(), field(4, 6).reverse(), field(6, 8).reverse(), field(8, 10), field(10, 16)];
  return `\\\\.\\pipe\\${fields.map((each) => each.toString("hex")).join("-")}`;
}
