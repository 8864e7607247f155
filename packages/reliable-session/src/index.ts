export { reliableSession } from "./element.ts";
export { plugin } from "./plugin.ts";
export type { Assurance, ReliableSessionOptions, ReliableVersion } from "./settings.ts";
export { type MemoryStoreOptions, memoryStore } from "./store/memory.ts";
export {
  type DialogStore,
  type DialogSummary,
  type SetAsideMessage,
  type StoreCode,
  StoreError,
} from "./store/store.ts";
export { fromStored } from "./wire/stored.ts";
