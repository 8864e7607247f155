import {
  AcceptLoop,
  BaseCommunicationObject,
  Binding,
  type CallOptions,
  type ChannelFactory,
  type ChannelListener,
  ConfigurationError,
  type DuplexSessionChannel,
  defineOptions,
  type EndpointAddress,
  option,
  type ProtocolElement,
  safeReporter,
  toError,
  withDeadline,
} from "@indigojs/core";
import {
  type Dialog,
  DialogError,
  type DialogInfo,
  dialogOf,
  type StoredDialogs,
  storedDialogsOf,
} from "@indigojs/core/dialogs";
import type { Port } from "../port.ts";
import { PortDialog } from "./port-dialog.ts";

/** The options of a {@link DialogManager}. */
export interface DialogManagerOptions {
  /** The `reliableSession()` to add to the port's binding. Omit it if the binding already has one. */
  readonly reliable?: ProtocolElement | undefined;
  /**
   * Called for each incoming dialog, whether new or resumed from the store. Without it, the manager does not listen.
   */
  readonly onDialog?: ((dialog: PortDialog) => unknown) | undefined;
  /**
   * Called before a new dialog is accepted. Return `true` to accept it, or `false` or a reason to refuse it. The reason
   * is sent to the peer.
   */
  readonly accept?:
    | ((dialog: Pick<Dialog, "id" | "identity">) => boolean | string | Promise<boolean | string>)
    | undefined;
  /** The path to listen on, relative to the port's address. Default `"dialogs"`. */
  readonly path?: string | undefined;
}

const GRACE_MS = 1000;

const OPTIONS = defineOptions<DialogManagerOptions>({
  reliable: option.any,
  onDialog: option.hook,
  accept: option.hook,
  path: option.any,
});

/**
 * Creates and accepts dialogs on a port. Closing the manager or its port suspends durable dialogs and ends the others.
 *
 * @example
 * ```ts
 * const dialogs = new DialogManager(port, {
 *   reliable: reliableSession(),
 *   onDialog: (dialog) => dialog.onMessage((message) => dialog.send(message)).on("doneReceiving", () => dialog.doneSending()),
 * });
 * await dialogs.open();
 * ```
 */
export class DialogManager extends BaseCommunicationObject {
  readonly #port: Port;
  readonly #options: DialogManagerOptions;
  readonly #binding: Binding;
  readonly #factory: ChannelFactory<DuplexSessionChannel>;
  readonly #stored: StoredDialogs<DuplexSessionChannel>;
  readonly #report: (error: Error) => void;
  readonly #dialogs = new Map<PortDialog, DuplexSessionChannel>();
  #listener: ChannelListener<DuplexSessionChannel> | undefined;

  constructor(port: Port, options: DialogManagerOptions = {}) {
    const { binding, buildOptions } = port;
    super("The dialog manager", binding.timeouts);
    OPTIONS.check("A dialog manager", options);
    if (options.onDialog && port.listenAddress === undefined)
      throw new ConfigurationError(
        "An anonymous port cannot accept dialogs. Give it an identity, or leave out onDialog.",
      );
    this.#port = port;
    this.#options = options;
    this.#binding = options.reliable
      ? new Binding(
          [options.reliable, ...binding.elements],
          { ...binding.timeouts, name: binding.name },
          binding.standards,
        )
      : binding;
    this.#factory = this.#binding.buildChannelFactory("duplex-session", buildOptions);
    this.#stored = storedDialogsOf(this.#factory);
    this.#report = safeReporter(buildOptions.onError);
  }

  /** The address at which it accepts dialogs, or `undefined` if it is not listening. */
  get address(): string | undefined {
    return this.#listener?.uri.href;
  }

  /** The dialogs that are currently active. */
  get dialogs(): readonly PortDialog[] {
    return [...this.#dialogs.keys()];
  }

  /** Starts a dialog with another `DialogManager`, or with any duplex WS-ReliableMessaging endpoint. */
  async create(
    to: EndpointAddress | string,
    options?: CallOptions & { readonly via?: string | undefined },
  ): Promise<PortDialog> {
    this.checkOpen();
    return this.#open(this.#factory.createChannel(to, options?.via), options);
  }

  /** Returns the unfinished dialogs in the store that this side started. */
  list(): Promise<DialogInfo[]> {
    return this.#stored.listDialogs();
  }

  /** Resumes a stored dialog, given its ID from {@link list}. */
  async resume(id: string, options?: CallOptions): Promise<PortDialog> {
    this.checkOpen();
    return this.#open(this.#stored.resumeChannel(id), options);
  }

  protected override async onOpen(deadline: CallOptions): Promise<void> {
    const port = this.#port;
    await port.open(deadline);
    void port.ended.then((error) => (error ? this.abort(error) : this.close().catch(this.#report)));
    await this.#factory.open(deadline);
    if (this.#options.onDialog === undefined || this.hasEnded) return;
    const uri = new URL(this.#options.path ?? "dialogs", (port.listenAddress as string).replace(/\/?$/, "/"));
    const listener = this.#binding.buildChannelListener("duplex-session", uri, port.buildOptions);
    this.#listener = listener;
    await listener.open(deadline);
    const serve = (channel: DuplexSessionChannel): Promise<void> =>
      this.#accept(channel).catch((thrown) => this.#report(toError(thrown)));
    new AcceptLoop(listener, { serve, onError: this.#report }).start((error) => this.fault(error));
  }

  protected override async onClose(deadline: CallOptions): Promise<void> {
    const leave = async ([dialog, channel]: [PortDialog, DuplexSessionChannel]): Promise<void> => {
      // One that is just finishing gets the moment that it needs.
      if (channel.state === "closing")
        await withDeadline(channel.ended, undefined, GRACE_MS, "").catch(() => undefined);
      if (dialog.durable) return dialog.suspend();
      await dialog.acknowledged(deadline).catch(() => undefined);
      channel.abort(new DialogError("DIALOG_TERMINATED", `The dialog ${dialog.id} was not done when its port closed.`));
    };
    await Promise.all([this.#listener?.close(deadline), ...[...this.#dialogs].map(leave)]);
    await this.#factory.close(deadline);
  }

  protected override onEnd(error: Error | undefined): void {
    this.#factory.abort(error);
    if (error) this.#listener?.abort(error);
  }

  async #open(channel: DuplexSessionChannel, options?: CallOptions): Promise<PortDialog> {
    await channel.open(options);
    if (this.hasEnded || this.state === "closing") {
      channel.abort();
      throw this.stateError();
    }
    const dialog = new PortDialog(channel, this.#report);
    this.#dialogs.set(dialog, channel);
    void channel.ended.then(() => this.#dialogs.delete(dialog));
    return dialog;
  }

  async #accept(channel: DuplexSessionChannel): Promise<void> {
    const { accept, onDialog } = this.#options;
    const { id, identity, resumed } = dialogOf(channel) as Dialog;
    let verdict: boolean | string = false;
    try {
      verdict = resumed || accept === undefined || (await accept({ id, identity }));
    } finally {
      if (verdict !== true)
        channel.abort(new DialogError("DIALOG_REFUSED", verdict || "The port refused this dialog."));
    }
    if (verdict === true) await onDialog?.(await this.#open(channel));
  }
}
