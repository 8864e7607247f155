import { AsyncLocalStorage } from "node:async_hooks";

// A snapshot turns on no tracking, so it costs nothing until something enters a storage.
const atLoad = AsyncLocalStorage.snapshot();

/**
 * Runs `start` outside every `AsyncLocalStorage` context of its caller. Use it to start a read loop: a channel often
 * opens during a call, and the handlers of its later messages must not inherit that call's transaction and trace.
 */
export function inOwnContext<T>(start: () => T): T {
  return atLoad(start);
}
