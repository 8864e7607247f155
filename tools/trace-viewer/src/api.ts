// What the server tells the page. All text is plain, with control characters written as references.

/** A message in the list or the diagram. */
export interface Row {
  readonly id: number;
  /** When it was sent, in milliseconds since 1970, corrected for the offset of its clock. */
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
  /** Its receiver's log is whole at that time, and the message is not in it. */
  readonly lost: boolean;
  /** The logs do not show which of several records belong to it. It then has no other mark. */
  readonly unsure: boolean;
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
  /** For each party, how many milliseconds its clock is ahead of the times that are shown. */
  readonly offsets: readonly number[];
  readonly counts: Readonly<Record<"all" | "faults" | "retries" | "lost" | "unsure", number>>;
  readonly notices: readonly string[];
}

export interface Page {
  readonly total: number;
  /** The index of the chosen message in the whole list, or -1. */
  readonly chosenAt: number;
  readonly rows: readonly Row[];
}

/** The messages around one, in its call or its conversation. */
export interface Diagram {
  readonly start: number;
  readonly earlier: number;
  readonly later: number;
  /** The index of the chosen message in `rows`. */
  readonly chosenAt: number;
  readonly rows: readonly Row[];
}

/** A message as one log has it. */
export interface Copy {
  readonly title: string;
  /** On the clock of the process that logged it. */
  readonly time: number;
  readonly xml: string;
  /** Where the words of the search are in `xml`, in order. */
  readonly hits: readonly (readonly [start: number, end: number])[];
}

export interface Detail {
  readonly row: Row;
  readonly facts: readonly (readonly [name: string, value: string])[];
  readonly copies: readonly Copy[];
  /** Records that may be of this message, or of another that looks the same. */
  readonly possible: readonly Copy[];
}
