// What the server tells the page. All text is plain, with control characters written as references.

/** A message in the list or the diagram. */
export interface Row {
  readonly id: number;
  /** Milliseconds since 1970. */
  readonly time: number;
  readonly from: Lane;
  readonly to: Lane;
  /** The end of its action. */
  readonly name: string;
  /** A fault's reason, a number in a sequence, or what is acknowledged. */
  readonly note: string;
  readonly reply: boolean;
  readonly fault: boolean;
  /** It belongs to reliable messaging or to security, and not to the application. */
  readonly protocol: boolean;
  /** 0 the first time that it is sent. */
  readonly retry: number;
  /** Its receiver keeps a log, and the message is not in it. */
  readonly lost: boolean;
  /** It was seen only above the stack's protocols. */
  readonly upper: boolean;
}

/** One end of a message. */
export interface Lane {
  /** The index of a process that keeps a log, or -1. */
  readonly party: number;
  readonly name: string;
  readonly detail: string;
  readonly side: string;
}

export interface Status {
  /** It changes when there is more to show. */
  readonly version: number;
  readonly files: readonly string[];
  readonly parties: readonly string[];
  readonly counts: { readonly all: number; readonly faults: number; readonly retries: number; readonly lost: number };
  readonly notices: readonly string[];
}

export interface Page {
  readonly total: number;
  readonly rows: readonly Row[];
}

/** The messages around one, in its call or its conversation. */
export interface Diagram {
  readonly start: number;
  readonly earlier: number;
  readonly later: number;
  readonly rows: readonly Row[];
}

export interface Detail {
  readonly row: Row;
  readonly facts: readonly (readonly [name: string, value: string])[];
  /** The message as each log has it. */
  readonly copies: readonly { readonly title: string; readonly xml: string }[];
}
