import type { XmlElement } from "@indigojs/xml";
import type { Binding } from "../binding/binding.ts";
import type { ProtocolElement } from "../binding/element.ts";
import type { Message } from "../message/message.ts";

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
}

/** An element that lets transactions flow. */
export interface TransactionFlowElement extends ProtocolElement {
  readonly transactions: TransactionCarrier;
  /** The assertions that it attaches to an operation which takes a transaction. */
  exportTransactionPolicy(flow: "allowed" | "mandatory"): readonly XmlElement[];
}

/** A binding's carrier of transactions, if it has one. */
export function transactionCarrierOf({ elements }: Binding): TransactionCarrier | undefined {
  return elements.find((element): element is TransactionFlowElement => "transactions" in element)?.transactions;
}
