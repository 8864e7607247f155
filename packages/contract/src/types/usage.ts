import { expectText, type QName } from "@indigojs/xml";
import type { Field } from "./field.ts";
import { XSI_NIL, XSI_TYPE, Z_ID, Z_REF } from "./namespaces.ts";

const OFTEN = 100;
const MAX_WAIT = 200_000;
let unrolled = 0;

function expectName({ localName, namespace }: QName): void {
  expectText(localName);
  expectText(namespace);
}

function expectNames({ name, members }: Field): void {
  expectName(name);
  for (const member of members) expectNames(member);
}

/** Counts how often some fields are read or written, and says when they are worth code of their own. */
export class Usage {
  readonly #fields: readonly Field[];
  #uses = 0;
  #due = OFTEN;

  constructor(fields: readonly Field[]) {
    this.#fields = fields;
  }

  /** Counts one use. Returns true once at most. */
  count(): boolean {
    return ++this.#uses === this.#due && this.#reconsider();
  }

  #reconsider(): boolean {
    if (this.#uses === OFTEN) {
      for (const name of [XSI_NIL, XSI_TYPE, Z_ID, Z_REF]) expectName(name);
      for (const field of this.#fields) expectNames(field);
    }
    // V8 takes some 20 ms to optimize a type's code, and one reply of a large schema can have hundreds of types. So each
    // type that gets code makes the next wait longer, and those that repeat within a message come first.
    this.#due = Math.min(MAX_WAIT, OFTEN * (1 + Math.floor((unrolled / 8) ** 3)));
    if (this.#due > this.#uses) return false;
    unrolled++;
    return true;
  }
}
