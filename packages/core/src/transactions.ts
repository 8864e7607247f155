// What carries transactions, and what takes part in them.
export * from "./capabilities/transaction-flow.ts";
export * from "./capabilities/transaction-resources.ts";
