import {
  applyAddress,
  BaseChannelFactory,
  BaseCommunicationObject,
  type BuildContext,
  type CallOptions,
  type EndpointAddress,
  type Message,
  type MessageEncoder,
  parseAddress,
  type RequestChannel,
} from "@indigojs/core";
import { shown } from "./client/exchange.ts";
import { type HttpCall, HttpClient, lowerCased } from "./client/http-client.ts";
import { compress } from "./compression.ts";
import { readReply } from "./reply.ts";
import { type HttpTransportOptions, httpHeaders } from "./settings.ts";
import { actionHeaders } from "./soap-action.ts";

interface Shared {
  readonly context: BuildContext;
  readonly options: HttpTransportOptions;
  readonly client: HttpClient;
  readonly encoder: MessageEncoder;
}

class HttpRequestChannel extends BaseCommunicationObject implements RequestChannel {
  readonly #to: EndpointAddress;
  readonly #url: URL;
  readonly #shared: Shared;
  readonly #what: string;
  readonly #calls = new Set<HttpCall>();

  constructor(to: EndpointAddress, url: URL, shared: Shared) {
    super(`The channel to ${shown(url)}`, shared.context.timeouts);
    this.#to = to;
    this.#url = url;
    this.#shared = shared;
    this.#what = `The request to ${shown(url)}`;
  }

  async request(message: Message, options?: CallOptions): Promise<Message | undefined> {
    this.checkOpen();
    const { client, encoder } = this.#shared;
    applyAddress(message, this.#to);
    const { bytes, contentType } = encoder.encode(message);
    const headers = actionHeaders(contentType, message.headers.action, encoder.messageVersion);
    const extra = message.properties.get(httpHeaders);
    if (extra) Object.assign(headers, lowerCased(extra));
    const { compression } = this.#shared.options;
    if (compression) headers["content-encoding"] = "gzip";
    const body = compression ? compress(bytes) : bytes;
    const call = client.start(
      { url: this.#url, method: "POST", headers, body, identity: this.#to.identity },
      options,
      this.timeouts.sendTimeoutMs,
      this.#what,
    );
    this.#calls.add(call);
    try {
      return readReply(await call.response, encoder);
    } finally {
      this.#calls.delete(call);
    }
  }

  protected override async onClose(): Promise<void> {
    await Promise.allSettled([...this.#calls].map((call) => call.response));
  }

  protected override onEnd(error: Error | undefined): void {
    if (error) for (const call of this.#calls) call.cancel(error);
  }
}

export class HttpChannelFactory extends BaseChannelFactory<RequestChannel> {
  readonly #shared: Shared;

  constructor(context: BuildContext, options: HttpTransportOptions) {
    super("The HTTP channel factory", context.timeouts);
    const client = new HttpClient(options, context.credentials, context.timeouts.openTimeoutMs);
    this.#shared = {
      context,
      options,
      client,
      encoder: context.createEncoder({ maxMessageSize: options.maxMessageSize }),
    };
  }

  protected onCreateChannel(to: EndpointAddress, via: string): RequestChannel {
    return new HttpRequestChannel(to, parseAddress(via, this.#shared.client.schemes), this.#shared);
  }

  protected override onEnd(error: Error | undefined): void {
    super.onEnd(error);
    this.#shared.client.destroy();
  }
}
