export { TransactionError, type TransactionErrorCode } from "./errors.ts";
export { type TransactionCarrier, type TransactionFlowElement, transactionCarrierOf } from "./flow.ts";
export type { Enlistment, TransactionLog, TransactionRecord, TransactionResource } from "./resources.ts";
