// One open page. Its clients, and so its sessions, last as long as its stream of events.
import { randomUUID } from "node:crypto";
import { fromJson, type MessageFormat, type OperationDescription, parseJson } from "@indigojs/contract";
import { ConfigurationError, FaultError, IndigoError, Message, toError } from "@indigojs/core";
import type { DynamicClient } from "@indigojs/metadata";
import { formatName } from "@indigojs/xml";
import type { Outcome, VisitEvent } from "./api.ts";
import type { Draft } from "./draft.ts";
import type { Connection, Target } from "./target.ts";
import { jsonText, sampleText } from "./views.ts";

const MAX_UNREAD = 8 * 1024 * 1024;

/** What is seen of the call in progress. */
interface Capture {
  readonly action: string;
  readonly seen: { request?: string; reply?: string; warnings: string[] };
}

/** The client of one endpoint, and the settings that it was made with. */
interface Held extends Connection {
  readonly settings: string;
}

interface Question {
  readonly reply: MessageFormat;
  readonly endpoint: string;
  resolve(result: unknown): void;
}

function envelopeOf(message: Message, { binding }: Draft["endpoint"]): string {
  // A stream can be read only once, and the call needs it.
  const { body } = message;
  const shown = new Message({ version: binding.messageVersion, body: body.isStreamed ? undefined : body });
  shown.headers = message.headers;
  try {
    return body.isStreamed ? `<!-- The body is a stream, and is not shown. -->${shown}` : `${shown}`;
  } catch {
    // Another encoder may carry what text cannot, and showing a message must not fail its call.
    return "<!-- This message cannot be shown as XML. -->";
  }
}

async function failureOf(error: Error): Promise<Omit<Outcome, "ms" | "warnings">> {
  const { message } = error;
  if (!(error instanceof FaultError))
    return { kind: "error", code: error instanceof IndigoError ? error.code : undefined, message };
  const { code, subcodes, detail } = error.fault;
  return {
    kind: "fault",
    code: [code, ...subcodes].map((each) => (typeof each === "string" ? each : formatName(each))).join(" / "),
    message,
    body: error.type ? await jsonText(error.detail) : detail.join("\n"),
  };
}

export class Visit {
  readonly id: string = randomUUID();
  readonly events: ReadableStream<Uint8Array>;
  readonly #target: Target;
  readonly #held = new Map<string, Held>();
  readonly #questions = new Map<string, Question>();
  readonly #announced = new WeakSet<DynamicClient>();
  #stream: ReadableStreamDefaultController<Uint8Array> | undefined;
  #capture: Capture | undefined;
  // Streams in a callback are read before it is shown, and later ones must not overtake it.
  #shown: Promise<unknown> = Promise.resolve();

  constructor(target: Target) {
    this.#target = target;
    this.events = new ReadableStream<Uint8Array>(
      {
        start: (stream) => {
          this.#stream = stream;
        },
        cancel: () => {
          this.#stream = undefined;
        },
      },
      { highWaterMark: MAX_UNREAD, size: (chunk) => chunk?.length ?? 0 },
    );
    this.#send({ kind: "visit", id: this.id });
  }

