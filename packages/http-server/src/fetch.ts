// A Request and a Response in the forms of Node's server, as far as routes use those.
import { EventEmitter } from "node:events";
import type { IncomingMessage, OutgoingHttpHeaders, ServerResponse } from "node:http";
import { Readable, Writable } from "node:stream";

const NO_BODY = new Set([204, 205, 304]);

class Connection extends EventEmitter {
  destroyed = false;

  destroy(): void {
    if (this.destroyed) return;
    this.destroyed = true;
    this.emit("close");
  }
}

function incoming({ url, method, headers: given, body }: Request, socket: Connection): Readable {
  const { host, pathname, search } = new URL(url);
  const headers: Record<string, string> = { host, ...Object.fromEntries(given) };
  if (!body) delete headers["content-length"];
  else if (!headers["content-length"]) headers["transfer-encoding"] = "chunked";
  async function* chunks(): AsyncGenerator<Uint8Array> {
    if (body) yield* body;
    request.complete = true;
  }
  const facts = { url: pathname + search, method, headers, socket, complete: !body };
  const request: Readable & typeof facts = Object.assign(Readable.from(chunks(), { objectMode: false }), facts);
  // A route that has not begun to read has no listener.
  return request.on("error", () => socket.destroy());
}

class Outgoing extends Writable {
  readonly req: Readable & { readonly method?: string };
  readonly socket: Connection;
  readonly #headers = new Headers();
  readonly #resolve: (response: Response) => void;
  #body: ReadableStreamDefaultController<Uint8Array> | undefined;
  #resume: (() => void) | undefined;
  #hasHead = false;

  constructor(request: Readable, socket: Connection, resolve: (response: Response) => void) {
    super();
    this.req = request;
    this.socket = socket;
    this.#resolve = resolve;
  }

  setHeader(name: string, value: OutgoingHttpHeaders[string]): void {
    this.#headers.delete(name);
    if (name !== "connection") for (const each of [value ?? []].flat()) this.#headers.append(name, `${each}`);
  }

  writeHead(status: number, headers: OutgoingHttpHeaders = {}): void {
    for (const [name, value] of Object.entries(headers)) this.setHeader(name, value);
    const source = {
      start: (body: ReadableStreamDefaultController<Uint8Array>) => {
        this.#body = body;
      },
      pull: () => {
        const resume = this.#resume;
        this.#resume = undefined;
        resume?.();
      },
      cancel: () => {
        this.#body = undefined;
        this.destroy();
      },
    };
    const hasBody = this.req.method !== "HEAD" && !NO_BODY.has(status);
    this.#resolve(new Response(hasBody ? new ReadableStream(source) : null, { status, headers: this.#headers }));
    this.#hasHead = true;
  }

  override _write(chunk: Buffer, _encoding: string, done: () => void): void {
    // An encoder may use its buffer again once the chunk counts as written.
    if (chunk.length > 0) this.#body?.enqueue(new Uint8Array(chunk));
    if ((this.#body?.desiredSize ?? 1) >= 0) done();
    else this.#resume = done;
  }

  override _final(done: () => void): void {
    if (!this.#hasHead) this.writeHead(200);
    this.#body?.close();
    this.#body = undefined;
    done();
  }

  override _destroy(_error: Error | null, done: () => void): void {
    if (!this.#hasHead) this.#resolve(new Response("The service ended without a reply.\n", { status: 502 }));
    // A body that is cut must not look whole.
    this.#body?.error(new Error("The reply was cut off."));
    this.socket.destroy();
    done();
  }
}

/** Has a handler of Node's kind answer a `Request`. */
export function answer(
  handle: (request: IncomingMessage, response: ServerResponse) => void,
  given: Request,
): Promise<Response> {
  return new Promise((resolve) => {
    const socket = new Connection();
    const request = incoming(given, socket);
    const response = new Outgoing(request, socket, resolve);
    const leave = (): void => socket.destroy();
    socket.once("close", () => {
      given.signal.removeEventListener("abort", leave);
      if (!request.readableEnded) request.destroy(new Error("The request has ended."));
      response.destroy();
    });
    given.signal.addEventListener("abort", leave);
    if (given.signal.aborted) leave();
    else handle(request as IncomingMessage, response as unknown as ServerResponse);
  });
}
