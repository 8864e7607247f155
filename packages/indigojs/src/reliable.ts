export * from "@indigojs/bindings/ws-dual-http";
export {
  type Assurance,
  type DialogStore,
  type DialogSummary,
  type MemoryStoreOptions,
  memoryStore,
  type ReliableSessionOptions,
  type ReliableVersion,
  reliableSession,
  type SetAsideMessage,
  type StoreCode,
  StoreError,
} from "@indigojs/reliable-session";
