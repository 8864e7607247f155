import { ByteSink, interned, LimitError, utf8Size } from "@indigojs/xml";
import { ByteSource } from "./bytes.ts";
import { STATIC_STRINGS } from "./static-dictionary.ts";

const STATIC_IDS: ReadonlyMap<string, number> = new Map(STATIC_STRINGS.map((text, index) => [text, index * 2]));

/**
 * The dictionary strings that the peer has defined in a session (MC-NBFSE). It only grows, so old messages stay
 * readable.
 */
export class ReaderSession {
  readonly strings: string[] = [];
  readonly maxSize: number;
  #size = 0;

  /** @param maxSize The maximum total size of the strings, in bytes. */
  constructor(maxSize: number = 1024 * 1024) {
    this.maxSize = maxSize;
  }

  /** Reads the string table at the start of a message, and returns the document that follows it. */
  readTable(bytes: Uint8Array): Uint8Array {
    if (bytes[0] === 0) return bytes.subarray(1);
    const source = new ByteSource(bytes);
    const size = source.int31();
    if (size > 0) {
      const table = new ByteSource(source.slice(size));
      this.#size += size;
      if (this.#size > this.maxSize)
        throw new LimitError("The session dictionary's size in bytes", "maxSessionSize", this.maxSize);
      while (table.remaining > 0) this.strings.push(interned(table.string()));
    }
    return source.slice(source.remaining);
  }
}

/** The string behind an id: even ids are static, and odd ones the session's. */
export function stringOf(id: number, session: ReaderSession | undefined): string | undefined {
  return (id & 1 ? session?.strings : STATIC_STRINGS)?.[id >> 1];
}

// WCF's reader faults the session when its dictionary passes MaxSessionSize, which is this unless configured.
const WCF_SESSION_SIZE = 2048;

/** The dictionary strings that this side has defined in a session. */
export class WriterSession {
  readonly #ids = new Map<string, number>();
  #fresh: string[] = [];
  #size = 0;
  #sentSize = 0;
  #count = 0;

  /** Returns a string's static or session id. A new string is added to the dictionary if there is room. */
  idOf(text: string): number | undefined {
    return this.#ids.get(text) ?? this.#learn(text);
  }

  #learn(text: string): number | undefined {
    const fixed = STATIC_IDS.get(text);
    // Kept here too, so that each later use costs one look-up.
    if (fixed !== undefined) this.#ids.set(text, fixed);
    if (fixed !== undefined || this.#size + text.length >= WCF_SESSION_SIZE) return fixed;
    const bytes = utf8Size(text);
    const size = this.#size + bytes + (bytes < 128 ? 1 : 2);
    if (size > WCF_SESSION_SIZE) return undefined;
    const id = this.#count++ * 2 + 1;
    this.#size = size;
    this.#ids.set(text, id);
    this.#fresh.push(text);
    return id;
  }

  /** Returns the table of strings added since the last call. It is sent before the message (MC-NBFSE 2.1). */
  takeTable(): Uint8Array | undefined {
    if (this.#fresh.length === 0) return undefined;
    const table = new ByteSink();
    table.int31(this.#size - this.#sentSize);
    for (const text of this.#fresh) table.string(text);
    this.#fresh = [];
    this.#sentSize = this.#size;
    return table.written();
  }

  /** Discards the strings that were added for a message that will not be sent. */
  rollBack(): void {
    this.#count -= this.#fresh.length;
    for (const text of this.#fresh.splice(0)) this.#ids.delete(text);
    this.#size = this.#sentSize;
  }
}

/** The id to write for a string, if it has or can get one. */
export function idOf(text: string, session: WriterSession | undefined): number | undefined {
  return session ? session.idOf(text) : STATIC_IDS.get(text);
}
