import { expectText, type QName } from "@indigojs/xml";
import type { Field } from "./field.ts";
import { XSI_NIL, XSI_TYPE, Z_ID, Z_REF } from "./namespaces.ts";

const OFTEN = 100;
const MAX_WAIT = 200_000;
const MAX_SHAPES = 4096;
let unrolled = 0;

function expectName({ localName, namespace }: QName): void {
  expectText(localName);
  expectText(namespace);
}

function expectNames({ name, members }: Field): void {
  expectName(name);
  for (const member of members) expectNames(member);
}

/** What a field's code depends on. Its type is only a value that the code is given. */
function outline({ key, role, name, nullable, optional, traits, members }: Field): unknown {
  return [key, role, name.localName, name.namespace, nullable, optional, !traits.repeated, members.map(outline)];
}

/** Counts for all types that would have the same code. A large schema can have hundreds, such as its lists and ids. */
class Shape {
  static readonly #known = new Map<string, Shape>();
  #uses = OFTEN - 1;
  #due = OFTEN;
  #hasCode = false;

  static of(key: string): Shape {
    const shape = Shape.#known.get(key) ?? new Shape();
    if (Shape.#known.size < MAX_SHAPES) Shape.#known.set(key, shape);
    return shape;
  }

  /** Counts one use, and returns whether the shape is worth code. */
  count(): boolean {
    if (this.#hasCode || ++this.#uses < this.#due) return this.#hasCode;
    // V8 takes some 20 ms to optimize a type's code, and one reply of a large schema can have hundreds of types. So each
    // shape that gets code makes the next wait longer, and those that repeat within a message come first.
    this.#due = Math.min(MAX_WAIT, OFTEN * (1 + Math.floor((unrolled / 8) ** 3)));
    this.#hasCode = this.#uses >= this.#due;
    if (this.#hasCode) unrolled++;
    return this.#hasCode;
  }
}

/** Counts how often some fields are read or written, and says when they are worth code of their own. */
export class Usage {
  readonly #purpose: string;
  readonly #fields: readonly Field[];
  #uses = 0;
  #shape: Shape | undefined;

  /** @param purpose Tells apart the kinds of code that the same fields can have. */
  constructor(purpose: string, fields: readonly Field[]) {
    this.#purpose = purpose;
    this.#fields = fields;
  }

  /** Counts one use. Returns true once at most. */
  count(): boolean {
    if (++this.#uses === OFTEN) {
      for (const name of [XSI_NIL, XSI_TYPE, Z_ID, Z_REF]) expectName(name);
      for (const field of this.#fields) expectNames(field);
      this.#shape = Shape.of(JSON.stringify([this.#purpose, this.#fields.map(outline)]));
    }
    if (!this.#shape?.count()) return false;
    this.#shape = undefined;
    return true;
  }
}
