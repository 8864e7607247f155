import { AsyncLocalStorage } from "node:async_hooks";

// A snapshot turns on no tracking, so it costs nothing until something enters a storage.
const atLoad = AsyncLocalStorage.snapshot();

/**
 * Starts a loop that reads messages outside every `AsyncLocalStorage` of its caller. A channel often opens within some
 * call, and the handlers of all its later messages would otherwise inherit that call's transaction and trace.
 */
export function inOwnContext<T>(start: () => T): T {
  return atLoad(start);
}
