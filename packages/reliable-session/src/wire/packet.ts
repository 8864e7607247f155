import type { EndpointAddress, Fault, Message } from "@indigojs/core";
import type { Range } from "../window/ranges.ts";

export interface SequenceHeader {
  readonly id: string;
  readonly number: number;
  /** February 2005 marks the final message so. */
  readonly last: boolean;
}

export interface Acknowledgement {
  readonly id: string;
  readonly ranges: readonly Range[];
  /** In 1.1: the sequence is closed, and these ranges will not change. */
  readonly final: boolean;
  /** WCF's flow control: how many more messages the destination can hold. */
  readonly bufferRemaining?: number | undefined;
  /** Numbers that the destination asks for again. */
  readonly missing?: readonly number[] | undefined;
}

/** A fault of the protocol itself. `code` is its subcode, such as `UnknownSequence`. */
export interface SequenceFault {
  readonly kind: "fault";
  readonly code: string;
  readonly id?: string | undefined;
  readonly reason: string;
  /** Whether the fault is this side's, and not the peer's. */
  readonly receiver?: boolean | undefined;
  /** A refusal that a later try may get past. */
  readonly busy?: boolean | undefined;
}

export interface CreateSequence {
  readonly kind: "create";
  readonly acksTo: EndpointAddress;
  readonly offer: string | undefined;
  readonly expires?: string | undefined;
  readonly ordered?: boolean | undefined;
}

export interface CreateSequenceResponse {
  readonly kind: "created";
  readonly id: string;
  /** Where acknowledgements of the offered sequence go. Absent when the offer was not taken. */
  readonly accept: EndpointAddress | undefined;
  readonly expires?: string | undefined;
  readonly ordered?: boolean | undefined;
}

/** CloseSequence and TerminateSequence, and their responses. */
export interface Ending {
  readonly kind: "close" | "terminate" | "closed" | "terminated";
  readonly id: string;
  readonly last?: number | undefined;
}

/** A fault from outside the protocol, and outside any sequence. */
export interface OtherFault {
  readonly kind: "other-fault";
  readonly fault: Fault;
}

/** What one SOAP message says to the protocol, apart from its version and its XML. */
export interface Packet {
  sequence?: SequenceHeader | undefined;
  ack?: Acknowledgement | undefined;
  /** The sequence for which an acknowledgement is wanted. */
  ackRequested?: string | undefined;
  control?: CreateSequence | CreateSequenceResponse | Ending | SequenceFault | OtherFault | undefined;
  /** The application's message. */
  payload?: Message | undefined;
  /** The addressing of a packet that has no payload. */
  messageId?: string | undefined;
  relatesTo?: string | undefined;
}

/** The sequence that a packet is chiefly about. */
export function sequenceOf({ sequence, control, ackRequested, ack }: Packet): string | undefined {
  return sequence?.id ?? (control && "id" in control ? control.id : undefined) ?? ackRequested ?? ack?.id;
}
