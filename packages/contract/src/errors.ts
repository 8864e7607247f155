import { isSensitive } from "@indigojs/core/diagnostics";
import { IndigoError, LimitError, type QName, XmlError } from "@indigojs/xml";

/** A value that does not fit its contract, on the way out or in. */
export class SerializationError extends IndigoError {
  /** Where in the value, such as `order.Lines[2].Qty`. */
  readonly path: string;
  readonly problem: string;

  constructor(problem: string, path = "", options?: ErrorOptions) {
    super("SERIALIZATION_FAILED", path === "" ? `The value ${problem}.` : `${path} ${problem}.`, options);
    this.problem = problem;
    this.path = path;
  }
}

/** Puts a step in front of an error's path. Paths are built while an error unwinds, so success pays nothing. */
export function within(step: string | number, thrown: unknown): unknown {
  const head = typeof step === "number" ? `[${step}]` : step;
  if (thrown instanceof SerializationError) {
    const { path, problem, cause } = thrown;
    const rest = path.length > 200 ? `…${path.slice(-200)}` : path;
    return new SerializationError(
      problem,
      rest === "" || rest[0] === "[" ? head + rest : `${head}.${rest}`,
      cause ? { cause } : {},
    );
  }
  if (thrown instanceof XmlError && !(thrown instanceof LimitError)) {
    return new SerializationError(`is not valid XML. ${thrown.message.replace(/\.$/, "")}`, head, { cause: thrown });
  }
  return thrown;
}

// These say nothing of the value.
const HARMLESS_PROBLEM = /^(?:must be .*?(?=, but is )|is missing|is nil|is null|occurs twice)/s;

/** As {@link within}, for a member. The error for a sensitive one keeps nothing that could quote its value. */
export function withinMember({ key, name }: { readonly key: string; readonly name: QName }, thrown: unknown): unknown {
  const error = within(key, thrown);
  if (!isSensitive(name) || (error instanceof IndigoError && !(error instanceof SerializationError))) return error;
  const { problem = "", path = key } = error instanceof SerializationError ? error : {};
  const harmless = HARMLESS_PROBLEM.exec(problem)?.[0];
  if (harmless?.startsWith("is") && !path.includes("[")) return error;
  // A path holds the keys of maps.
  return new SerializationError(
    `${harmless ?? "does not fit its type"}. Its value is sensitive, and is not shown`,
    path.replace(/[[…].*/s, "").replace(/\.$/, ""),
  );
}

/** Describes a value briefly, for a message. */
export function show(value: unknown): string {
  if (typeof value === "string") return JSON.stringify(value.length > 60 ? `${value.slice(0, 60)}…` : value);
  if (typeof value === "bigint") return `${value}n`;
  if (typeof value === "function") return "a function";
  if (typeof value !== "object" || value === null) return String(value);
  if (Array.isArray(value)) return "an array";
  const name = Object.getPrototypeOf(value)?.constructor?.name;
  return name && name !== "Object" ? `an instance of ${name}` : "an object";
}

/** The error for a value of the wrong kind. */
export function mismatch(expected: string, value: unknown): SerializationError {
  return new SerializationError(`must be ${expected}, but is ${show(value)}`);
}

/** The error for `null` in a member that is not nullable. */
export function unexpectedNull(): SerializationError {
  return new SerializationError("is null, which its contract does not allow. Mark it .nullable() if it may be");
}
