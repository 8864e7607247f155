import {
  BaseChannelFactory,
  type BuildContext,
  type CallOptions,
  type ChannelFactory,
  type DuplexChannel,
  EndpointAddress,
  type Message,
  type OutputChannel,
  parseAddress,
  returnAddressFor,
} from "@indigojs/core";
import { directLine } from "@indigojs/core/security";
import { JoinedChannel } from "./joined.ts";
import type { CompositeDuplexOptions } from "./settings.ts";

/** It sends only to the address that it was made for, whatever the messages that it receives may name. */
class ClientChannel extends JoinedChannel implements DuplexChannel {
  localAddress: EndpointAddress | undefined;
  protected readonly output: OutputChannel;
  readonly #via: URL;
  readonly #options: CompositeDuplexOptions;

  constructor(output: OutputChannel, via: URL, context: BuildContext, options: CompositeDuplexOptions) {
    super(`The duplex channel to ${via.href}`, context);
    this.output = output;
    this.#via = via;
    this.#options = options;
  }

  async send(message: Message, options?: CallOptions): Promise<void> {
    this.checkOpen();
    const { headers } = message;
    if (headers.replyTo?.isAnonymous ?? true) headers.replyTo = this.localAddress;
    return this.output.send(message, options);
  }

  protected override async onOpen(deadline: CallOptions): Promise<void> {
    const { clientBaseAddress, clientListenAddress } = this.#options;
    const address = await returnAddressFor(this.#via, clientBaseAddress);
    const leaf = address.pathname.slice(address.pathname.lastIndexOf("/"));
    const local = clientListenAddress ? new URL(clientListenAddress.replace(/\/?$/, leaf)) : address;
    const { port } = await this.listen(local, deadline);
    if (address.port === "0") address.port = port;
    this.localAddress = new EndpointAddress(address);
    await this.output.open(deadline);
  }
}

export class CompositeFactory extends BaseChannelFactory<DuplexChannel> {
  readonly #outputs: ChannelFactory<OutputChannel>;
  readonly #context: BuildContext;
  readonly #options: CompositeDuplexOptions;

  constructor(context: BuildContext, options: CompositeDuplexOptions) {
    super("The composite duplex channel factory", context.timeouts);
    if (options.clientBaseAddress !== undefined) parseAddress(options.clientBaseAddress, context.schemes);
    if (options.clientListenAddress !== undefined) parseAddress(options.clientListenAddress, context.schemes);
    this.#outputs = context.buildInnerFactory("one-way");
    this.#context = context;
    this.#options = options;
    const line = this.#outputs.get(directLine);
    if (line) this.provide(directLine, line);
  }

  protected override onOpen(deadline: CallOptions): Promise<void> {
    return this.#outputs.open(deadline);
  }

  protected onCreateChannel(to: EndpointAddress, via: string): DuplexChannel {
    const url = parseAddress(via, this.#context.schemes);
    return new ClientChannel(this.#outputs.createChannel(to, via), url, this.#context, this.#options);
  }

  protected override onClose(deadline: CallOptions): Promise<void> {
    return super.onClose(deadline).then(() => this.#outputs.close(deadline));
  }

  protected override onEnd(error: Error | undefined): void {
    super.onEnd(error);
    this.#outputs.abort(error);
  }
}
