import type { QName } from "@indigojs/xml";

// A received message is logged before anyone knows its contract, so the names are kept for the whole process.
const namespacesByName = new Map<string, Set<string>>();

/** Keeps the content of every element or attribute with this name out of this process's logs. */
export function markSensitive({ localName, namespace }: QName): void {
  namespacesByName.set(localName, (namespacesByName.get(localName) ?? new Set<string>()).add(namespace));
}

/** Whether a name has been given to {@link markSensitive}. */
export function isSensitive({ localName, namespace }: QName): boolean {
  return namespacesByName.get(localName)?.has(namespace) ?? false;
}
