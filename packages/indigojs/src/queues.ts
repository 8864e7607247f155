export {
  currentTransaction,
  type Transaction,
  type TransactionFlowOptions,
  type TransactionManager,
  type TransactionManagerOptions,
  type TransactionOptions,
  transaction,
  transactionFlow,
  transactionManager,
} from "@indigojs/transactions";
