// Requests that a load balancer has sent to one process, and whose session another has.

import type { IncomingHttpHeaders, OutgoingHttpHeaders, ServerResponse } from "node:http";
import {
  type CallerIdentity,
  holdReply,
  httpHeaders,
  type Message,
  type MessageEncoder,
  type RemotePeer,
  StateError,
} from "@indigojs/core";
import type { HandOver } from "@indigojs/core/hosting";
import { turnAway } from "@indigojs/http-server";
import { identityToJson, type Replicas } from "@indigojs/replicas";
import { gone, type OpenRequest } from "./reply-channel.ts";
import { lowerCased } from "./settings.ts";

/** A request as it came, with what its first process has found out. */
export interface RelayedRequest {
  readonly headers: IncomingHttpHeaders;
  /** In base64. */
  readonly body: string;
  readonly peer: RemotePeer;
  readonly identity: ReturnType<typeof identityToJson>;
  readonly isRecorded: boolean;
}

/** The answer to it. One with no status stands for a dropped connection. */
export interface RelayedResponse {
  readonly status?: number;
  readonly headers?: OutgoingHttpHeaders;
  readonly body?: string;
}

/** A request of this process's own, which may go to another. */
export class Forwardable implements HandOver {
  readonly isRelayed = false;
  isRecorded = false;
  readonly #replicas: Replicas;
  readonly #response: ServerResponse;
  readonly #body: Buffer;
  readonly #peer: RemotePeer;
  readonly #identity: CallerIdentity | undefined;

  constructor(
    replicas: Replicas,
    response: ServerResponse,
    body: Buffer,
    peer: RemotePeer,
    identity: CallerIdentity | undefined,
  ) {
    this.#replicas = replicas;
    this.#response = response;
    this.#body = body;
    this.#peer = peer;
    this.#identity = identity;
  }

  async to(name: string): ReturnType<HandOver["to"]> {
    const response = this.#response;
    const { authorization: _proved, ...headers } = response.req.headers;
    const request: RelayedRequest = {
      headers,
      body: this.#body.toString("base64"),
      peer: this.#peer,
      identity: identityToJson(this.#identity),
      isRecorded: this.isRecorded,
    };
    const left = new AbortController();
    const closed = new Promise((resolve) => (response.closed ? resolve(undefined) : response.once("close", resolve)));
    void closed.then(() => response.writableEnded || left.abort());
    // The body, the message that was read from it, and two copies as text.
    const release = holdReply(5 * this.#body.length, () => response.destroy());
    try {
      // When the other process is lost, it is not known whether it has acted.
      const answer: RelayedResponse | "nobody" | "unknown" = await this.#replicas
        .forward(name, request, left.signal)
        .catch(() => ({}));
      if (typeof answer === "string") return answer;
      if (answer.status)
        response.writeHead(answer.status, answer.headers).end(Buffer.from(answer.body ?? "", "base64"));
      else response.destroy();
      // The layers above may then abort their side of the request, at no harm to the answer.
      await closed;
      return "answered";
    } finally {
      release();
    }
  }

  turnAway(): void {
    turnAway(this.#response, "The service cannot take the request at present.");
  }
}

/** A request that another process has handed over. */
export class Relayed implements OpenRequest, HandOver {
  readonly isRelayed = true;
  isRecorded: boolean;
  readonly message: Message;
  readonly signal: AbortSignal;
  readonly response: Promise<RelayedResponse>;
  readonly #encoder: MessageEncoder;
  #respond: ((response: RelayedResponse) => void) | undefined;

  constructor(message: Message, isRecorded: boolean, encoder: MessageEncoder, signal: AbortSignal) {
    this.message = message;
    this.isRecorded = isRecorded;
    this.signal = signal;
    this.#encoder = encoder;
    this.response = new Promise((resolve) => {
      this.#respond = resolve;
      signal.addEventListener("abort", () => resolve({}), { once: true });
    });
  }

  get gone(): boolean {
    return this.signal.aborted;
  }

  async reply(message?: Message): Promise<void> {
    if (this.#respond === undefined) throw new StateError("This request has been answered already.");
    if (this.gone) throw gone();
    if (message === undefined) return this.#settle({ status: 202, headers: { "content-length": 0 } });
    const { bytes, contentType } = this.#encoder.encode(message);
    const headers = {
      "content-type": contentType,
      ...lowerCased(message.properties.get(httpHeaders) ?? {}),
      "content-length": bytes.length,
    };
    this.#settle({ status: message.fault ? 500 : 200, headers, body: Buffer.from(bytes).toString("base64") });
  }

  abort(): void {
    this.#settle({});
  }

  async to(): Promise<"nobody"> {
    return "nobody";
  }

  turnAway(): void {
    this.#settle({ status: 503, headers: { "retry-after": "1", "content-length": 0 } });
  }

  #settle(response: RelayedResponse): void {
    this.#respond?.(response);
    this.#respond = undefined;
  }
}
