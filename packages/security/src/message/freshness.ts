import { LimitError } from "@indigojs/core";
import type { XmlElement } from "@indigojs/xml";
import { refused } from "../errors.ts";
import { WSU, wsu, wsuId } from "../names.ts";
import type { Settings } from "../settings.ts";
import { only, optional, timeOf, timeText } from "../xml/read.ts";
import { newId } from "./tokens.ts";

/** One end of a channel. */
export type Side = "client" | "service";

/**
 * Its id is new each time, so that no two messages have the same signature. It also tells which side made it: under a
 * shared key, a message that is sent back to its sender would otherwise pass.
 */
export function timestamp({ messageLifetimeMs }: Settings, side: Side): XmlElement {
  const now = Date.now();
  const times = [wsu("Created", {}, timeText(now)), wsu("Expires", {}, timeText(now + messageLifetimeMs))];
  return wsu("Timestamp", { id: wsuId(`indigo-${side}-${newId()}`) }, ...times);
}

/** Throws unless something that was made at this time is good now. Returns the time from which it no longer is. */
export function checkAge(created: number, expires: number | undefined, settings: Settings): number {
  const { maxClockSkewMs, messageLifetimeMs } = settings;
  const now = Date.now();
  const until = Math.min(expires ?? Infinity, created + messageLifetimeMs) + maxClockSkewMs;
  if (created - maxClockSkewMs <= now && now < until && created <= (expires ?? created)) return until;
  throw refused(
    `it was made at ${timeText(created)}, and is not good at ${timeText(now)}. Set both clocks right, or raise maxClockSkewMs`,
  );
}

export function checkTimestamp(element: XmlElement, settings: Settings, side: Side): number {
  if (element.attribute("Id", WSU)?.startsWith(`indigo-${side}-`)) throw refused(`it was made by a ${side}`);
  const expires = optional(element, "Expires");
  return checkAge(timeOf(only(element, "Created").text), expires && timeOf(expires.text), settings);
}

const BUCKET_MS = 60_000;

/** Takes the signatures and digests of messages. */
export interface Replays {
  admit(value: Buffer, until: number): void;
}

/** Remembers values until the messages that had them would be refused for their age. */
export class ReplayCache implements Replays {
  readonly #limit: number;
  // By the minute in which they lapse, so that a whole minute's values are forgotten at once.
  readonly #buckets = new Map<number, Set<string>>();
  #size = 0;

  constructor(limit: number) {
    this.#limit = limit;
  }

  /** Throws if the value has been seen. It must be a signature or a digest, of which any 16 bytes are unique. */
  admit(value: Buffer, until: number): void {
    const key = value.toString("latin1", Math.max(0, value.length - 16));
    const now = Date.now();
    for (const [minute, values] of this.#buckets) {
      if (minute * BUCKET_MS < now) {
        this.#buckets.delete(minute);
        this.#size -= values.size;
      } else if (values.has(key)) throw refused("it has been seen before");
    }
    if (this.#size >= this.#limit)
      throw new LimitError("The number of messages remembered against replay", "maxCachedNonces", this.#limit);
    const minute = Math.ceil(until / BUCKET_MS);
    this.#buckets.set(minute, (this.#buckets.get(minute) ?? new Set<string>()).add(key));
    this.#size++;
  }
}
