// Code for the members of a data contract.
import type { XmlReader, XmlWriter } from "@indigojs/xml";
import { Code, canUnroll, literal, writing } from "./code.ts";
import type { Field } from "./field.ts";
import type { ReadContext, WriteContext } from "./references.ts";

type Value = Record<string, unknown>;

/** A sequence's usual case. It has the same results and errors as the loop. */
export interface Unrolled {
  /** Returns an object to read into, with the keys that are sure to come first. It then need not grow. */
  create(): Value;
  /** Writes every field, and checks the value's keys. */
  write(writer: XmlWriter, value: Readonly<Value>, context: WriteContext): void;
  /**
   * Reads fields for as long as they come in order, and returns the index after the last one that it has read.
   * Returns -1 when it is at the end tag and nothing is missing.
   */
  read(reader: XmlReader, into: Value, context: ReadContext): number;
}

/** Returns `undefined` for fields that it cannot serve. */
export function unroll(
  fields: readonly Field[],
  { parts = false, allowsType = false }: { parts?: boolean | undefined; allowsType?: boolean },
  checkKeys: (value: Readonly<Value>) => void,
): Unrolled | undefined {
  if (!canUnroll(fields)) return undefined;
  const code = new Code();
  const sure = fields.slice(0, [...fields.map((field) => field.optional), true].indexOf(true));
  const writes = fields.map(
    (field) => `
      member = value[${literal(field.key)}];
      ${field.omissible ? "if (member !== undefined)" : ""} {
        ${code.at(field)} surplus--; ${parts ? "context.reset();" : ""} ${code.write(field)}
      }`,
  );
  const reads = fields.map(
    (field, n) => `
      if (${code.isAt(field)}) {
        ${code.at(field)} ${code.read(field)} into[${literal(field.key)}] = member; next = ${n + 1}; ${code.next}
      } ${field.optional ? "" : "else return next;"}`,
  );
  return code.compileShared(`{
    create: () => ({ ${sure.map(({ key }) => `${literal(key)}: undefined`).join(", ")} }),
    write: ${writing(code, writes.join(""), checkKeys, allowsType)},
    read(reader, into, context) {
      let name, next = 0;
      ${code.guarded(code.next + reads.join(""))}
      return name === "" ? -1 : next;
    },
  }`);
}
