import {
  type AddressPolicy,
  allowSender,
  type Binding,
  type CallOptions,
  type ChannelFactory,
  type ChannelListener,
  ConfigurationError,
  type Credentials,
  type Delivery,
  type EndpointAddress,
  FaultError,
  type Message,
  MessageReceiver,
  type ReplyChannel,
  type RequestChannel,
  remotePeer,
  toError,
} from "@indigojs/core";
import { coordinationFault } from "./wire.ts";

/** The endpoint through which transaction managers communicate. */
export interface EndpointOptions {
  /**
   * The address at which other managers reach this one. It identifies the manager in its log, so it must not change
   * across restarts.
   */
  readonly address: string;
  /** The address to listen on, if it differs from `address`. */
  readonly listenAddress?: string | undefined;
  /**
   * A request-reply binding with WS-Addressing 1.0, such as `wsHttp`. All managers in a transaction must use the same
   * binding.
   */
  readonly binding: Binding;
  readonly credentials?: Credentials | undefined;
  /** Which manager addresses it can connect to. Default: only the host that sent the address. */
  readonly addressPolicy?: AddressPolicy | undefined;
}

const SEND_TIMEOUT_MS = 10_000;

/** A manager's listener, and its way to other managers. */
export class Endpoint {
  readonly #options: EndpointOptions;
  readonly #report: (error: Error) => void;
  readonly #listener: ChannelListener<ReplyChannel>;
  readonly #factory: ChannelFactory<RequestChannel>;
  #receiver: MessageReceiver | undefined;

  constructor(options: EndpointOptions, report: (error: Error) => void) {
    const { binding, credentials, address, listenAddress = address } = options;
    if (!binding?.shapes?.includes("request-reply") || binding.messageVersion.addressing !== "1.0")
      throw new ConfigurationError(
        "A transaction manager needs a request-reply binding with WS-Addressing 1.0, such as wsHttp().",
      );
    this.#options = options;
    this.#report = report;
    this.#listener = binding.buildChannelListener("request-reply", listenAddress, { credentials, onError: report });
    this.#factory = binding.buildChannelFactory("request-reply", { credentials, onError: report });
  }

  get address(): string {
    const url = new URL(this.#options.address);
    if (url.port === "0") url.port = this.#listener.uri.port;
    return url.href;
  }

  /** Takes the address. Messages wait until {@link serve}. */
  async open(options: CallOptions): Promise<void> {
    await this.#listener.open(options);
    await this.#factory.open(options);
  }

  serve(handle: (message: Message) => Promise<Message | undefined>): void {
    const failed = (thrown: unknown): void => {
      if (this.#listener.state === "opened") this.#report(toError(thrown));
    };
    const answer = async ({ message, reply }: Delivery): Promise<void> => {
      const outcome = await handle(message).catch((thrown) => {
        failed(thrown);
        const fault =
          thrown instanceof FaultError
            ? thrown
            : coordinationFault("InvalidParameters", "The message could not be read.");
        return message.createFault(fault);
      });
      await reply(outcome);
    };
    const { timeouts } = this.#options.binding;
    // A manager's answer may wait for another message, so no count may stop it from reading.
    const settings = { shape: "request-reply", timeouts, maxConcurrent: Infinity } as const;
    this.#receiver = new MessageReceiver(this.#listener, { ...settings, handle: answer, onError: failed });
    this.#receiver.open().catch(failed);
  }

  /** Returns where to connect for an address that came in a message, or throws when the policy forbids it. */
  async allow({ uri }: EndpointAddress, source: string, message: Message): Promise<string> {
    const { addressPolicy = allowSender, binding } = this.#options;
    const url = URL.canParse(uri) ? new URL(uri) : undefined;
    if (!url || !binding.transport.schemes.includes(url.protocol.slice(0, -1)))
      throw coordinationFault(
        "InvalidParameters",
        `The ${source} ${uri} does not suit the transaction manager's binding.`,
      );
    const verdict = await addressPolicy(url, { source, sender: message.properties.get(remotePeer), message });
    if (verdict === true || verdict instanceof URL) return verdict === true ? url.href : verdict.href;
    throw coordinationFault(
      "InvalidParameters",
      `The ${source} ${uri} is not allowed. If it is to be trusted, give the transaction manager addressPolicy: allowHosts(…).`,
    );
  }

  async request(to: EndpointAddress, via: string, message: Message): Promise<Message | undefined> {
    const options = { timeoutMs: Math.min(SEND_TIMEOUT_MS, this.#options.binding.timeouts.sendTimeoutMs) };
    const channel = this.#factory.createChannel(to, via);
    try {
      await channel.open(options);
      const reply = await channel.request(message, options);
      if (reply?.fault) throw new FaultError(reply.fault);
      return reply;
    } finally {
      await channel.close(options).catch(() => undefined);
    }
  }

  async close(options: CallOptions): Promise<void> {
    await Promise.all([(this.#receiver ?? this.#listener).close(options), this.#factory.close(options)]);
  }

  abort(reason: Error | undefined): void {
    this.#listener.abort(reason);
    this.#receiver?.abort(reason);
    this.#factory.abort(reason);
  }
}
