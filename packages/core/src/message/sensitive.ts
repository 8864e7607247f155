import type { QName } from "@indigojs/xml";

const SECRET =
  /^(?:\w*(?:pass(?:word|wd|phrase)|secret(?:_?key)?|(?:api|private)_?key|(?:access|auth|bearer|refresh|session)_?token)|pwd|authorization)$/i;

// A received message is logged before anyone knows its contract, so the names are kept for the whole process.
const namespacesByName = new Map<string, Set<string>>();

/** Redacts the content of every element or attribute with this name from this process's logs and errors. */
export function markSensitive({ localName, namespace }: QName): void {
  namespacesByName.set(localName, (namespacesByName.get(localName) ?? new Set<string>()).add(namespace));
}

/** Returns whether a name was passed to {@link markSensitive}, or is a common name for a secret, such as `password`. */
export function isSensitive({ localName, namespace }: QName): boolean {
  return namespacesByName.get(localName)?.has(namespace) || (localName.length < 64 && SECRET.test(localName));
}
