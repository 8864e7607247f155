import { isSensitive } from "@indigojs/core/diagnostics";
import { IndigoError, LimitError, type QName, XmlError } from "@indigojs/xml";

/** Thrown when a value does not match its contract, during serialization or deserialization. */
export class SerializationError extends IndigoError {
  /** The location in the value, such as `order.Lines[2].Qty`. */
  readonly path: string;
  readonly problem: string;

  constructor(problem: string, path = "", options?: ErrorOptions) {
    super("SERIALIZATION_FAILED", path === "" ? `The value ${problem}.` : `${path} ${problem}.`, options);
    this.problem = problem;
    this.path = path;
  }
}

/** Prepends a step to an error's path. Paths are built as an error propagates, so they cost nothing on success. */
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

/** Runs a function, and prepends a step to the path of any error that it throws. */
export function at<T>(step: string | number, work: () => T): T {
  try {
    return work();
  } catch (thrown) {
    throw within(step, thrown);
  }
}

/** Converts each item, and prepends the item's index to the path of any error. */
export function mapEach<From, To>(items: readonly From[], convert: (item: From) => To): To[] {
  return Array.from(items, (item, index) => {
    try {
      return convert(item);
    } catch (thrown) {
      throw within(index, thrown);
    }
  });
}

// These say nothing of the value.
const HARMLESS_PROBLEM = /^(?:must be .*?(?=, but is )|is missing|is nil|is null|occurs twice)/s;

/** Like {@link within}, for a member. If the member is sensitive, anything that could quote its value is removed. */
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

/** Creates the error for a value of the wrong type. */
export function mismatch(expected: string, value: unknown): SerializationError {
  return new SerializationError(`must be ${expected}, but is ${show(value)}`);
}

/** Creates the error for `null` in a member that is not nullable. */
export function unexpectedNull(): SerializationError {
  return new SerializationError("is null, which its contract does not allow. Mark it .nullable() if it may be");
}
