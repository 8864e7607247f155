import { type FileHandle, open, readdir, stat } from "node:fs/promises";
import { basename, dirname, join } from "node:path";
import { ConfigurationError } from "@indigojs/core";
import { type LogRecord, scan } from "./records.ts";

const CHUNK = 16 * 1024 * 1024;

interface OpenLog {
  readonly path: string;
  readonly handle: FileHandle;
  position: number;
  rest: string;
  records: number;
  otherEvents: number;
  damaged: number;
  /** For a file that was saved as UTF-16. */
  decoder: InstanceType<typeof TextDecoder> | undefined;
}

/** The logs that a path stands for: those in a folder, or a file with its rotated predecessors. */
async function logsAt(path: string): Promise<string[]> {
  const isFolder = (await stat(path).catch(() => undefined))?.isDirectory();
  const folder = isFolder ? path : dirname(path);
  const names = (await readdir(folder).catch(() => [])).sort((a, b) => b.localeCompare(a, "en", { numeric: true }));
  const wanted = (name: string): boolean =>
    isFolder
      ? /\.svclog(?:\.\d+)?$/i.test(name)
      : name !== basename(path) && name.replace(/\.\d+$/, "") === basename(path);
  return [...names.filter(wanted).map((name) => join(folder, name)), ...(isFolder ? [] : [path])];
}

/** Reads what has been added to some logs. A file is known by its inode, so one that is rotated is read just once. */
export class LogFiles {
  readonly #paths: readonly string[];
  readonly #maxSize: number;
  readonly #logs = new Map<string, OpenLog>();
  readonly #unreadable = new Map<string, string>();
  #size = 0;
  #full = false;

  constructor(paths: readonly string[], maxSize: number) {
    this.#paths = paths;
    this.#maxSize = maxSize;
  }

  get names(): string[] {
    return [...new Set([...this.#logs.values()].map(({ path }) => path))];
  }

  /** What the reader of the logs should know. */
  get notices(): string[] {
    const notices = [...this.#unreadable].map(([path, why]) => `${path} cannot be read: ${why}`);
    for (const { path, position, records, otherEvents, damaged } of this.#logs.values()) {
      if (damaged > 0) notices.push(`${path} has damaged records, which are left out: ${damaged}.`);
      if (records > 0 || position === 0) continue;
      const hint = otherEvents > 0 ? " It has WCF's tracing: log the source System.ServiceModel.MessageLogging." : "";
      notices.push(`${path} holds no messages.${hint}`);
    }
    if (this.#full) notices.push(`Reading has stopped at ${this.#maxSize} bytes. Raise maxSize (--max-size) for more.`);
    return notices;
  }

  /** Throws for a path at which there is nothing. */
  async check(): Promise<void> {
    for (const path of this.#paths) {
      const stats = await stat(path).catch((cause: Error) => {
        throw new ConfigurationError(`The log ${path} cannot be read: ${cause.message}`, { cause });
      });
      if (!stats.isFile() && !stats.isDirectory())
        throw new ConfigurationError(`The log ${path} is neither a file nor a folder. Save it to a file first.`);
    }
  }

  /** The records that have been written since the last call. */
  async read(): Promise<LogRecord[]> {
    this.#unreadable.clear();
    const failed = (path: string) => (error: NodeJS.ErrnoException) => {
      // A file is missing for a moment while it is rotated.
      if (error.code !== "ENOENT") this.#unreadable.set(path, error.message);
    };
    for (const given of this.#paths) for (const path of await logsAt(given)) await this.#open(path).catch(failed(path));
    const batches: LogRecord[][] = [];
    for (const [key, log] of this.#logs) await this.#readOn(key, log, batches).catch(failed(log.path));
    return batches.flat();
  }

  async close(): Promise<void> {
    await Promise.allSettled([...this.#logs.values()].map(({ handle }) => handle.close()));
  }

  async #open(path: string): Promise<void> {
    const keyOf = ({ dev, ino }: { dev: bigint; ino: bigint }): string => `${dev}:${ino}`;
    const stats = await stat(path, { bigint: true });
    if (!stats.isFile() || this.#logs.has(keyOf(stats))) return;
    const handle = await open(path);
    const key = keyOf(await handle.stat({ bigint: true }));
    if (this.#logs.has(key)) return handle.close();
    this.#logs.set(key, {
      path,
      handle,
      position: 0,
      rest: "",
      records: 0,
      otherEvents: 0,
      damaged: 0,
      decoder: undefined,
    });
  }

  async #readOn(key: string, log: OpenLog, batches: LogRecord[][]): Promise<void> {
    const { size, nlink } = await log.handle.stat();
    if (size < log.position) Object.assign(log, { position: 0, rest: "" });
    while (log.position < size) {
      const length = Math.min(CHUNK, size - log.position, this.#maxSize - this.#size);
      this.#full = length <= 0;
      if (this.#full) return;
      // What was left of the last piece goes ahead of this one, as bytes: the text is then kept outside the heap.
      const kept = log.rest.length;
      const { buffer, bytesRead } = await log.handle.read(
        Buffer.allocUnsafe(kept + length),
        kept,
        length,
        log.position,
      );
      if (bytesRead === 0) return;
      if (log.position === 0) {
        const mark = buffer.toString("hex", 0, 2);
        log.decoder =
          mark === "fffe" || mark === "feff" ? new TextDecoder(`utf-16${mark === "fffe" ? "le" : "be"}`) : undefined;
      }
      log.position += bytesRead;
      this.#size += bytesRead;
      buffer.write(log.rest, "latin1");
      const wide = log.decoder?.decode(buffer.subarray(kept, kept + bytesRead), { stream: true });
      const text =
        wide === undefined
          ? buffer.toString("latin1", 0, kept + bytesRead)
          : log.rest + Buffer.from(wide).toString("latin1");
      const found = scan(text, Buffer.from(basename(log.path)).toString("latin1"));
      const endless = found.rest.length > 8 * CHUNK;
      log.rest = endless ? "" : found.rest;
      log.records += found.records.length;
      log.otherEvents += found.otherEvents;
      log.damaged += found.damaged + Number(endless);
      batches.push(found.records);
    }
    if (nlink > 0) return;
    this.#logs.delete(key);
    await log.handle.close();
  }
}
