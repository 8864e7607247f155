import { type CallOptions, FaultError, type Message, toError, watchCall } from "@indigojs/core";
import { DialogError } from "@indigojs/core/dialogs";
import { INACTIVITY_TIMEOUT_MS, type Settings } from "../settings.ts";
import { type Arrival, Destination, type Ordering, type Verdict } from "../window/destination.ts";
import { type Entry, Source } from "../window/source.ts";
import type { Acknowledgement, Ending, OtherFault, Packet, SequenceFault, SequenceHeader } from "../wire/packet.ts";
import { toStored } from "../wire/stored.ts";
import type { Clock } from "./clock.ts";
import { Journal } from "./journal.ts";
import { SessionMemory } from "./memory.ts";
import type { Origin, Phase, Saved, Terms } from "./saved.ts";

/** A message of the outgoing sequence. */
export interface Outgoing {
  readonly message: Message;
  /** The message as the store keeps it. */
  text?: string | undefined;
  /** The bytes that it counts for in the memory budget. */
  held?: number | undefined;
  /** For a reply, the number of its request. */
  readonly answers?: number | undefined;
  /** For a request, who waits for the reply. */
  onReply?: ((reply: Message | undefined) => void) | undefined;
}

/** How a session ended. One that is suspended is still in its store; the others are over for good. */
export interface Outcome {
  readonly kind: "finished" | "failed" | "suspended";
  readonly error: Error | undefined;
}

/** How many retry intervals to wait for the terminating of the sequences, when nothing else is missing. */
const LINGER = 10;

/**
 * One side of a dialog: its two windows, their place in the store, and the rules of the protocol that do not depend
 * on the channel below. It deals in packets and has no I/O of its own.
 */
export abstract class Session {
  readonly settings: Settings;
  readonly clock: Clock;
  terms: Terms;
  source: Source<Outgoing>;
  destination: Destination<Message>;
  readonly memory: SessionMemory;
  readonly journal: Journal | undefined;
  phase: Phase;
  outcome: Outcome | undefined;
  /** Called after anything that a waiting sender may care about. */
  onChange: (() => void) | undefined;
  /** The same, for a waiting reader. */
  onArrival: (() => void) | undefined;
  readonly #endListeners: ((outcome: Outcome) => void)[] = [];
  readonly #waiters = new Set<() => void>();
  protected heardAt: number;
  protected peerTerminated: boolean;
  readonly #begunAt: number | undefined;
  #peerEnding = false;
  #timerAt = Infinity;
  #timerHolds = false;
  #cancelTimer: (() => void) | undefined;