  async call(draft: Draft, signal: AbortSignal): Promise<Outcome> {
    if (this.#capture) throw new ConfigurationError("Another call of this page is still in progress.");
    const { operation, endpoint, input, soapHeaders: headers } = draft;
    const seen: Capture["seen"] = { warnings: [] };
    this.#capture = { action: operation.action, seen };
    let start = performance.now();
    const invoke = async (client: DynamicClient): Promise<unknown> => {
      const options = { signal, timeoutMs: this.#target.timeoutMs };
      start = performance.now();
      if (client.$shape.endsWith("session") && !this.#announced.has(client)) {
        await client.$open(options);
        this.#announce(endpoint.name, client);
      }
      return client[operation.key]?.(input, { ...options, headers });
    };
    try {
      const held = await this.#connect(draft);
      const result = await invoke(held.client).catch((error) => {
        const client = held.retry?.(error);
        if (!client) throw error;
        held.client.$abort();
        this.#held.set(endpoint.name, { client, settings: held.settings });
        return invoke(client);
      });
      const ms = performance.now() - start;
      if (result instanceof Message && result.fault) throw new FaultError(result.fault);
      return operation.reply
        ? { kind: "result", body: await jsonText(result), ...seen, ms }
        : { kind: "sent", ...seen, ms };
    } catch (thrown) {
      return { ms: performance.now() - start, ...(await failureOf(toError(thrown))), ...seen };
    } finally {
      this.#capture = undefined;
    }
  }

  /** Gives a waiting callback its result. */
  answer(id: string, text: string): void {
    const question = this.#questions.get(id);
    if (!question) throw new ConfigurationError("The service no longer waits for this answer.");
    question.resolve(fromJson(question.reply, parseJson(text)));
    this.#questions.delete(id);
  }

  /** Closes the client of an endpoint. */
  async end(endpoint: string): Promise<void> {
    const held = this.#held.get(endpoint);
    this.#held.delete(endpoint);
    this.#dismiss(endpoint);
    // A failure reaches the page as the event of the session's end.
    await held?.client.$close({ timeoutMs: 5000 }).catch(() => held.client.$abort());
  }

  async close(): Promise<void> {
    this.#stream?.close();
    this.#stream = undefined;
    await Promise.all([...this.#held.keys()].map((endpoint) => this.end(endpoint)));
  }

  async #connect({ typed, endpoint, httpHeaders }: Draft): Promise<Held> {
    const settings = JSON.stringify([typed.address, typed.user, typed.password, typed.token, httpHeaders]);
    const known = this.#held.get(endpoint.name);
    if (known?.settings === settings && /^(?:created|open)/.test(known.client.$state)) return known;
    await this.end(endpoint.name);
    const inspect = (side: "request" | "reply") => (message: Message, operation: OperationDescription) => {
      if (this.#capture?.action === operation.action) this.#capture.seen[side] = envelopeOf(message, endpoint);
    };
    const connection = await this.#target.connect(typed, httpHeaders, {
      behaviors: [{ inspectOutgoing: inspect("request"), inspectIncoming: inspect("reply") }],
      onDeviation: ({ message }) => void this.#capture?.seen.warnings.push(message),
      callbacks: Object.fromEntries(
        endpoint.contract.callbacks.map((each) => [each.key, (input) => this.#callback(endpoint.name, each, input)]),
      ),
    });
    const held = { ...connection, settings };
    this.#held.set(endpoint.name, held);
    return held;
  }

  #announce(endpoint: string, client: DynamicClient): void {
    this.#announced.add(client);
    this.#send({ kind: "opened", endpoint });
    void client.$ended.then((error) => {
      if (this.#held.get(endpoint)?.client === client) this.#dismiss(endpoint);
      this.#send({ kind: "ended", endpoint, error: error?.message });
    });
  }

  #dismiss(endpoint: string): void {
    for (const [id, question] of this.#questions)
      if (question.endpoint === endpoint && this.#questions.delete(id)) question.resolve(undefined);
  }

  async #callback(
    endpoint: string,
    { key, definition, reply }: OperationDescription,
    input: unknown,
  ): Promise<unknown> {
    // A session must not go on with a gap in it.
    if ((this.#stream?.desiredSize ?? 1) <= 0) {
      this.#held.get(endpoint)?.client.$abort(new Error(`The page has left ${MAX_UNREAD} bytes of callbacks unread.`));
      return undefined;
    }
    const id = randomUUID();
    const asked = definition.output || definition.out ? reply : undefined;
    const answered = asked && new Promise((resolve) => this.#questions.set(id, { reply: asked, endpoint, resolve }));
    const shown = this.#shown.then(async () => {
      const question = asked && { id, sample: await sampleText(asked) };
      this.#send({ kind: "callback", operation: key, input: await jsonText(input), question });
    });
    this.#shown = shown.catch(() => undefined);
    await shown;
    const result = await answered;
    if (asked && result === undefined) throw new FaultError("The explorer's user did not answer the callback.");
    return result;
  }

  #send(event: VisitEvent): void {
    this.#stream?.enqueue(Buffer.from(`data: ${JSON.stringify(event)}\n\n`));
  }
}
