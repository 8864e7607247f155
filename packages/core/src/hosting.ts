// What a listener is told of the host and the processes that run it.
export * from "./capabilities/port-owner.ts";
export * from "./capabilities/shared-state.ts";
export * from "./message/reconnect.ts";