  constructor(settings: Settings, clock: Clock, { saved, lease, boxes }: Origin) {
    const window = settings.maxTransferWindowSize;
    // A request that was dropped for being late would leave its caller with no answer.
    const skips = settings.assurance === "at-most-once" && saved.terms.shape !== "request-reply-session";
    const ordering: Ordering = settings.ordered ? (skips ? "skip" : "wait") : "any";
    this.settings = settings;
    this.clock = clock;
    this.terms = saved.terms;
    this.phase = saved.phase;
    this.peerTerminated = saved.peerTerminated;
    this.heardAt = clock.now();
    this.#begunAt = boxes === undefined && saved.terms.local !== undefined ? this.heardAt : undefined;
    const unsent = boxes?.out.map(({ number, message, answers }) => [number, { message, answers }] as const);
    const unread = boxes?.in.map(({ number, message }) => ({ number, item: message }));
    this.source = new Source<Outgoing>(window, saved.next, unsent);
    this.memory = new SessionMemory({
      isService: saved.terms.local !== undefined,
      isBehindGap: () => !this.destination.readable,
      giveUp: (error) => this.giveUp(error),
    });
    this.destination = new Destination<Message>(window, ordering, saved, unread, this.memory.received);
    this.journal =
      lease &&
      new Journal(lease, clock, {
        save: () => JSON.stringify(this.#save()),
        committed: () => this.step(),
        broken: (error) => this.end("suspended", error),
      });
  }

  /** Sends whatever has become due. */
  protected abstract pump(): void;
  /** Tells the peer, if there is a way, that the session is over. */
  protected abstract farewell(packet: Packet): void;

  /** The id of the dialog, which is that of the client's outgoing sequence. */
  get id(): string {
    return (this.terms.local === undefined ? this.terms.outId : this.terms.inId) as string;
  }

  /** How long it is since the peer was last heard. */
  get quietMs(): number {
    return this.clock.now() - this.heardAt;
  }

  /** Whether the peer will send nothing more that matters. */
  get inputComplete(): boolean {
    return this.terms.inId === undefined || this.destination.complete;
  }

  /** Whether the protocol has run its course in both directions, and no answer to the peer waits for the store. */
  get complete(): boolean {
    if (this.phase !== "done" || this.#peerEnding) return false;
    return this.inputComplete && (this.peerTerminated || this.terms.inId === undefined);
  }

  /** Counts a message in the memory budget. With no room, the session ends, since it cannot go on without it. */
  hold(item: Outgoing): void {
    try {
      item.held = this.memory.hold(item.message);
    } catch (thrown) {
      this.giveUp(toError(thrown));
      throw thrown;
    }
  }

  /** Gives a message its number. It is sent once it is stored. */
  enqueue(item: Outgoing): void {
    this.add(item);
    if (this.journal === undefined) this.step();
  }

  /** The same, for one of many. {@link step} must follow the last. */
  add(item: Outgoing): void {
    const { source, journal } = this;
    const { number } = source.add(item);
    if (journal === undefined) {
      source.stored = number;
      return;
    }
    const text = item.text ?? toStored(item.message);
    item.text = undefined;
    journal.edit().put.push({ box: "out", number, text, answers: item.answers ?? 0, attempts: 0 });
    journal.after(() => {
      source.stored = number;
    });
  }

  /** Says that no more will be enqueued. */
  doneSending(): void {
    if (this.phase !== "open") return;
    this.phase = "draining";
    this.journal?.edit();
    this.step();
  }

  /** The next message for the application. */
  take(): Arrival<Message> | undefined {
    return this.destination.take();
  }

  onEnd(listener: (outcome: Outcome) => void): void {
    this.#endListeners.push(listener);
  }

  /** Resolves once the condition holds, and rejects if the session ends first. */
  until(condition: () => boolean, options?: CallOptions, what = "The wait"): Promise<void> {
    return new Promise((resolve, reject) => {
      const settle = (error?: Error): void => {
        stop?.();
        this.#waiters.delete(check);
        if (error) reject(error);
        else resolve();
      };
      const check = (): void => {
        if (condition()) settle();
        else if (this.outcome) settle(this.endError());
      };
      const stop = options && watchCall(options, Infinity, what, settle);
      this.#waiters.add(check);
      check();
    });
  }

  /** Resolves once the condition holds, also after the session has ended. */
  whenever(condition: () => boolean): Promise<void> {
    return new Promise((resolve) => {
      const check = (): void => {
        if (condition() && this.#waiters.delete(check)) resolve();
      };
      this.#waiters.add(check);
      check();
    });
  }

  endError(): Error {
    return this.outcome?.error ?? new DialogError("DIALOG_TERMINATED", `The dialog ${this.id} has ended.`);
  }

  /** Ends the session for good, and tells the peer why. With no error, it is no failure on this side. */
  terminate(reason: string, error: Error | undefined, code = "SequenceTerminated"): void {
    if (this.outcome) return;
    const id = this.terms.inId ?? this.terms.outId;
    if (!this.complete) this.farewell({ control: { kind: "fault", code, id, reason } });
    this.end(error ? "failed" : "finished", error);
  }

  /** Stops for a cause on this side that a retry cannot fix. A durable dialog is kept for when it has been fixed. */
  giveUp(error: Error): void {
    if (this.journal) this.end("suspended", error);
    else this.terminate("The other side has aborted the session.", error);
  }

  end(kind: Outcome["kind"], error?: Error): void {
    if (this.outcome) return;
    this.outcome = { kind, error };
    this.#cancelTimer?.();
    this.memory.end(this.destination);
    for (const listener of this.#endListeners.splice(0)) listener(this.outcome);
    this.#notify();
  }

  /** Acts on whatever has changed. */
  step(): void {
    if (this.outcome === undefined) this.pump();
    if (this.outcome === undefined) this.#arm();
    this.#notify();
  }

  /** Goes on over new sequences, with the messages that were not acknowledged. It suits a client with no store. */
  protected restart(terms: Terms): void {
    const { entries } = this.source;
    const window = this.settings.maxTransferWindowSize;
    this.terms = terms;
    this.source = new Source(window);
    this.destination = new Destination(window, "any");
    this.heardAt = this.clock.now();
    for (const { item } of entries) this.add(item);
    this.step();
  }

  /** Runs something once the present state is safe. */
  protected whenStored(run: () => void): void {
    if (this.journal) this.journal.after(() => this.outcome ?? run());
    else run();
  }

  /** When {@link onTime} is next wanted. */
  protected get due(): number {
    return Infinity;
  }

  /** When the peer is next to be asked for a sign of life. */
  protected get keepAliveDue(): number {
    return Infinity;
  }

  protected onTime(_now: number): void {}

  protected acknowledgement(): Acknowledgement {
    const { destination } = this;
    return {
      id: this.terms.inId as string,
      ranges: destination.ranges,
      final: destination.complete,
      bufferRemaining: this.settings.flowControl ? destination.remaining : undefined,
    };
  }

  /** Takes in the next message in order, when it need not be stored. Returns false for any other. */
  protected pass({ number, last }: SequenceHeader, payload: Message | undefined): boolean {
    return this.journal === undefined && !last && payload !== undefined && this.destination.pass(number, payload);
  }

  /** Takes in a message of the incoming sequence. `onSafe` is called when a new one may be acknowledged. */
  protected admit({ sequence, payload }: Packet, onSafe?: () => void): Verdict {
    const { destination, journal } = this;
    const { number, last } = sequence as SequenceHeader;
    let verdict = destination.judge(number);
    // The message that only marks the end takes no room.
    if (verdict === "full" && last && payload === undefined) verdict = "new";
    if (verdict === "new" && last && number < destination.highest) verdict = "past-end";
    if (verdict === "far") {
      const size = this.settings.maxTransferWindowSize;
      this.violation(`Message number ${number} is far past the window of ${size} (maxTransferWindowSize).`);
    } else if (verdict === "past-end") {
      const code = this.terms.version === "1.1" ? "SequenceClosed" : "LastMessageNumberExceeded";
      this.violation(`Message number ${number} does not agree with the end of its sequence.`, code);
    }
    if (verdict !== "new") return verdict;
    let text = "";
    try {
      if (journal && payload) text = toStored(payload);
    } catch (thrown) {
      this.violation(`Message number ${number} cannot be read. ${toError(thrown).message}`);
      return "far";
    }
    if (last) destination.last = number;
    if (destination.add(number, payload))
      journal?.edit().put.push({ box: "in", number, text, answers: 0, attempts: 0 });
    const confirm = (): void => {
      destination.confirm(number);
      onSafe?.();
    };
    if (journal) journal.after(confirm);
    else confirm();
    return verdict;
  }

  /** Checks an acknowledgement of the outgoing sequence. */
  protected isSound(ack: Acknowledgement): boolean {
    const lastMessage = this.terms.version === "2005/02" && this.phase !== "open" ? 1 : 0;
    const highest = ack.ranges.at(-1)?.[1] ?? 0;
    if (highest <= this.source.stored + lastMessage) return true;
    this.violation(`Message number ${highest} was acknowledged, but has not been sent.`);
    return false;
  }

  /** Removes acknowledged messages from the store. */
  protected forget(entries: readonly Entry<Outgoing>[]): void {
    for (const { item } of entries) this.memory.free(item.held);
    if (this.journal) for (const { number } of entries) this.journal.edit().remove.push({ box: "out", number });
  }

  /** Acts on the peer's CloseSequence or TerminateSequence. `answer` is given the response of version 1.1, or nothing for a copy. */
  protected peerEnds(ending: Ending, relatesTo: string | undefined, answer: (response?: Packet) => void): void {
    const { destination } = this;
    const last = ending.last ?? destination.last ?? destination.highest;
    if (last < destination.highest) {
      this.violation(`The sequence is said to end at ${last}, but message number ${destination.highest} has come.`);
      return;
    }
    // A copy that comes while the first waits for the store will be sent again.
    if (this.#peerEnding) {
      answer();
      return;
    }
    this.#peerEnding = true;
    this.whenStored(() => {
      destination.last = last;
      if (!destination.complete) {
        this.violation(`The sequence was ended at ${last} while messages before that were still missing.`);
        return;
      }
      this.peerTerminated ||= ending.kind === "terminate";
      this.whenStored(() => {
        this.#peerEnding = false;
        const control: Ending = { kind: ending.kind === "close" ? "closed" : "terminated", id: ending.id };
        answer({ control, relatesTo, ack: this.acknowledgement() });
      });
    });
  }

  /** Acts on a fault. Once nothing is left to lose, it only means that the peer has finished first. */
  protected peerFaults(fault: SequenceFault | OtherFault): void {
    if (this.concludes()) return;
    if (fault.kind === "fault") {
      this.end("failed", this.failure("DIALOG_TERMINATED", `The peer ended it (${fault.code}): ${fault.reason}`));
    } else {
      const cause = new FaultError(fault.fault);
      this.terminate(
        "A message was refused.",
        this.failure("DIALOG_TERMINATED", `The peer refused a message: ${cause.message}`, cause),
      );
    }
  }

  /** Does without the rest of the closing handshake, if both sides are known to have all the messages. */
  protected concludes(): boolean {
    if (!this.inputComplete || this.phase === "open" || this.source.size > 0) return false;
    this.phase = "done";
    this.peerTerminated = true;
    return true;
  }

  /** To a host that has lost its dialog to another, a sound peer seems to be ahead. Its store refuses that host's write. */
  protected violation(reason: string, code?: string): void {
    this.whenStored(() =>
      this.terminate(reason, this.failure("DIALOG_TERMINATED", `The peer broke the protocol. ${reason}`), code),
    );
  }

  protected failure(code: DialogError["code"], why: string, cause?: Error): DialogError {
    const { size } = this.source;
    const loss = size > 0 ? ` ${size} of its messages ${size === 1 ? "was" : "were"} not acknowledged.` : "";
    return new DialogError(code, `The dialog ${this.id} has failed. ${why}${loss}`, cause && { cause });
  }

  #save(): Saved {
    const { terms, phase, peerTerminated } = this;
    return { format: 1, terms, next: this.source.next, phase, peerTerminated, ...this.destination.state };
  }

  #notify(): void {
    this.onChange?.();
    this.onArrival?.();
    if (this.#waiters.size > 0) for (const check of this.#waiters) check();
  }

  // A client that begins a dialog and is never heard again must not hold its place for a durable dialog's days.
  get #patienceMs(): number {
    const { inactivityTimeoutMs } = this.settings;
    return this.heardAt === this.#begunAt ? Math.min(inactivityTimeoutMs, INACTIVITY_TIMEOUT_MS) : inactivityTimeoutMs;
  }

  get #lingering(): boolean {
    return (this.phase === "done" || this.phase === "terminating") && this.inputComplete && !this.complete;
  }

  // One timer serves for everything. It is moved only to an earlier time, so a busy session seldom touches it.
  #arm(): void {
    if (this.complete) return;
    const { retryIntervalMs } = this.settings;
    const inactivityTimeoutMs = this.#patienceMs;
    const urgent = Math.min(this.due, this.#lingering ? this.heardAt + LINGER * retryIntervalMs : Infinity);
    const touch = this.journal ? this.journal.writtenAt + inactivityTimeoutMs / 4 : Infinity;
    const at = Math.min(urgent, this.keepAliveDue, this.heardAt + inactivityTimeoutMs, touch);
    if (at >= this.#timerAt && (this.#timerHolds || urgent === Infinity)) return;
    this.#cancelTimer?.();
    this.#timerAt = at;
    this.#timerHolds = urgent !== Infinity;
    this.#cancelTimer = this.clock.after(at - this.clock.now(), () => this.#tick(), !this.#timerHolds);
  }

  #tick(): void {
    const { retryIntervalMs } = this.settings;
    const inactivityTimeoutMs = this.#patienceMs;
    const now = this.clock.now();
    this.#timerAt = Infinity;
    if (this.complete) return;
    if (this.#lingering && now >= this.heardAt + Math.min(LINGER * retryIntervalMs, inactivityTimeoutMs)) {
      this.concludes();
    } else if (now >= this.heardAt + inactivityTimeoutMs) {
      const why = `Nothing was heard from the peer for ${inactivityTimeoutMs} ms (inactivityTimeoutMs).`;
      if (!this.concludes()) this.terminate(why, this.failure("DIALOG_INACTIVE", why));
    } else {
      // A quiet dialog must not look abandoned to the store.
      if (this.journal && now >= this.journal.writtenAt + inactivityTimeoutMs / 4) this.journal.submit();
      this.onTime(now);
    }
    this.step();
  }
}
