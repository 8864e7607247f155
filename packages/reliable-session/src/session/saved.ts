import { type CallerIdentity, callerIdentity, type Message, type MessageVersion, toError } from "@indigojs/core";
import type { ReliableVersion } from "../settings.ts";
import { type ClaimedDialog, type DialogLease, StoreError } from "../store/store.ts";
import type { DestinationState } from "../window/destination.ts";
import { fromStored } from "../wire/stored.ts";

/**
 * How far the outgoing sequence has come. It drains until all is acknowledged, is closed by LastMessage or
 * CloseSequence, and is then terminated.
 */
export type Phase = "open" | "draining" | "closing" | "terminating" | "done";

/** What is settled when a dialog begins. */
export interface Terms {
  readonly version: ReliableVersion;
  /** The shape at the top of the stack. */
  readonly shape: string;
  /** The identifiers of the incoming and the outgoing sequence. A one-way session has only one. */
  readonly inId: string | undefined;
  readonly outId: string | undefined;
  /** On the service's side, the address by which the client knows it. */
  readonly local?: string | undefined;
  /** On the client's side, where it connects. */
  readonly via?: string | undefined;
  readonly identity?: CallerIdentity | undefined;
  /** The issuer of the caller's certificate. A stored dialog that lacks it is bound to the caller's name alone. */
  readonly issuer?: string | undefined;
}

/** The protocol's state, as a store keeps it in JSON. */
export interface Saved extends DestinationState {
  readonly format: 1;
  readonly terms: Terms;
  readonly next: number;
  readonly phase: Phase;
  readonly peerTerminated: boolean;
}

/** A stored message, read back. */
export interface Restored {
  readonly number: number;
  readonly message: Message;
  readonly answers: number;
  readonly attempts: number;
}

/** What a session begins with. */
export interface Origin {
  readonly saved: Saved;
  readonly lease?: DialogLease | undefined;
  /** Present when the dialog is resumed. */
  readonly boxes?: Readonly<Record<"in" | "out" | "staged", readonly Restored[]>> | undefined;
  readonly state?: string | undefined;
}

export function begin(terms: Terms): Saved {
  const phase = terms.outId === undefined ? "done" : "open";
  return { format: 1, terms, next: 1, phase, received: [], last: undefined, peerTerminated: false };
}

/** Reads a claimed dialog. */
export function restore({ lease, record, messages }: ClaimedDialog, version: MessageVersion): Origin {
  const boxes = { in: [] as Restored[], out: [] as Restored[], staged: [] as Restored[] };
  try {
    const saved = JSON.parse(record.protocol) as Saved;
    if (saved.format > 1) {
      throw new StoreError(
        "STORE_TOO_NEW",
        `The dialog ${record.id} is in format ${saved.format}, and this version of Indigo reads format 1. Upgrade Indigo.`,
      );
    }
    const { identity } = saved.terms;
    if (!Number.isSafeInteger(saved.next) || !Array.isArray(saved.received))
      throw new Error("Its numbers are missing.");
    if (record.state !== undefined) JSON.parse(record.state);
    for (const { box, number, text, answers, attempts } of messages) {
      const message = fromStored(text, version);
      // Reading it through now keeps damage from reaching an encoder later.
      if (box !== "in") message.body.elements();
      else if (identity) message.properties.set(callerIdentity, identity);
      boxes[box].push({ number, message, answers, attempts });
    }
    return { saved, lease, boxes, state: record.state };
  } catch (cause) {
    if (cause instanceof StoreError) throw cause;
    throw new StoreError(
      "STORE_CORRUPT",
      `The stored dialog ${record.id} cannot be read, and is left as it is. Restore the store from a backup. ${toError(cause).message}`,
      { cause },
    );
  }
}
