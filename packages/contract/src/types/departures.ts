import type { Deviation } from "@indigojs/core";
import { formatName, type QName } from "@indigojs/xml";
import { SerializationError } from "../errors.ts";

/** What a client does with a reply that departs from its contract. */
export interface ReplyPolicy {
  /** `"typed"` reads what fits the contract's types, `"lenient"` also what breaks them, and `"strict"` neither. */
  readonly mode: "strict" | "typed" | "lenient";
  /** Called for each departure, once the reply has been read. */
  report(deviation: Deviation): void;
}

/** Stands for a simple value that was sent without content. */
export const NO_VALUE: unique symbol = Symbol("no value");

const ADVICE =
  "To accept such replies, generate the contract with indigo generate --lenient, or give a hand-written one lenient: true";
const MAX_FOUND = 1000;

/** The departures that one read of a reply has met. No problem quotes a value, since that may be sensitive. */
export class Departures {
  /** The way to the value that is being read. */
  readonly path: string[] = [];
  /** How many values have been read whole, and how many records had no child that the contract knows. */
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

  /** Reads something one step further down. The step of a list's item is `[]`. */
  within<T>(step: string, read: () => T): T {
    this.path.push(step);
    try {
      return read();
    } finally {
      this.path.pop();
    }
  }

  /** Notes a departure whose reading fits the type. */
  note(problem: string, key = ""): void {
    if (this.#policy.mode === "strict") throw new SerializationError(`${problem}, and the client is strict`, key);
    const path = this.#pathTo(key);
    if (!this.#found.has(path) && this.#found.size < MAX_FOUND) this.#found.set(path, problem);
  }

  /** Notes a departure that breaks the type. */
  breach(problem: string, key = ""): void {
    if (this.#policy.mode === "typed") throw new SerializationError(`${problem}. ${ADVICE}`, key);
    this.note(problem, key);
  }

  /** Notes a record none of whose children is known, and returns the error for it. */
  stranger(child: QName): SerializationError {
    const problem = `holds ${formatName(child)}, and nothing that the contract has`;
    const advised = `${problem}. Check that the contract is this service's`;
    this.strangers++;
    this.note(problem);
    this.#firstStranger ??= new SerializationError(advised, this.path.length > 0 ? this.#pathTo("") : "The reply");
    return new SerializationError(advised);
  }

  /** Reports what it has met. It throws when the reply had content, and none of that was recognised. */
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
