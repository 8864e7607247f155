import { XmlElement, type XmlReader } from "@indigojs/xml";
import { SerializationError } from "../errors.ts";
import { Z_ID } from "../types/namespaces.ts";

const SOAP12_ENCODING = "http://www.w3.org/2003/05/soap-encoding";
const MAX_DEPTH = 256;

/** A SOAP-encoded message body, in which a value can appear anywhere and be referenced by `href` (SOAP 1.1, 5.1). */
export class MultiRefs {
  readonly #body = new XmlElement("Body");
  readonly #targets = new Map<string, XmlElement>();
  #depth = 0;

  /** Reads the rest of a body. */
  constructor(reader: XmlReader) {
    while (reader.moveToElement()) this.#body.children.push(XmlElement.read(reader));
    this.#index(this.#body);
    // Some toolkits put the shared values ahead of the call.
    const root = this.#body.elements().findIndex((element) => element.attribute("id") === undefined);
    if (root > 0) this.#body.children.splice(0, root);
  }

  /** Returns a reader positioned at the first element that is not a shared value. */
  reader(): XmlReader {
    const reader = this.#body.reader();
    reader.next();
    return reader;
  }

  /** The id that the start tag refers to. */
  hrefOf(reader: XmlReader): string | undefined {
    const href = reader.attribute("href");
    return href?.startsWith("#") ? href.slice(1) : reader.attribute("ref", SOAP12_ENCODING);
  }

  /** Reads the element that has an id. */
  follow(id: string, read: (target: XmlReader) => unknown): unknown {
    const target = this.#targets.get(id);
    if (!target) throw new SerializationError(`refers to the id "${id}", which no element has`);
    if (++this.#depth > MAX_DEPTH) throw new SerializationError(`lies behind more than ${MAX_DEPTH} references`);
    const value = read(target.reader());
    this.#depth--;
    return value;
  }

  #index(parent: XmlElement): void {
    for (const element of parent.elements()) {
      const id = element.attribute("id") ?? element.attribute("id", SOAP12_ENCODING);
      if (id !== undefined) {
        this.#targets.set(id, element);
        // With z:Id, the reader of references keeps identity, follows cycles and bounds what is copied.
        element.attributes.push({ localName: Z_ID.localName, namespace: Z_ID.namespace, prefix: "z", value: id });
      }
      this.#index(element);
    }
  }
}
