import {
  type BuildContext,
  ConfigurationError,
  captureMessage,
  type Message,
  type MessageEncoder,
  type Readable,
  ReadLoop,
  type Received,
  type Shape,
} from "@indigojs/core";
import type { Outgoing } from "../session/session.ts";
import type { Settings } from "../settings.ts";
import type { Packet } from "../wire/packet.ts";
import { readPacket } from "../wire/read.ts";
import { toStored } from "../wire/stored.ts";
import { Vocabulary } from "../wire/vocabulary.ts";
import { PacketWriter } from "../wire/write.ts";

/** How long a side that is leaving waits for its peer. */
export const GRACE_MS = 1000;

// What each shape can be built on, the best first. These are WCF's pairings.
const CARRIERS: Partial<Record<Shape, readonly Shape[]>> = {
  "one-way-session": ["duplex-session", "request-reply", "request-reply-session", "duplex"],
  "request-reply-session": ["request-reply", "request-reply-session"],
  "duplex-session": ["duplex-session", "duplex"],
};

export function shapesOver(inner: readonly Shape[]): Shape[] {
  return (Object.keys(CARRIERS) as Shape[]).filter((shape) => CARRIERS[shape]?.some((below) => inner.includes(below)));
}

/** Returns a function that watches each send. Sends that share one promise are watched once. */
export function watchSends(failed: (error: Error) => void): (sending: Promise<void>) => void {
  let watched: Promise<void> | undefined;
  return (sending) => {
    if (sending === watched) return;
    watched = sending;
    sending.catch(failed);
  };
}

/** Hands all that a channel below receives to the sessions. It rejects when the channel fails. */
export async function relay<T extends Received>(
  channel: Readable<T>,
  handle: (item: T) => Promise<void> | void,
): Promise<void> {
  const error = await new ReadLoop(channel, { relays: true, eager: true, handle }).settled();
  if (error) throw error;
}

/** What the channels of one factory or listener share. */
export class Stack {
  readonly shape: Shape;
  readonly innerShape: Shape;
  readonly settings: Settings;
  readonly context: BuildContext;
  readonly writer: PacketWriter;
  // For copies of what is sent.
  readonly #encoder: MessageEncoder;
  readonly #words: Vocabulary;

  constructor(shape: Shape, settings: Settings, context: BuildContext) {
    if (context.messageVersion.addressing === "none")
      throw new ConfigurationError('reliableSession() needs WS-Addressing. Give the encoder addressing: "1.0".');
    this.shape = shape;
    this.innerShape = CARRIERS[shape]?.find((below) => context.innerShapes.includes(below)) as Shape;
    this.settings = settings;
    this.context = context;
    this.#encoder = context.createEncoder();
    this.#words = new Vocabulary(settings.version);
    this.writer = new PacketWriter(this.#words, context.messageVersion);
  }

  /** Whether the service can speak only in answer. */
  get overRequests(): boolean {
    return this.innerShape.startsWith("request-reply");
  }

  /** A message as the session keeps it until it is acknowledged. */
  outgoing(original: Message): Outgoing {
    const message = captureMessage(original, this.#encoder, true);
    if (this.settings.store === undefined) return { message, text: undefined };
    // The caller's values become text faster than the encoder's copy of them does.
    const stored = message.clone();
    stored.body = original.body;
    return { message, text: toStored(stored) };
  }

  read(message: Message): Packet {
    return readPacket(message, this.#words);
  }

  /** Throws unless a stored dialog was begun on a stack like this one. */
  checkTerms(id: string, { version, shape }: { readonly version: string; readonly shape: string }): void {
    if (version === this.settings.version && shape === this.shape) return;
    throw new ConfigurationError(
      `The dialog ${id} was begun as a ${shape} of version ${version}, and cannot go on as a ${this.shape} of version ${this.settings.version}. Use the binding and the contract that began it.`,
    );
  }
}
