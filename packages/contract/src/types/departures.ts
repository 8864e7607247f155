import type { Deviation } from "@indigojs/core";
import { formatName, type QName } from "@indigojs/xml";
import { SerializationError } from "../errors.ts";

/** How a client treats a reply that deviates from its contract. */
export interface ReplyPolicy {
  /**
   * `"typed"` tolerates deviations that still fit the contract's types, `"lenient"` also those that do not, and
   * `"strict"` none.
   */
  readonly mode: "strict" | "typed" | "lenient";
  /** Called for each deviation, after the reply has been read. */
  report(deviation: Deviation): void;
}

/** Stands for a simple value that was sent without content. */
export const NO_VALUE: unique symbol = Symbol("no value");

const ADVICE =
  "To accept such replies, generate the contract with indigo generate --lenient, or give a hand-written one lenient: true";
const MAX_FOUND = 1000;

/** Collects the deviations found while reading one reply. They never quote a value, because it may be sensitive. */
export class Departures {
  /** The path of the value that is being read. */
  readonly path: string[] = [];
  /** Counts the values that were read completely, and the objects that had no known child element. */
  values = 0;
  strangers = 0;
  readonly #policy: ReplyPolicy;
  readonly #found = new Map<string, string>();
  #firstStranger: SerializationError | undefined;

  constructor(policy: ReplyPolicy) {
    this.#policy = policy;
  }

  get isLenient(): boolean {
    return this.#policy.mode === "lenient";
  }

  /** Runs `read` with a step appended to the path. The step for a list item is `[]`. */
  within<T>(step: string, read: () => T): T {
    this.path.push(step);
    try {
      return read();
    } finally {
      this.path.pop();
    }
  }

  /** Records a deviation whose value still fits the type. */
  note(problem: string, key = ""): void {
    if (this.#policy.mode === "strict") throw new SerializationError(`${problem}, and the client is strict`, key);
    const path = this.#pathTo(key);
    if (!this.#found.has(path) && this.#found.size < MAX_FOUND) this.#found.set(path, problem);
  }

  /** Records a deviation that violates the type. */
  breach(problem: string, key = ""): void {
    if (this.#policy.mode === "typed") throw new SerializationError(`${problem}. ${ADVICE}`, key);
    this.note(problem, key);
  }

  /** Records an object that has no known child element, and returns the error for it. */
  stranger(child: QName): SerializationError {
    const problem = `holds ${formatName(child)}, and nothing that the contract has`;
    const advised = `${problem}. Check that the contract is this service's`;
    this.strangers++;
    this.note(problem);
    this.#firstStranger ??= new SerializationError(advised, this.path.length > 0 ? this.#pathTo("") : "The reply");
    return new SerializationError(advised);
  }

  /** Reports the deviations. Throws if the reply had content but none of it was recognised. */
  finish(): void {
    if (this.#firstStranger && this.values === 0) throw this.#firstStranger;
    for (const [path, problem] of this.#found)
      this.#policy.report({ path, message: `${path === "$body" ? "The body" : path} ${problem}.` });
  }

  #pathTo(key: string): string {
    return [...this.path, key].filter(Boolean).join(".").replaceAll(".[]", "[]") || "$body";
  }
}

/** Ends a first read that would skip something which a second, tolerant one must look at. */
export function departed(): SerializationError {
  return new SerializationError("departs from its contract");
}

/** Reads quickly, and only if that fails reads again with an eye for departures. An ordinary reply so pays nothing. */
export function readTolerantly<T>(policy: ReplyPolicy, read: (departures: Departures | undefined) => T): T {
  try {
    return read(undefined);
  } catch (thrown) {
    if (!(thrown instanceof SerializationError)) throw thrown;
  }
  const departures = new Departures(policy);
  const value = read(departures);
  departures.finish();
  return value;
}
