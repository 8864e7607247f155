export * from "./dialog.ts";
export * from "./identity.ts";
export * from "./receive-context.ts";
export * from "./secure-session.ts";
export * from "./settlement.ts";
export * from "./transaction-flow.ts";
