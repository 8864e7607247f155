import {
  AddressGuard,
  addressPolicy,
  BaseChannelListener,
  type BuildContext,
  type CallOptions,
  captureMessage,
  type DuplexChannel,
  EndpointAddress,
  type Message,
  MessageSender,
  ProtocolError,
} from "@indigojs/core";
import { JoinedChannel } from "./joined.ts";
import type { CompositeDuplexOptions } from "./settings.ts";

/** The one channel of a service, which sends each message to its `To`. */
class ServiceChannel extends JoinedChannel implements DuplexChannel {
  localAddress: EndpointAddress | undefined;
  protected readonly output: MessageSender;
  readonly #guard: AddressGuard;

  constructor(uri: URL, context: BuildContext, { maxDestinations = 16_384 }: CompositeDuplexOptions) {
    super(`The duplex channel at ${uri.href}`, context);
    this.#guard = new AddressGuard(context.parameters.get(addressPolicy), context.schemes, maxDestinations);
    this.output = new MessageSender(context.buildInnerFactory("one-way"), {
      shape: "one-way",
      timeouts: context.timeouts,
      maxDestinations,
      onError: context.reportError,
    });
  }

  async send(message: Message, options?: CallOptions): Promise<void> {
    this.checkOpen();
    const { to } = message.headers;
    if (to === EndpointAddress.none.uri) return;
    if (to === undefined) {
      throw new ProtocolError(
        "The message has no To, so it cannot reach a client. A client of a composite duplex endpoint must send a ReplyTo: give it the same binding.",
      );
    }
    // An address that no ReplyTo has named may come from a message's body, where its sender is not known.
    const known = this.#guard.viaOf(to);
    const sent = known === undefined ? captureMessage(message) : message;
    const via = known ?? (await this.#guard.check(to, "To", message));
    const call = { signal: options?.signal, timeoutMs: options?.timeoutMs, via };
    await this.output.send(sent, new EndpointAddress(to), call);
  }

  protected override admit(message: Message): Promise<void> {
    return this.#guard.checkReturnAddresses(message);
  }

  protected override onOpen(deadline: CallOptions): Promise<void> {
    return this.output.open(deadline);
  }
}

export class CompositeListener extends BaseChannelListener<DuplexChannel> {
  uri: URL;
  readonly #channel: ServiceChannel;

  constructor(uri: URL, context: BuildContext, options: CompositeDuplexOptions) {
    super(`The listener at ${uri.href}`, context.timeouts);
    this.uri = uri;
    this.#channel = new ServiceChannel(uri, context, options);
  }

  protected override async onOpen(deadline: CallOptions): Promise<void> {
    this.uri = await this.#channel.listen(this.uri, deadline);
    this.#channel.localAddress = new EndpointAddress(this.uri);
    this.offer(this.#channel);
  }

  protected override onClose(deadline: CallOptions): Promise<void> {
    return this.#channel.stopListening(deadline);
  }

  protected override onEnd(error: Error | undefined): void {
    super.onEnd(error);
    if (error) this.#channel.abort(error);
  }
}
