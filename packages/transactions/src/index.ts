export { type TransactionFlowOptions, transactionFlow } from "./element.ts";
export { type TransactionManager, type TransactionManagerOptions, transaction, transactionManager } from "./manager.ts";
export { plugin } from "./plugin.ts";
export { currentTransaction, type Transaction, type TransactionOptions } from "./scope.ts";
