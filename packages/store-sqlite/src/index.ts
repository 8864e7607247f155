export { plugin } from "./plugin.ts";
export { type SqliteStore, type SqliteStoreOptions, sqliteStore } from "./store.ts";
