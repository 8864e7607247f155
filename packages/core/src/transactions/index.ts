export { TransactionError, type TransactionErrorCode } from "./errors.ts";

export type { Enlistment, TransactionLog, TransactionRecord, TransactionResource } from "./resources.ts";
