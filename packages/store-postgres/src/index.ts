export { plugin } from "./plugin.ts";
export { type PostgresResource, type PostgresResourceOptions, postgresResource } from "./resource.ts";
export { type PostgresStore, type PostgresStoreOptions, postgresStore } from "./store.ts";
