import type { FileHandle } from "node:fs/promises";
import { basename } from "node:path";
import { constants, gunzipSync } from "node:zlib";
import { hasRecord, type LogRecord, type Source, scan } from "./records.ts";

const CHUNK = 16 * 1024 * 1024;
/** A file that was truncated under a writer starts in mid-record, and a record may be this long. */
const SNIFFED = 512 * 1024;
const SNIFFED_GZIP = 4096;
const FINGERPRINT = 1024;
const PARTLY = { finishFlush: constants.Z_SYNC_FLUSH };

/** The bytes that may still be read, from all logs. */
export interface Budget {
  left: number;
  exceeded: boolean;
}

const isGzip = (bytes: Buffer): boolean => bytes[0] === 0x1f && bytes[1] === 0x8b;

function wideDecoderFor(start: Buffer): InstanceType<typeof TextDecoder> | undefined {
  const mark = start.toString("hex", 0, 2);
  return mark === "fffe" || mark === "feff" ? new TextDecoder(mark === "fffe" ? "utf-16le" : "utf-16be") : undefined;
}

/** One file, and how far it has been read. */
export class OpenLog {
  readonly path: string;
  isDeleted = false;
  readonly #handle: FileHandle;
  #source: Source;
  #position = 0;
  /** Its first bytes. When they change it has been truncated, even if it has grown past its old size since. */
  #fingerprint: Buffer = Buffer.alloc(0);
  #rest = "";
  #decoder: ReturnType<typeof wideDecoderFor>;
  #records = 0;
  #otherEvents = 0;
  #damaged = 0;

  constructor(path: string, handle: FileHandle) {
    this.path = path;
    this.#handle = handle;
    this.#source = { name: Buffer.from(basename(path)).toString("latin1") };
  }

  get notices(): string[] {
    const notices =
      this.#damaged > 0 ? [`${this.path} has damaged records, which are left out: ${this.#damaged}.`] : [];
    if (this.#records > 0 || this.#position === 0) return notices;
    const hint =
      this.#otherEvents > 0 ? " It has WCF's tracing: log the source System.ServiceModel.MessageLogging." : "";
    return [...notices, `${this.path} holds no messages.${hint}`];
  }

  async startsLikeLog(): Promise<boolean> {
    const stored = await this.#bytes(0, SNIFFED);
    const start = isGzip(stored) ? gunzipSync(stored.subarray(0, SNIFFED_GZIP), PARTLY) : stored;
    return hasRecord(wideDecoderFor(start)?.decode(start) ?? start.toString("latin1"));
  }

  /** Adds the records that have been written since the last call to `batches`. */
  async readOn(budget: Budget, batches: LogRecord[][]): Promise<void> {
    const { size, nlink } = await this.#handle.stat();
    const start = await this.#bytes(0, FINGERPRINT);
    const isSame = size >= this.#position && start.subarray(0, this.#fingerprint.length).equals(this.#fingerprint);
    if (!isSame) {
      this.#source = { ...this.#source };
      this.#position = 0;
      this.#rest = "";
    }
    this.#fingerprint = start;
    if (isGzip(start)) await this.#readGzip(size, budget, batches);
    while (this.#position < size && !isGzip(start)) {
      const length = Math.min(CHUNK, size - this.#position, budget.left);
      budget.exceeded ||= length <= 0;
      if (length <= 0) break;
      // What was left of the last piece goes ahead of this one, as bytes: the text is then kept outside the heap.
      const bytes = await this.#bytes(this.#position, length, this.#rest.length);
      const count = bytes.length - this.#rest.length;
      if (count === 0) break;
      batches.push(this.#scan(bytes, this.#position === 0));
      this.#position += count;
      budget.left -= count;
    }
    this.isDeleted = nlink === 0;
  }

  close(): Promise<void> {
    return this.#handle.close();
  }

  /** A compressed log is read once, when it is whole. Until then this throws. */
  async #readGzip(size: number, budget: Budget, batches: LogRecord[][]): Promise<void> {
    if (this.#position > 0) return;
    let plain: Buffer | undefined;
    try {
      if (size <= budget.left) plain = gunzipSync(await this.#bytes(0, size), { maxOutputLength: budget.left });
    } catch (thrown) {
      if (!(thrown instanceof RangeError)) throw thrown;
    }
    this.#position = size;
    budget.exceeded ||= plain === undefined;
    budget.left -= plain?.length ?? 0;
    for (let at = 0; plain && at < plain.length; at += CHUNK)
      batches.push(
        this.#scan(Buffer.concat([Buffer.alloc(this.#rest.length), plain.subarray(at, at + CHUNK)]), at === 0),
      );
  }

  /** @param room How many bytes to leave free ahead of what is read. */
  async #bytes(position: number, length: number, room = 0): Promise<Buffer> {
    const { buffer, bytesRead } = await this.#handle.read(Buffer.allocUnsafe(room + length), room, length, position);
    return buffer.subarray(0, room + bytesRead);
  }

  /** @param bytes They start with room for what was left of the last piece. */
  #scan(bytes: Buffer, isFirst: boolean): LogRecord[] {
    if (isFirst) this.#decoder = wideDecoderFor(bytes);
    bytes.write(this.#rest, "latin1");
    const wide = this.#decoder?.decode(bytes.subarray(this.#rest.length), { stream: true });
    const text = wide === undefined ? bytes.toString("latin1") : this.#rest + Buffer.from(wide).toString("latin1");
    const found = scan(text, this.#source);
    const isEndless = found.rest.length > 8 * CHUNK;
    this.#rest = isEndless ? "" : found.rest;
    this.#records += found.records.length;
    this.#otherEvents += found.otherEvents;
    this.#damaged += found.damaged + Number(isEndless);
    return found.records;
  }
}
