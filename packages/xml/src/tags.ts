// A document repeats a few names and attributes many times, so the scanner keeps what it has made of their bytes.
// All of this belongs to one document, and ends with it.
import { detached, interned } from "./values.ts";

// Interning a name costs about as much as comparing it thirty times.
const INTERN_AFTER = 16;

/** The name of an element or an attribute as it is written. */
export class Name {
  readonly prefix: string;
  localName: string;
  /** Whether it has at most one colon, with something on each side. If not, all of it is in `localName`. */
  readonly isLegal: boolean;
  readonly isDeclaration: boolean;
  /** Where its bytes first occur. */
  readonly start: number;
  readonly length: number;
  /** The element that followed its last start tag. */
  next: Name | undefined;
  /** The attributes of its last start tag, and possibly more from earlier ones. */
  attributes: Attribute[] | undefined;
  #uses: number;

  constructor(prefix: string, localName: string, isLegal: boolean, start = 0, length = 0, isInterned = false) {
    this.prefix = prefix;
    this.localName = localName;
    this.isLegal = isLegal;
    this.isDeclaration = isLegal && (prefix || localName) === "xmlns";
    this.start = start;
    this.length = length;
    this.#uses = isInterned ? INTERN_AFTER : 0;
  }

  static parse(text: string, start?: number, length?: number): Name {
    const [first = "", second, third] = text.split(":", 3).map(detached);
    if (second === undefined) return new Name("", first, true, start, length);
    const isLegal = first !== "" && second !== "" && third === undefined;
    return isLegal ? new Name(first, second, true, start, length) : new Name("", detached(text), false, start, length);
  }

  get text(): string {
    return this.prefix === "" ? this.localName : `${this.prefix}:${this.localName}`;
  }

  countUse(): void {
    if (++this.#uses === INTERN_AFTER) this.localName = interned(this.localName);
  }
}

/** An attribute or a namespace declaration. */
export class Attribute {
  readonly name: Name;
  value = "";
  /** Where its bytes start, with the white space ahead of its name. */
  start = 0;
  /** The number of bytes through the opening quote, and through the closing one. Each is 0 if they span lines. */
  head = 0;
  length = 0;

  constructor(name: Name) {
    this.name = name;
  }
}
