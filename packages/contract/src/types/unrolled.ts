// A loop over fields reads and writes properties by a variable key, and calls many types from one place. V8 can speed
// up neither. So a sequence that is much used gets code of its own, with one statement for each field.
import type { XmlReader, XmlWriter } from "@indigojs/xml";
import { withinMember } from "../errors.ts";
import type { Field } from "./field.ts";
import type { ReadContext, WriteContext } from "./references.ts";
import { readValue, writeElement } from "./type.ts";

/** A sequence's usual case. It gives the same results and errors as the loop. */
export interface Unrolled {
  /** An object to read into, with the keys that are sure to come first. It then need not grow. */
  create(): Record<string, unknown>;
  /** Writes every field, and checks the value's keys where they may be wrong. */
  write(writer: XmlWriter, value: Readonly<Record<string, unknown>>, context: WriteContext): void;
  /** Reads fields for as long as they come in order, and gives the index of the first that it has not passed. */
  read(reader: XmlReader, into: Record<string, unknown>, context: ReadContext): number;
}

// Larger functions are not optimized.
const MAX_FIELDS = 64;
// Names enter the code only as string literals.
const literal = JSON.stringify;

function writing({ key, nullable, omissible }: Field, n: number, parts: boolean): string {
  return `
    key = ${literal(key)}; member = value[${literal(key)}];
    if (${omissible ? "member !== undefined" : "true"}) {
      surplus--; ${parts ? "context.reset();" : ""}
      if (member === undefined || member === null || context.encoded) writeElement(writer, name${n}, type${n}, ${nullable}, member, context);
      else { writer.startElement(type${n}.elementName(name${n})); type${n}.writeContent(writer, member, context); writer.endElement(); }
    }`;
}

function reading({ key, name, nullable }: Field, n: number): string {
  return `
    if (!reader.moveToElement() || reader.localName !== ${literal(name.localName)} || reader.namespace !== ${literal(name.namespace)}) return ${n};
    key = ${literal(key)};
    if (reader.attributes.length > 0) member = readValue(reader, type${n}, ${nullable}, context);
    else {
      member = type${n}.readContent(reader, context);
      context.weight += typeof member === "string" || (typeof member === "object" && member instanceof Uint8Array) ? 1 + (member.length >> 5) : 1;
    }
    into[${literal(key)}] = member;`;
}

/** Gives `undefined` for fields that it cannot serve, and where the process forbids code from strings. */
export function unroll(
  fields: readonly Field[],
  parts: boolean,
  checkKeys: (value: Readonly<Record<string, unknown>>) => void,
): Unrolled | undefined {
  if (fields.length > MAX_FIELDS || fields.some(({ key }) => key in Object.prototype)) return undefined;
  const sure = fields.slice(0, [...fields.map((field) => field.optional), true].indexOf(true));
  const source = `
    ${fields.map((_, n) => `const name${n} = fields[${n}].name, type${n} = fields[${n}].type;`).join("\n")}
    return {
      create: () => ({ ${sure.map(({ key }) => `${literal(key)}: undefined`).join(", ")} }),
      write(writer, value, context) {
        let key, member, surplus = 0;
        for (const _ in value) surplus++;
        try {${fields.map((field, n) => writing(field, n, parts)).join("")}
        } catch (thrown) {
          if (member === undefined) checkKeys(value);
          throw within(key, thrown);
        }
        if (surplus !== 0 || Object.getPrototypeOf(value) !== Object.prototype) checkKeys(value);
      },
      read(reader, into, context) {
        let key, member;
        try {${fields.map(reading).join("\nkey = undefined;")}
        } catch (thrown) {
          throw key === undefined ? thrown : within(key, thrown);
        }
        return ${fields.length};
      },
    };`;
  const within = (key: string, thrown: unknown): unknown =>
    withinMember(fields.find((field) => field.key === key) as Field, thrown);
  const scope = { fields, checkKeys, within, readValue, writeElement };
  try {
    return new Function(...Object.keys(scope), source)(...Object.values(scope));
  } catch (thrown) {
    if (thrown instanceof EvalError) return undefined;
    throw thrown;
  }
}
