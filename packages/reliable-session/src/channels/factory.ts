import {
  BaseCommunicationObject,
  type CallOptions,
  type ChannelFactory,
  Children,
  type CommunicationObject,
  ConfigurationError,
  EndpointAddress,
  parseAddress,
} from "@indigojs/core";
import { type DialogInfo, type StoredDialogs, storedDialogs } from "@indigojs/core/dialogs";
import type { DialogStore } from "../store/store.ts";
import { ClientChannel, type Target } from "./client-channel.ts";
import type { Stack } from "./stack.ts";
import { keepSwept } from "./sweeping.ts";

export class ReliableFactory
  extends BaseCommunicationObject
  implements ChannelFactory<ClientChannel>, StoredDialogs<ClientChannel>
{
  readonly #stack: Stack;
  readonly #inner: ChannelFactory<CommunicationObject>;
  readonly #channels = new Children<ClientChannel>();
  readonly #releasing = new Set<Promise<void>>();
  #stopSweeping: (() => void) | undefined;

  constructor(stack: Stack) {
    super("The reliable session factory", stack.context.timeouts);
    this.#stack = stack;
    this.provide(storedDialogs, this);
    this.#inner = stack.context.buildInnerFactory(stack.innerShape);
  }

  createChannel(to: EndpointAddress | string, via?: string): ClientChannel {
    return this.#add({ to: EndpointAddress.from(to), via });
  }

  resumeChannel(id: string, to?: EndpointAddress | string, via?: string): ClientChannel {
    this.#requireStore();
    return this.#add({ to: to === undefined ? undefined : EndpointAddress.from(to), via, resume: id });
  }

  async listDialogs(): Promise<DialogInfo[]> {
    const dialogs = await this.#requireStore().list({ side: "client" });
    return dialogs.map(({ id, address, inUse, state }) => ({ id, address, inUse, state: state && JSON.parse(state) }));
  }

  protected override async onOpen(deadline: CallOptions): Promise<void> {
    await this.#inner.open(deadline);
    if (!this.hasEnded) this.#stopSweeping = keepSwept(this.#stack);
  }

  protected override async onClose(deadline: CallOptions): Promise<void> {
    await this.#channels.close(deadline);
    await Promise.all(this.#releasing);
    await this.#inner.close(deadline);
  }

  protected override onEnd(error: Error | undefined): void {
    this.#stopSweeping?.();
    this.#channels.abort(error);
    // The stack below is needed a moment longer, to tell the services.
    void Promise.all(this.#releasing).then(() => this.#inner.abort(error));
  }

  #add(target: Target): ClientChannel {
    this.checkOpen();
    const address = target.via ?? target.to?.uri;
    if (address !== undefined) parseAddress(address, this.#stack.context.schemes);
    const channel = new ClientChannel(this.#stack, target, (to, via) => this.#inner.createChannel(to, via));
    const releasing: Promise<void> = channel.released().then(() => void this.#releasing.delete(releasing));
    this.#releasing.add(releasing);
    return this.#channels.add(channel);
  }

  #requireStore(): DialogStore {
    const { store } = this.#stack.settings;
    if (store) return store;
    throw new ConfigurationError(
      "Dialogs can be listed and resumed only from a store. Give reliableSession() the option store.",
    );
  }
}
