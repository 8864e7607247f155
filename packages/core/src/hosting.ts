// The capabilities through which a listener reaches its host: port ownership, and state shared among processes.
export * from "./capabilities/port-owner.ts";
export * from "./capabilities/shared-state.ts";
export * from "./message/reconnect.ts";
