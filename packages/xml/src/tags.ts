// A document repeats a few names and attributes many times, so the scanner keeps what it has made of their bytes.
// All of this belongs to one document, and ends with it.
import { detached, interned } from "./values.ts";

// Interning a name costs about as much as comparing it twenty times.
const INTERN_AFTER = 4;

/** The name of an element or an attribute as it is written. */
export class Name {
  readonly text: string;
  prefix: string;
  localName: string;
  /** Whether it has at most one colon, with something on each side. */
  readonly isLegal: boolean;
  readonly isDeclaration: boolean;
  /** Where its bytes first occur. */
  readonly start: number;
  readonly length: number;
  /** The element that followed its last start tag. */
  next: Name | undefined;
  /** The attributes of its last start tag, and possibly more from earlier ones. */
  attributes: Attribute[] | undefined;
  #uses = 0;

  constructor(text: string, start = 0, length = 0) {
    const colon = text.indexOf(":");
    this.text = text;
    this.prefix = colon < 0 ? "" : detached(text.slice(0, colon));
    this.localName = colon < 0 ? text : detached(text.slice(colon + 1));
    this.isLegal = colon < 0 || (colon > 0 && colon < text.length - 1 && !text.includes(":", colon + 1));
    this.isDeclaration = (this.prefix || this.localName) === "xmlns";
    this.start = start;
    this.length = length;
  }

  countUse(): void {
    if (++this.#uses !== INTERN_AFTER) return;
    if (this.prefix.length > 1) this.prefix = interned(this.prefix);
    this.localName = interned(this.localName);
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
