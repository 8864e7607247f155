// JSON text, read so that no digit of a long or a decimal is lost.
import { randomUUID } from "node:crypto";
import { LimitError } from "@indigojs/xml";
import { SerializationError } from "../errors.ts";

/** A JSON number whose text JavaScript would not preserve, such as `9007199254740993` or `1.50`. */
export class JsonNumber {
  readonly text: string;

  constructor(text: string) {
    this.text = text;
  }
}

/** The default limit on JSON nesting depth. */
const MAX_JSON_DEPTH = 256;

const TOKENS = /"[^"\\]*(?:\\.[^"\\]*)*"|-?\d[\d.eE+-]*|[[\]{}]/g;
// No input can have this key.
const MARK = randomUUID();

/**
 * Like `JSON.parse`, but a number that would lose digits becomes a {@link JsonNumber}. Errors never quote the input.
 */
export function parseJson(text: string, maxDepth: number = MAX_JSON_DEPTH): unknown {
  let value: unknown;
  try {
    value = JSON.parse(text);
  } catch (thrown) {
    // V8 quotes the text around the fault, which may be a secret.
    const problem = (thrown as Error).message.replace(/, (?:\.\.\.)?".*is not valid JSON$/s, "");
    throw new SerializationError(`is not valid JSON: ${problem}`, "The input");
  }
  let depth = 0;
  const marked = text.replace(TOKENS, (token) => {
    if (token === "]" || token === "}") depth--;
    else if (token === "[" || token === "{") {
      if (++depth > maxDepth) throw new LimitError("The depth of the JSON", "maxDepth", maxDepth);
    } else if (token[0] !== '"' && !isExact(token)) return `{"${MARK}":"${token}"}`;
    return token;
  });
  return marked.length === text.length
    ? value
    : JSON.parse(marked, (_key, each) => (each?.[MARK] ? new JsonNumber(each[MARK]) : each));
}

function isExact(token: string): boolean {
  const number = Number(token);
  return `${number}` === token && Math.abs(number) <= Number.MAX_SAFE_INTEGER;
}

/** A JSON object. */
export type JsonObject = Record<string, unknown>;

export function isJsonObject(value: unknown): value is JsonObject {
  const prototype = typeof value === "object" && value !== null ? Object.getPrototypeOf(value) : undefined;
  return prototype === null || prototype === Object.prototype;
}
