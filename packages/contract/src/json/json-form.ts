import { IndigoError, TextXmlWriter, XmlName } from "@indigojs/xml";
import { mapEach, SerializationError } from "../errors.ts";
import type { MessageFormat } from "../service/format.ts";
import { WriteContext } from "../types/references.ts";
import { MemberSpec, type StandardProperties, writeElement } from "../types/type.ts";
import { valueOfJson } from "./from-json.ts";
import { plainJson } from "./to-json.ts";

const ROOT = new XmlName("value");

/** A type checks a value while it writes it. */
function check(subject: MemberSpec | MessageFormat, value: unknown): void {
  if (!(subject instanceof MemberSpec)) {
    subject.toMessage(value).toString();
    return;
  }
  const { type, traits } = subject;
  const write = (item: unknown): void =>
    writeElement(new TextXmlWriter([]), ROOT, type.resolved, traits.nullable === true, item, new WriteContext());
  if (value === undefined && traits.optional) return;
  if (!traits.repeated) write(value);
  else if (Array.isArray(value)) mapEach(value, write);
  else throw new SerializationError("must be an array");
}

/**
 * Validates a value and converts it to a form that `JSON.stringify` can write without loss.
 *
 * @param subject A type, or an operation's `request` or `reply`.
 * @example
 * ```ts
 * toJson(Order, { Id: 7n, Placed: new Date(0) }); // { Id: "7", Placed: "1970-01-01T00:00:00Z" }
 * ```
 */
export function toJson<Out, In>(subject: MemberSpec<Out, In>, value: NoInfer<In>): unknown;
export function toJson(subject: MessageFormat, value: unknown): unknown;
export function toJson(subject: MemberSpec | MessageFormat, value: unknown): unknown {
  check(subject, value);
  // A value that is written has more forms than one that is read, such as a number for a long.
  return plainJson(valueOfJson(subject, value), () => {
    throw new SerializationError("holds a stream. Read it into a Uint8Array first");
  });
}

/**
 * Converts parsed JSON to a typed value. Throws a `SerializationError`, with the path, if it does not match the type.
 *
 * @example
 * ```ts
 * const order = fromJson(Order, await request.json());
 * ```
 */
export function fromJson<Out, In>(subject: MemberSpec<Out, In>, json: unknown): Out;
export function fromJson(subject: MessageFormat, json: unknown): unknown;
export function fromJson(subject: MemberSpec | MessageFormat, json: unknown): unknown {
  const value = valueOfJson(subject, json);
  check(subject, value);
  return value;
}

function standardOf(spec: MemberSpec): StandardProperties<unknown> {
  return {
    version: 1,
    vendor: "indigo",
    validate(json) {
      try {
        return { value: fromJson(spec, json) };
      } catch (thrown) {
        if (!(thrown instanceof IndigoError)) throw thrown;
        const steps = (thrown as SerializationError).path?.matchAll(/\[(\d+)\]|\["?(.*?)"?\]|([^.[]+)/g) ?? [];
        const path = Array.from(steps, ([, index, key, name]) => (index ? Number(index) : ((key ?? name) as string)));
        return { issues: [{ message: thrown.message, path }] };
      }
    },
  };
}

// It is added here since it needs every type, and each of those extends the class.
Object.defineProperty(MemberSpec.prototype, "~standard", {
  get(this: MemberSpec) {
    return standardOf(this);
  },
});
