import { Key } from "../properties.ts";

/** A replay cache entry: a signature or digest, and the time after which its message is rejected as too old. */
export interface Sighting {
  /** The 16 bytes that identify the message. */
  readonly value: Buffer;
  readonly until: number;
}

/** Values that outlive the process that wrote them. */
export interface SharedRecords {
  get(key: string): Promise<Buffer | undefined>;
  /** @param until When the value expires, in milliseconds since 1970. */
  set(key: string, value: Buffer, until: number): Promise<void>;
  delete(key: string): Promise<void>;
}

/** Connects the processes that run one service to each other. */
export interface Mesh {
  /** Starts answering requests from the other processes. It never rejects: if joining fails, it keeps retrying. */
  join(
    answer: (question: string, signal: AbortSignal) => Promise<string>,
    onError: (error: Error) => void,
  ): Promise<void>;
  leave(): void;
  /** Lists the other processes that have joined. Rejects if they cannot be determined. */
  peers(): Promise<readonly string[]>;
  /**
   * Sends a request to a peer. Resolves with `undefined` if it was certainly not delivered, and rejects if the peer is
   * lost later.
   */
  ask(peer: string, question: string, signal: AbortSignal): Promise<string | undefined>;
}

/** The state shared by the processes that run one service. */
export interface SharedState {
  /** Adds entries to the replay cache, and returns whether all of them are new. */
  firstSight(sightings: readonly Sighting[]): boolean | Promise<boolean>;
  readonly records?: SharedRecords | undefined;
  readonly mesh?: Mesh | undefined;
}

/** The listener parameter that holds the shared state. An element that has a store also offers it as a capability. */
export const sharedState: Key<SharedState> = new Key("shared state");

/** Lets a transport forward a request whose session belongs to another process. */
export interface HandOver {
  /** Whether the request was forwarded by another process. If so, it is not forwarded again. */
  readonly isRelayed: boolean;
  /** Whether its signatures are in the replay cache. Set it before calling `to`, or the next process sees a replay. */
  isRecorded: boolean;
  /**
   * Forwards the request to the process that owns a name. `"unknown"` means that some processes could not be reached.
   * It never rejects.
   */
  to(name: string): Promise<"answered" | "nobody" | "unknown">;
  /** Replies that the request was not processed and can be retried. */
  turnAway(): void;
}

/** The message property that holds a received request's {@link HandOver}. */
export const handOver: Key<HandOver> = new Key("hand-over");
