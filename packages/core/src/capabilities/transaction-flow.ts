import type { QName, XmlElement } from "@indigojs/xml";
import { IndigoError } from "@indigojs/xml";
import type { Message } from "../message/message.ts";
import { Key } from "../properties.ts";

/** The protocols by which WCF lets a transaction flow, under its names for them. */
export type TransactionProtocol = "WSAtomicTransaction11" | "WSAtomicTransactionOctober2004" | "OleTransactions";

/** The assertion by which an operation's policy names each. */
export const TRANSACTION_ASSERTIONS: Readonly<Record<TransactionProtocol, QName>> = {
  WSAtomicTransaction11: { localName: "ATAssertion", namespace: "http://docs.oasis-open.org/ws-tx/wsat/2006/06" },
  WSAtomicTransactionOctober2004: { localName: "ATAssertion", namespace: "http://schemas.xmlsoap.org/ws/2004/10/wsat" },
  OleTransactions: { localName: "OleTxAssertion", namespace: "http://schemas.microsoft.com/ws/2006/02/tx/oletx" },
};

/** Carries transactions in messages. Only a contract knows which calls may have one, so its user asks for each. */
export interface TransactionCarrier {
  /** Whether the running code is part of a transaction. */
  readonly active: boolean;
  /** Makes an outgoing call as part of the running code's transaction, which cannot commit unless the call succeeds. */
  call<T>(send: () => Promise<T>): Promise<T>;
  /** Adds the running code's transaction, if there is one, to a request. */
  attach(request: Message): void;
  /** Says whether a received request has a transaction, and marks its header as understood. */
  claim(request: Message): boolean;
  /** Runs work within a received request's transaction, or within none. A failure aborts the transaction. */
  serve<T>(request: Message, work: () => Promise<T>): Promise<T>;
  /** The assertions for an operation that takes a transaction. */
  exportPolicy(flow: "allowed" | "mandatory"): readonly XmlElement[];
}

/** An element has it when it lets transactions flow. */
export const transactionCarrier: Key<TransactionCarrier> = new Key("transaction flow");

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

/** Whether a header makes its message part of a transaction, by any {@link TransactionProtocol}. */
export function isTransactionHeader({ localName }: QName): boolean {
  return localName === "CoordinationContext" || localName === "OleTxTransaction";
}
