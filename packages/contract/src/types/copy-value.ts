import { captureMessage, Message } from "@indigojs/core";
import { XmlElement } from "@indigojs/xml";
import { copyDate } from "./date-time.ts";

// Beyond this, encoding refuses the value anyway, with its path.
const MAX_DEPTH = 2000;

/**
 * Deep-copies an input or a result, for code that encodes it later. Shared references and cycles are preserved. Streams
 * and functions are not copied.
 */
export function copyValue<T>(value: T): T {
  return typeof value === "object" && value !== null ? (copyOf(value, new Map(), 0) as T) : value;
}

function copyOf(value: unknown, copies: Map<object, unknown>, depth: number): unknown {
  if (typeof value !== "object" || value === null || depth > MAX_DEPTH) return value;
  const known = copies.get(value);
  if (known) return known;
  const kept = <Copy>(copy: Copy): Copy => {
    copies.set(value, copy);
    return copy;
  };
  const inner = (part: unknown): unknown => copyOf(part, copies, depth + 1);
  if (Array.isArray(value)) {
    const copy = kept<unknown[]>([]);
    for (const item of value) copy.push(inner(item));
    return copy;
  }
  const prototype = Object.getPrototypeOf(value);
  if (prototype !== Object.prototype) {
    if (value instanceof Uint8Array) return kept(Uint8Array.prototype.slice.call(value));
    if (value instanceof Date) return kept(copyDate(value));
    if (value instanceof XmlElement) return kept(value.clone());
    if (value instanceof Message) return kept(captureMessage(value));
    if (value instanceof Map) {
      const copy = kept(new Map());
      for (const [key, item] of value) copy.set(inner(key), inner(item));
      return copy;
    }
    if (value instanceof Set) return kept(new Set(Array.from(value, inner)));
  }
  if (Symbol.asyncIterator in value || Symbol.iterator in value || value instanceof Blob) return value;
  const copy: Record<PropertyKey, unknown> = kept(
    prototype === Object.prototype ? { ...value } : Object.create(prototype),
  );
  if (prototype === Object.prototype) {
    for (const key of Reflect.ownKeys(copy)) if (typeof copy[key] === "object") copy[key] = inner(copy[key]);
    return copy;
  }
  for (const key of Reflect.ownKeys(value)) {
    const enumerable = Object.prototype.propertyIsEnumerable.call(value, key);
    Object.defineProperty(copy, key, { value: inner(Reflect.get(value, key)), enumerable, writable: true });
  }
  fixGetters(value, copy, inner);
  return copy;
}

/** A getter of a class may read private fields, which a copy lacks, so the copy gets its present value. */
function fixGetters(original: object, copy: object, inner: (part: unknown) => unknown): void {
  for (
    let level = Object.getPrototypeOf(original);
    level && level !== Object.prototype;
    level = Object.getPrototypeOf(level)
  ) {
    for (const [key, { get }] of Object.entries(Object.getOwnPropertyDescriptors(level))) {
      if (get === undefined || Object.hasOwn(copy, key)) continue;
      try {
        Object.defineProperty(copy, key, { value: inner(get.call(original)), writable: true });
      } catch (thrown) {
        // It matters only if the contract reads this member.
        Object.defineProperty(copy, key, {
          get() {
            throw thrown;
          },
        });
      }
    }
  }
}
