import { type Message, StateError } from "@indigojs/core";
import type { Conversation, IncomingCall, Receiver } from "../conversation.ts";
import { streamOf } from "../streaming.ts";
import { Dispatch, type DispatchEntry, type DispatcherOptions, type SessionState } from "./dispatch.ts";
import { OperationTable } from "./operation-table.ts";

/** Finds the operation for each received message, and has the message settled by calling it. */
export class Dispatcher implements Receiver {
  readonly #table: OperationTable<DispatchEntry>;
  readonly #options: DispatcherOptions;
  readonly #hasOneWay: boolean;
  readonly #sessions = new WeakMap<Conversation, SessionState>();

  constructor(entries: readonly DispatchEntry[], options: DispatcherOptions) {
    this.#table = new OperationTable(entries);
    this.#options = options;
    this.#hasOneWay = entries.some(({ operation }) => operation.reply === undefined);
  }

  expectsReply(message: Message): boolean {
    const entry = this.#table.find(message);
    return entry === undefined || entry.operation.reply !== undefined;
  }

  report(error: Error): void {
    this.#options.onError(error, { source: "channel" });
  }

  receive(incoming: IncomingCall): Promise<void> {
    const { message, connection } = incoming;
    const dispatch = new Dispatch(incoming, this.#table.find(message), this.#stateOf(connection), this.#options);
    const handled = connection.settlement.settle(message, dispatch);
    const upload = streamOf(message);
    return upload
      ? handled.then(() => upload.cancel(new StateError("The call has ended, so its stream cannot be read.")))
      : handled;
  }

  #stateOf(conversation: Conversation): SessionState | undefined {
    if (!conversation.hasSession) return undefined;
    let state = this.#sessions.get(conversation);
    if (state === undefined) {
      state = {
        initiated: conversation.dialog?.resumed ?? false,
        terminated: false,
        admission: undefined,
        hasOneWay: this.#hasOneWay,
        oneWaysWaiting: 0,
      };
      this.#sessions.set(conversation, state);
    }
    return state;
  }
}
