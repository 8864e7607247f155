import { IndigoError } from "@indigojs/xml";

/** The ways in which a transaction fails. */
export type TransactionErrorCode =
  /** It was rolled back, and nothing of it takes effect. */
  | "TRANSACTION_ABORTED"
  /** The decision to commit could not be logged in time. It will end alike everywhere, but how is not yet known. */
  | "TRANSACTION_IN_DOUBT"
  /** The code needs a transaction, and runs in none. */
  | "TRANSACTION_REQUIRED";

/** A transaction did not commit, or is missing. */
export class TransactionError extends IndigoError {
  declare readonly code: TransactionErrorCode;

  constructor(code: TransactionErrorCode, message: string, options?: ErrorOptions) {
    super(code, message, options);
  }
}
