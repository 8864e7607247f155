import { Key } from "../properties.ts";

/** A signature or a digest, and the time from which a message that has it is refused for its age. */
export interface Sighting {
  /** 16 bytes. */
  readonly value: Buffer;
  readonly until: number;
}

/** Values that outlive the process that wrote them. */
export interface SharedRecords {
  get(key: string): Promise<Buffer | undefined>;
  /** @param until When it may be forgotten, in milliseconds since 1970. */
  set(key: string, value: Buffer, until: number): Promise<void>;
  delete(key: string): Promise<void>;
}

/** How the processes that run one service reach each other. */
export interface Mesh {
  /** Takes the others' questions until it is left. It never rejects: a process that cannot join keeps trying. */
  join(
    answer: (question: string, signal: AbortSignal) => Promise<string>,
    onError: (error: Error) => void,
  ): Promise<void>;
  leave(): void;
  /** The other processes that have joined. It rejects when they cannot be known. */
  peers(): Promise<readonly string[]>;
  /** It gives `undefined` when the question cannot have reached the peer, and rejects when the peer is lost later. */
  ask(peer: string, question: string, signal: AbortSignal): Promise<string | undefined>;
}

/** What the processes that run one service share. */
export interface SharedState {
  /** Records some values, and says whether all of them are new. */
  firstSight(sightings: readonly Sighting[]): boolean | Promise<boolean>;
  readonly records?: SharedRecords | undefined;
  readonly mesh?: Mesh | undefined;
}

/** A listener's parameter. An element that has a store offers it too. */
export const sharedState: Key<SharedState> = new Key("shared state");

/** What a transport can do with a request whose session another process has. */
export interface HandOver {
  /** Whether another process has handed it over to this one. It then goes no further. */
  readonly isRelayed: boolean;
  /** Whether its signatures have been recorded. Set it before `to`, or the next process takes it for a replay. */
  isRecorded: boolean;
  /** Has the process that holds a name answer the request. With `"unknown"`, not all could be asked. It never rejects. */
  to(name: string): Promise<"answered" | "nobody" | "unknown">;
  /** Answers that the request was not processed, and may be sent again. */
  turnAway(): void;
}

/** A property of a received request. */
export const handOver: Key<HandOver> = new Key("hand-over");
