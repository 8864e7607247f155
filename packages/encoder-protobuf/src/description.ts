import { ProtocolError } from "@indigojs/core";

/** An XML name. A member's leaves the namespace out when it is that of its message. */
export type Name = readonly [localName: string, namespace?: string];

/** A scalar's kind, or the index of a shape. */
export type Ref = string | number;

/** A field of a message. */
export type Slot = readonly [number: number, type: Ref, ...name: Name];

/** A protobuf message. A list's one slot is repeated, and a map is a list of records. */
export type Shape = readonly [kind: "record" | "list", name: Name, slots: readonly Slot[], derived?: readonly Slot[]];

/**
 * What a sender says of a body, as JSON. It lets the receiver check that both sides mean the same, and turn the body
 * into XML without a contract. The first shape is the body; its name is empty when no element wraps the parts.
 */
export type Description = readonly Shape[];

/** The field that names a nil member by its number, or a nil item by its index. */
export const NIL_FIELD = 2046;
/** The field that holds a value of a derived contract, in place of all others. */
export const DERIVED_FIELD = 2047;

const FIRST_DEFAULT = 20_000;
const MAX_DESCRIPTION = 1024 * 1024;
const MAX_NAME = 2048;
// A namespace is written once, and counts for each member that has it.
const MAX_NAMES = 8 * MAX_DESCRIPTION;

/** The number of a member that has none fixed. It comes from the name (FNV-1a), so other members cannot shift it. */
export function defaultNumber(name: string): number {
  let hash = 0x811c9dc5;
  for (const byte of Buffer.from(name)) hash = Math.imul(hash ^ byte, 0x01000193);
  return FIRST_DEFAULT + ((hash >>> 0) % (2 ** 25 - FIRST_DEFAULT));
}

/** Whether a member may have this number. Protobuf keeps 19,000 to 19,999 for itself. */
export function isFieldNumber(number: number): boolean {
  const reserved = number === NIL_FIELD || number === DERIVED_FIELD || (number >= 19_000 && number < FIRST_DEFAULT);
  return Number.isInteger(number) && number >= 1 && number < 2 ** 29 && !reserved;
}

export function malformed(problem: string, cause?: unknown): ProtocolError {
  return new ProtocolError(`The protobuf message is not well formed: ${problem}.`, cause ? { cause } : undefined);
}

/** Reads a peer's description, and checks its form. */
export function parseDescription(text: string): Description {
  if (text.length > MAX_DESCRIPTION) throw malformed(`its schema is longer than ${MAX_DESCRIPTION} characters`);
  let shapes: Description;
  try {
    shapes = JSON.parse(text);
  } catch (cause) {
    throw malformed("its schema is not JSON", cause);
  }
  const isName = (name: readonly unknown[]): boolean =>
    Array.isArray(name) && typeof name[0] === "string" && typeof (name[1] ?? "") === "string";
  const areSlots = (slots: readonly Slot[]): boolean =>
    Array.isArray(slots) &&
    slots.every(
      (slot) =>
        Array.isArray(slot) &&
        isFieldNumber(slot[0]) &&
        (typeof slot[1] === "string" || (Number.isInteger(slot[1]) && slot[1] > 0 && slot[1] < shapes.length)) &&
        isName(slot.slice(2)),
    );
  const isShape = (shape: Shape): boolean =>
    Array.isArray(shape) &&
    isName(shape[1]) &&
    areSlots(shape[2]) &&
    areSlots(shape[3] ?? []) &&
    (shape[0] === "record" || (shape[0] === "list" && shape[2].length === 1));
  if (!Array.isArray(shapes) || !shapes.every(isShape) || shapes[0]?.[0] !== "record")
    throw malformed("its schema has an unknown form");
  const lengths = shapes.flatMap(nameLengths);
  if (lengths.some((length) => length > MAX_NAME) || lengths.reduce((a, b) => a + b) > MAX_NAMES)
    throw malformed("the names in its schema are too long");
  return shapes;
}

/** The length of a shape's name and of each of its slots', with their namespaces. */
export function nameLengths([, [name, own = ""], slots, derived = []]: Shape): number[] {
  return [
    name.length + own.length,
    ...[...slots, ...derived].map(([, , localName, namespace = own]) => localName.length + namespace.length),
  ];
}
