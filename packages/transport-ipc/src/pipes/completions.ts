// Overlapped I/O on one completion port. One of Node's threads waits on it, however many pipes there are.
import { ERRORS, type Handle, INVALID_HANDLE, lastError, win32 } from "./win32.ts";

const OVERLAPPED_SIZE = 32;
// The process cannot exit while the thread waits.
const WAIT_MS = 500;
const IDLE_POLL_MS = 200;
const MAX_BATCH = 256;

/** How an operation ended. */
export interface Completion {
  /** An NTSTATUS. */
  readonly status: number;
  /** A copy of what was read. */
  readonly data: Buffer;
}

/** Whoever began an operation. */
export interface Owner {
  /** Whether its operations keep the process alive. */
  readonly referenced: boolean;
}

interface Operation {
  readonly owner: Owner;
  readonly size: number;
  readonly done: (completion: Completion) => void;
}

const pending = new Map<bigint, Operation>();
let port: Handle | undefined;
let waiting = false;
let poll: NodeJS.Timeout | undefined;

/** Has a handle report to the port. */
export function watch(handle: Handle): void {
  const { CreateIoCompletionPort } = win32();
  port ||= CreateIoCompletionPort(INVALID_HANDLE, 0, 0, 0);
  if (!port || !CreateIoCompletionPort(handle, port, 0, 0)) throw lastError("CreateIoCompletionPort");
}

/**
 * Begins an operation. Its memory is not JavaScript's, so Windows can still write there after a worker thread has ended.
 *
 * @param size How many bytes it may read.
 * @returns Windows' error, or 0 if it has succeeded already. Unless it has failed, `done` is called later.
 */
export function begin(
  owner: Owner,
  size: number,
  call: (overlapped: bigint, buffer: bigint) => number,
  done: Operation["done"],
): number {
  const { allocate, free, GetLastError } = win32();
  const memory = allocate(OVERLAPPED_SIZE + size);
  const error = call(memory, memory + BigInt(OVERLAPPED_SIZE)) ? 0 : GetLastError();
  if (hasFailed(error)) free(memory);
  else {
    pending.set(memory, { owner, size, done });
    wait();
  }
  return error;
}

/** Whether the result of {@link begin} means that no completion follows. */
export function hasFailed(error: number): boolean {
  return error !== 0 && error !== ERRORS.pending && error !== ERRORS.moreData;
}

/** Called when an owner's `referenced` has changed. */
export function reconsider(): void {
  if (waiting) win32().PostQueuedCompletionStatus(port, 0, 0, null);
  else wait();
}

const [count, key, finished] = [new Uint32Array(1), new BigUint64Array(1), new BigUint64Array(1)];

function wait(): void {
  if (waiting) return;
  for (const { owner } of pending.values()) {
    if (!owner.referenced) continue;
    clearTimeout(poll);
    poll = undefined;
    waiting = true;
    win32().GetQueuedCompletionStatus.async(port, count, key, finished, WAIT_MS, drain);
    return;
  }
  if (pending.size === 0) return;
  poll ??= setTimeout(() => {
    poll = undefined;
    waiting = true;
    drain();
  }, IDLE_POLL_MS).unref();
}

function drain(): void {
  try {
    for (let turn = 0; turn < MAX_BATCH; turn++) {
      deliver();
      win32().GetQueuedCompletionStatus(port, count, key, finished, 0);
      if (finished[0] === 0n) break;
    }
    deliver();
  } finally {
    waiting = false;
    wait();
  }
}

function deliver(): void {
  const memory = finished[0] as bigint;
  const operation = pending.get(memory);
  finished[0] = 0n;
  if (!operation) return;
  pending.delete(memory);
  const bytes = win32().view(memory, OVERLAPPED_SIZE + operation.size);
  const end = OVERLAPPED_SIZE + bytes.readUInt32LE(8);
  const completion = { status: bytes.readUInt32LE(), data: Buffer.from(bytes.subarray(OVERLAPPED_SIZE, end)) };
  win32().free(memory);
  operation.done(completion);
}
