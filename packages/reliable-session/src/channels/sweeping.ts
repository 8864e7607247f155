import type { DialogStore } from "../store/store.ts";
import type { Stack } from "./stack.ts";

// The first sweep leaves a restarted application the time to resume its dialogs.
const FIRST_MS = 60_000;
const EVERY_MS = 3_600_000;
const sweptAt = new WeakMap<DialogStore, number>();

/** Has the store remove its abandoned dialogs now and then. Returns a function to stop. */
export function keepSwept({ settings: { store }, context }: Stack): () => void {
  if (store === undefined) return () => undefined;
  const timer = setInterval(() => {
    if (performance.now() - (sweptAt.get(store) ?? -Infinity) < EVERY_MS) return;
    sweptAt.set(store, performance.now());
    store.sweep().catch(context.reportError);
  }, FIRST_MS).unref();
  return () => clearInterval(timer);
}
