// The capabilities for transaction flow, and for the resources that take part in a transaction.
export * from "./capabilities/transaction-flow.ts";
export * from "./capabilities/transaction-resources.ts";
