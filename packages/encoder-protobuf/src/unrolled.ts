// V8 cannot speed up a loop that reads properties by a variable key and calls many codecs from one place. So a record
// that is much used gets code of its own for its usual case: members in order, and none of them nil.
import type { Reader, Writer } from "protobufjs/minimal.js";
import type { Reading } from "./codec.ts";
import type { Numbered } from "./messages.ts";

/** `write` and `read` give the number of members that they have dealt with. The loop goes on from there. */
export interface Unrolled {
  /** An object to read into, with the keys that are sure to come first. It then need not grow. */
  create(): Record<string, unknown>;
  write(writer: Writer, value: Record<string, unknown>, depth: number): number;
  read(reader: Reader, value: Record<string, unknown>, reading: Reading): number;
}

// Larger functions are not optimized.
const MAX_MEMBERS = 64;

/** Gives `undefined` for members that it cannot serve, and where the process forbids code from strings. */
export function unroll(members: readonly Numbered[]): Unrolled | undefined {
  if (members.length > MAX_MEMBERS || members.some(({ field }) => field.key in Object.prototype)) return undefined;
  // Keys enter the code only as string literals.
  const each = (line: (key: string, tag: number, n: number) => string): string =>
    members.map(({ field, tag }, n) => line(JSON.stringify(field.key), tag, n)).join("\n");
  const sure = members.slice(0, [...members.map(({ field }) => field.optional), true].indexOf(true));
  const source = `
    ${each((_key, _tag, n) => `const codec${n} = members[${n}].codec;`)}
    return {
      create: () => ({ ${sure.map(({ field }) => `${JSON.stringify(field.key)}: undefined`).join(", ")} }),
      write(writer, value, depth) {
        let member;
        ${each(
          (key, tag, n) => `
            member = value[${key}];
            if (member === undefined || member === null) return ${n};
            codec${n}.write(writer.uint32(${tag}), member, depth);`,
        )}
        return ${members.length};
      },
      read(reader, value, reading) {
        let start;
        ${each(
          (key, tag, n) => `
            start = reader.pos;
            if (start >= reader.len || reader.uint32() !== ${tag}) { reader.pos = start; return ${n}; }
            value[${key}] = codec${n}.read(reader, reading);`,
        )}
        return ${members.length};
      },
    };`;
  try {
    return new Function("members", source)(members);
  } catch (thrown) {
    if (thrown instanceof EvalError) return undefined;
    throw thrown;
  }
}
