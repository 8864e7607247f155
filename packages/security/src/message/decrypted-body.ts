import type { XmlElement, XmlLimits } from "@indigojs/xml";
import { parsingDecrypted, textOf } from "../xml/encryption.ts";
import { type StartTag, UnparsedElement, type Visitor } from "../xml/unparsed.ts";

const NOBODY: Visitor = { begin() {}, start() {}, text() {}, end() {} };

/** A received body whose content has been decrypted. The pass that makes its digest also checks its form and its ids. */
export class DecryptedBody extends UnparsedElement {
  #inspect: ((tag: StartTag) => void) | undefined;

  /** @param inspect Called once with each start tag that has attributes. */
  constructor(body: XmlElement, data: XmlElement, plain: Buffer, limits: XmlLimits, inspect: (tag: StartTag) => void) {
    const { children } = body;
    const at = children.indexOf(data);
    const content =
      children.length === 1
        ? plain
        : Buffer.concat([textOf(children.slice(0, at)), plain, textOf(children.slice(at + 1))]);
    super(body, content, limits);
    this.#inspect = inspect;
  }

  override walk(visitor: Visitor): void {
    const inspect = this.#inspect;
    parsingDecrypted(() => super.walk(visitor, inspect));
    this.#inspect = undefined;
  }

  /** Throws unless its content is well formed, and passes the inspection. */
  check(): void {
    if (this.#inspect) this.walk(NOBODY);
  }
}
