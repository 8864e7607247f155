import type { QName, XmlElement } from "@indigojs/xml";
import { IndigoError } from "@indigojs/xml";
import type { Message } from "../message/message.ts";
import { Key } from "../properties.ts";

/** The transaction flow protocols, as WCF names them. */
export type TransactionProtocol = "WSAtomicTransaction11" | "WSAtomicTransactionOctober2004" | "OleTransactions";

/** The policy assertion for each transaction protocol. */
export const TRANSACTION_ASSERTIONS: Readonly<Record<TransactionProtocol, QName>> = {
  WSAtomicTransaction11: { localName: "ATAssertion", namespace: "http://docs.oasis-open.org/ws-tx/wsat/2006/06" },
  WSAtomicTransactionOctober2004: { localName: "ATAssertion", namespace: "http://schemas.xmlsoap.org/ws/2004/10/wsat" },
  OleTransactions: { localName: "OleTxAssertion", namespace: "http://schemas.microsoft.com/ws/2006/02/tx/oletx" },
};

/** Flows transactions in messages. Only the contract knows which calls allow one, so the caller invokes it per call. */
export interface TransactionCarrier {
  /** Whether the running code is part of a transaction. */
  readonly active: boolean;
  /** Makes an outgoing call within the current transaction, which cannot commit unless the call succeeds. */
  call<T>(send: () => Promise<T>): Promise<T>;
  /** Adds the current transaction, if any, to a request. */
  attach(request: Message): void;
  /** Returns whether a received request has a transaction, and marks its header as understood. */
  claim(request: Message): boolean;
  /**
   * Runs `work` in a received request's transaction, or outside any if it has none. A failure aborts the transaction.
   */
  serve<T>(request: Message, work: () => Promise<T>): Promise<T>;
  /** Returns the policy assertions for an operation that accepts a transaction. */
  exportPolicy(flow: "allowed" | "mandatory"): readonly XmlElement[];
}

/** The capability of an element that supports transaction flow. */
export const transactionCarrier: Key<TransactionCarrier> = new Key("transaction flow");

/** The error codes of {@link TransactionError}. */
export type TransactionErrorCode =
  /** It was rolled back, and nothing of it takes effect. */
  | "TRANSACTION_ABORTED"
  /** The commit decision could not be logged in time. The outcome is unknown, but will be the same everywhere. */
  | "TRANSACTION_IN_DOUBT"
  /** The code requires a transaction, but is not running in one. */
  | "TRANSACTION_REQUIRED";

/** Thrown when a transaction does not commit, or a required transaction is missing. */
export class TransactionError extends IndigoError {
  declare readonly code: TransactionErrorCode;

  constructor(code: TransactionErrorCode, message: string, options?: ErrorOptions) {
    super(code, message, options);
  }
}

/** Returns whether a header carries a transaction, in any {@link TransactionProtocol}. */
export function isTransactionHeader({ localName }: QName): boolean {
  return localName === "CoordinationContext" || localName === "OleTxTransaction";
}
