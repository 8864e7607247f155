import {
  BaseChannelFactory,
  BaseCommunicationObject,
  type BuildContext,
  type CallOptions,
  type ChannelFactory,
  type CommunicationObject,
  type EndpointAddress,
  FaultError,
  type Message,
  MessageHeader,
  MessageSender,
  type OutputChannel,
  ProtocolError,
  parseAddress,
  type Shape,
  type Timeouts,
} from "@indigojs/core";
import { directLine } from "@indigojs/core/security";
import { type OneWayOptions, PACKET_ROUTABLE } from "./settings.ts";

class OneWayChannel extends BaseCommunicationObject implements OutputChannel {
  readonly #sender: MessageSender;
  readonly #to: EndpointAddress;
  readonly #via: string;
  readonly #routable: boolean;

  constructor(sender: MessageSender, to: EndpointAddress, via: string, timeouts: Timeouts, routable: boolean) {
    super(`The one-way channel to ${to.uri}`, timeouts);
    this.#sender = sender;
    this.#to = to;
    this.#via = via;
    this.#routable = routable;
  }

  async send(message: Message, options?: CallOptions): Promise<void> {
    this.checkOpen();
    if (this.#routable) {
      message.headers.remove(PACKET_ROUTABLE.localName, PACKET_ROUTABLE.namespace);
      message.headers.add(new MessageHeader(PACKET_ROUTABLE, ""));
    }
    const call = { signal: options?.signal, timeoutMs: options?.timeoutMs, via: this.#via };
    const answer = await this.#sender.send(message, this.#to, call);
    if (answer?.fault) throw new FaultError(answer.fault);
    if (answer) {
      throw new ProtocolError(
        `${this.#to.uri} answered a one-way message with a reply. It was processed, but the service has that operation as request-reply.`,
      );
    }
  }

  protected override onOpen(deadline: CallOptions): Promise<void> {
    return this.#sender.open(deadline);
  }

  protected override onClose(deadline: CallOptions): Promise<void> {
    return this.#sender.close(deadline);
  }

  protected override onEnd(error: Error | undefined): void {
    this.#sender.abort(error);
  }
}

export class OneWayFactory extends BaseChannelFactory<OutputChannel> {
  readonly #inner: ChannelFactory<CommunicationObject>;
  readonly #carrier: Shape;
  readonly #context: BuildContext;
  readonly #options: OneWayOptions;

  constructor(carrier: Shape, context: BuildContext, options: OneWayOptions) {
    super("The one-way channel factory", context.timeouts);
    this.#inner = context.buildInnerFactory(carrier);
    this.#carrier = carrier;
    this.#context = context;
    this.#options = options;
    if (carrier !== "one-way") this.provide(directLine, { shape: carrier, factory: this.#inner });
  }

  protected onCreateChannel(to: EndpointAddress, via: string): OutputChannel {
    const { timeouts, reportError, schemes } = this.#context;
    const { maxPendingSends, packetRoutable = false } = this.#options;
    parseAddress(via, schemes);
    const sender = new MessageSender(this.#inner, {
      shape: this.#carrier,
      timeouts,
      maxPendingSends,
      onError: reportError,
    });
    return new OneWayChannel(sender, to, via, timeouts, packetRoutable);
  }

  protected override onOpen(deadline: CallOptions): Promise<void> {
    return this.#inner.open(deadline);
  }

  protected override async onClose(deadline: CallOptions): Promise<void> {
    await super.onClose(deadline);
    await this.#inner.close(deadline);
  }

  protected override onEnd(error: Error | undefined): void {
    super.onEnd(error);
    this.#inner.abort(error);
  }
}
