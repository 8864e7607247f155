// A session of one HTTP caller. It lasts as long as its stream of server-sent events.
import { randomUUID } from "node:crypto";
import { jsonOfReceived, type OperationDescription } from "@indigojs/contract";
import { CommunicationError, FaultError, startTimer } from "@indigojs/core";
import type { ClientControls } from "@indigojs/service-model";

// Proxies end a stream that has been silent for about a minute.
const HEARTBEAT_MS = 15_000;
const MAX_UNREAD = 8 * 1024 * 1024;

/** A callback that waits for its result. */
export interface Question {
  readonly operation: OperationDescription;
  answer(result: unknown): void;
}

/** Whether the sender of a callback needs a value back. */
export function needsAnswer({ definition }: OperationDescription): boolean {
  return Boolean(definition.output || definition.out);
}

export class GatewaySession {
  readonly id: string = randomUUID();
  readonly client: ClientControls;
  readonly events: ReadableStream<Uint8Array>;
  readonly questions: Map<string, Question> = new Map();
  readonly #answerTimeoutMs: number;
  #stream: ReadableStreamDefaultController<Uint8Array> | undefined;
  // Streams in a callback are read before it is told, and later ones must not overtake it.
  #told: Promise<unknown> = Promise.resolve();

  constructor(model: ClientControls, answerTimeoutMs: number) {
    const { callbacks } = model.$contract;
    const handlers = callbacks.map((each) => [each.key, (input: unknown) => this.#callback(each, input)]);
    this.#answerTimeoutMs = answerTimeoutMs;
    this.client = model.$another(callbacks.length > 0 ? Object.fromEntries(handlers) : undefined);
    this.events = new ReadableStream<Uint8Array>(
      {
        start: (stream) => {
          this.#stream = stream;
        },
        cancel: () => this.end(),
      },
      { highWaterMark: MAX_UNREAD, size: (chunk) => chunk?.length ?? 0 },
    );
    this.#send("session", { id: this.id });
    const heartbeat = setInterval(() => this.#write(":\n\n"), HEARTBEAT_MS).unref();
    void this.client.$ended.then(async (error) => {
      clearInterval(heartbeat);
      await this.#told;
      this.#send("end", { orderly: error === undefined });
      this.#stream?.close();
      this.#stream = undefined;
    });
  }

  /** Closes it, since its caller has gone. */
  end(): void {
    this.#stream = undefined;
    for (const { answer } of this.questions.values()) answer(undefined);
    // How it ends shows in `$ended`.
    this.client.$close().catch(() => undefined);
  }

  async #callback(operation: OperationDescription, input: unknown): Promise<unknown> {
    const id = needsAnswer(operation) ? randomUUID() : undefined;
    const answered = id ? this.#ask(id, operation) : undefined;
    const told = this.#told.then(async () =>
      this.#send("callback", { operation: operation.key, input: await jsonOfReceived(input), id }),
    );
    this.#told = told.catch((error) => this.client.$abort(error));
    await told;
    const result = await answered;
    if (id && result === undefined) throw new FaultError("The gateway's caller did not answer the callback.");
    return result;
  }

  #ask(id: string, operation: OperationDescription): Promise<unknown> {
    return new Promise((resolve) => {
      const answer = (result: unknown): void => {
        clearTimeout(timer);
        this.questions.delete(id);
        resolve(result);
      };
      const timer = startTimer(this.#stream ? this.#answerTimeoutMs : 0, () => answer(undefined))?.unref();
      this.questions.set(id, { operation, answer });
    });
  }

  #send(event: string, data: object): void {
    // A session must not go on with a gap in it.
    if (event === "callback" && (this.#stream?.desiredSize ?? 1) <= 0)
      throw new CommunicationError(
        "CONNECTION_LOST",
        `A gateway's caller has left ${MAX_UNREAD} bytes of events unread.`,
      );
    this.#write(`event: ${event}\ndata: ${JSON.stringify(data)}\n\n`);
  }

  #write(text: string): void {
    this.#stream?.enqueue(Buffer.from(text));
  }
}
