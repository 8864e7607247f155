import type { Duplex } from "node:stream";
import { toError } from "@indigojs/core";
import type { Listening, ListenRequest } from "@indigojs/framing";
import { begin, hasFailed, watch } from "./completions.ts";
import { findPipe, publish } from "./sections.ts";
import { PipeStream } from "./stream.ts";
import { ERRORS, type Handle, INVALID_HANDLE, lastError, localAccess, win32 } from "./win32.ts";

const OVERLAPPED = 0x40000000;
// To read and to write, but not to make another instance of the pipe, and so to pose as the service.
const CLIENT_RIGHTS = 0x12019b;
const OPEN_EXISTING = 3;
// The service cannot impersonate its client through the pipe.
const ANONYMOUS = 0x100000;
const [DUPLEX, FIRST_INSTANCE] = [3, 0x80000];
const [READ_MESSAGES, OF_MESSAGES, LOCAL_ONLY] = [2, 4, 8];
const UNLIMITED = 255;
const BUFFER_SIZE = 64 * 1024;
const [CLIENT_GONE, CONNECTED] = [232, 535];
const WAITING_INSTANCES = 4;
const RETRY_MS = 1000;

function prepared(handle: Handle, prepare?: () => void): Handle {
  try {
    prepare?.();
    watch(handle);
    return handle;
  } catch (thrown) {
    win32().CloseHandle(handle);
    throw thrown;
  }
}

export function dial(address: URL): Duplex {
  const { CreateFileW, GetLastError, SetNamedPipeHandleState } = win32();
  return new PipeStream(() => {
    const handle = CreateFileW(findPipe(address), CLIENT_RIGHTS, 0, null, OPEN_EXISTING, OVERLAPPED | ANONYMOUS, null);
    if (handle !== INVALID_HANDLE)
      return prepared(handle, () => {
        if (!SetNamedPipeHandleState(handle, Uint32Array.of(READ_MESSAGES), null, null))
          throw lastError("SetNamedPipeHandleState");
      });
    const error = GetLastError();
    // Other clients have taken the listener's instances, and it has yet to make more.
    if (error === ERRORS.busy || error === ERRORS.notFound) return undefined;
    throw lastError("CreateFileW", error);
  });
}

/** Keeps a few instances of a pipe waiting for clients. */
class PipeListener implements Listening {
  readonly referenced = true;
  readonly #request: ListenRequest;
  readonly #waiting = new Set<Handle>();
  readonly #release: () => void;
  #name = "";
  #connections = 0;
  #closed = false;

  constructor(request: ListenRequest) {
    this.#request = request;
    this.#release = publish(request.address, (name) => {
      this.#name = name;
      this.#add(FIRST_INSTANCE);
    });
    this.#fill();
  }

  close(): void {
    this.#closed = true;
    this.#release();
    for (const handle of this.#waiting) win32().CloseHandle(handle);
    this.#waiting.clear();
  }

  #fill(): void {
    try {
      while (!this.#closed && this.#waiting.size < WAITING_INSTANCES) this.#add(0);
    } catch (thrown) {
      this.#request.reportError(toError(thrown));
      setTimeout(() => this.#fill(), RETRY_MS).unref();
    }
  }

  #add(flags: number): void {
    const { CreateNamedPipeW, ConnectNamedPipe, CloseHandle } = win32();
    const modes = [DUPLEX | OVERLAPPED | flags, OF_MESSAGES | READ_MESSAGES | LOCAL_ONLY];
    const access = localAccess(`0x${CLIENT_RIGHTS.toString(16)}`);
    const handle = CreateNamedPipeW(this.#name, ...modes, UNLIMITED, BUFFER_SIZE, BUFFER_SIZE, 0, access);
    if (handle === INVALID_HANDLE) throw lastError("CreateNamedPipeW");
    prepared(handle);
    const connect = (overlapped: bigint): number => ConnectNamedPipe(handle, overlapped);
    const error = begin(this, 0, connect, () => this.#take(handle));
    if (error === CONNECTED || error === CLIENT_GONE) setImmediate(() => this.#take(handle));
    else if (hasFailed(error)) {
      CloseHandle(handle);
      throw lastError("ConnectNamedPipe", error);
    }
    this.#waiting.add(handle);
  }

  // A client that has gone again shows as the end of the stream.
  #take(handle: Handle): void {
    if (!this.#waiting.delete(handle)) return;
    this.#fill();
    const stream = new PipeStream(() => handle).once("close", () => this.#connections--);
    if (++this.#connections > this.#request.maxConnections) stream.destroy();
    else this.#request.accept(stream);
  }
}

export async function listen(request: ListenRequest): Promise<Listening> {
  return new PipeListener(request);
}
