// The two sides of webProtocol(): messages of operations above, and HTTP's requests and responses below.
import {
  type BuildContext,
  type CallOptions,
  type CommunicationObject,
  ConfigurationError,
  httpHeaders,
  httpRequestLine,
  httpStatus,
  LayeredChannel,
  LayeredRequest,
  Message,
  type RequestContext,
  receivedHttpHeaders,
  toError,
} from "@indigojs/core";
import { acceptedFormat, type Content, formatOf, type WebFormat, webFormat } from "./content.ts";
import { readFault, textContent, writeFault, writeScriptFault } from "./faults.ts";
import type { WebForm, WebProtocolOptions } from "./form.ts";
import type { Routes, Routing } from "./routes.ts";

const NO_SNIFF = { "x-content-type-options": "nosniff" };

/** A message with another body, and none of SOAP's headers. */
function carrying(message: Message, content: Content): Message {
  const [header] = message.headers.notUnderstood();
  if (header)
    throw new ConfigurationError(
      `webHttp() cannot send the SOAP header ${header.localName}, which is marked mustUnderstand.`,
    );
  const plain = new Message({ body: content, version: message.version });
  plain.properties.assign(message.properties);
  return plain;
}

export class WebRequestChannel extends LayeredChannel {
  readonly #forms: ReadonlyMap<string, WebForm>;

  constructor(inner: CommunicationObject, forms: ReadonlyMap<string, WebForm>) {
    super(inner);
    this.#forms = forms;
  }

  override async request(message: Message, options?: CallOptions): Promise<Message | undefined> {
    const form = this.#forms.get(message.headers.action ?? "") ?? this.#forms.get("*");
    if (form === undefined)
      throw new ConfigurationError("webHttp() carries only the operations of a contract. Use it with createClient().");
    const { line, content } = form.writeRequest(message.body);
    const request = carrying(message, content);
    // An untyped operation may say for itself where it goes.
    if (form.operation.request.kind !== "untyped" || !request.properties.get(httpRequestLine))
      request.properties.set(httpRequestLine, line);
    const reply = (await super.request(request, options)) as Message;
    const status = reply.properties.get(httpStatus) ?? 200;
    const received = reply.body as Content;
    const { operation } = form;
    if (status >= 300) {
      const isScript = reply.properties.get(receivedHttpHeaders)?.jsonerror === "true";
      const body = readFault(status, received, operation, isScript);
      const fault = new Message({ action: operation.replyAction, version: reply.version, body });
      fault.properties.assign(reply.properties);
      return fault;
    }
    if (operation.reply === undefined) return undefined;
    reply.body = form.readReply(received);
    reply.headers.action = operation.replyAction;
    return reply;
  }
}

class WebRequest extends LayeredRequest {
  readonly #form: WebForm;
  readonly #options: WebProtocolOptions;
  readonly #given: WebFormat | undefined;

  constructor(inner: RequestContext, form: WebForm, options: WebProtocolOptions, given: WebFormat | undefined) {
    super(inner);
    this.#form = form;
    this.#options = options;
    this.#given = given;
  }

  override async reply(message?: Message, options?: CallOptions): Promise<void> {
    if (message === undefined) return super.reply(undefined, options);
    const { script, automaticFormatSelection } = this.#options;
    const { fault, properties } = message;
    const chosen =
      properties.get(webFormat) ?? (automaticFormatSelection ? this.#asked() : undefined) ?? this.#form.responseFormat;
    const headers: Record<string, string | string[]> = Object.assign(
      {},
      NO_SNIFF,
      automaticFormatSelection && { vary: "accept" },
      properties.get(httpHeaders),
    );
    let status = properties.get(httpStatus) ?? 200;
    let content: Content;
    if (fault === undefined) content = this.#form.writeReply(message.body, chosen);
    else {
      const answer = script
        ? { status: 500, content: writeScriptFault(fault) }
        : writeFault(fault, this.#form.operation, chosen);
      ({ status, content } = answer);
      // What the operation had said of its result is not true of this body.
      for (const name of Object.keys(headers)) if (/^content-/i.test(name)) delete headers[name];
      if (script) headers.jsonerror = "true";
    }
    const plain = carrying(message, content);
    plain.properties.set(httpStatus, status).set(httpHeaders, headers);
    return super.reply(plain, options);
  }

  #asked(): WebFormat | undefined {
    const accepted = acceptedFormat(`${this.message.properties.get(receivedHttpHeaders)?.accept ?? ""}`);
    return accepted === "any" ? undefined : (accepted ?? this.#given);
  }
}

export class WebReplyChannel extends LayeredChannel<RequestContext> {
  readonly #routes: Routes;
  readonly #options: WebProtocolOptions;
  readonly #context: BuildContext;

  constructor(inner: CommunicationObject, routes: Routes, options: WebProtocolOptions, context: BuildContext) {
    super(inner);
    this.#routes = routes;
    this.#options = options;
    this.#context = context;
  }

  override async receive(options?: CallOptions): Promise<RequestContext | undefined> {
    for (;;) {
      const request = await super.receive(options);
      if (request === undefined) return undefined;
      const { message } = request;
      const { method = "", target = "" } = message.properties.get(httpRequestLine) ?? {};
      const routing = this.#routes.find(method, target);
      if (routing.form === undefined) {
        this.#answer(request, routing);
        continue;
      }
      const content = message.body as Content;
      try {
        message.body = routing.form.readRequest(routing.bound, content);
        message.headers.action = routing.form.operation.action;
        return new WebRequest(request, routing.form, this.#options, formatOf(content.type));
      } catch (thrown) {
        this.#context.reportError(toError(thrown));
        this.#answer(request, {
          status: 400,
          content: textContent(`The request could not be read. ${toError(thrown).message}`),
        });
      }
    }
  }

  #answer(request: RequestContext, { status, content, headers }: Extract<Routing, { status: number }>): void {
    const reply = new Message({ body: content });
    reply.properties.set(httpStatus, status).set(httpHeaders, { ...NO_SNIFF, ...headers });
    request.reply(reply).catch(() => request.abort());
  }
}
