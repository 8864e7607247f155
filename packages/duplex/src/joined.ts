import {
  type BuildContext,
  type CallOptions,
  type CommunicationObject,
  type Message,
  MessageReceiver,
  QueuedChannel,
  reportAsLoss,
  toError,
} from "@indigojs/core";

/** What both sides share: one half that listens and one that sends, which end together. */
export abstract class JoinedChannel extends QueuedChannel<Message> {
  protected readonly context: BuildContext;
  protected abstract readonly output: CommunicationObject;
  #receiver: MessageReceiver | undefined;

  constructor(label: string, context: BuildContext) {
    super(label, context.timeouts);
    this.context = context;
  }

  /** Starts the half that listens, and gives its real address. */
  async listen(uri: URL, deadline: CallOptions): Promise<URL> {
    const { timeouts, reportError } = this.context;
    if (this.hasEnded) throw this.stateError();
    const receiver = new MessageReceiver(this.context.buildInnerListener("one-way", uri), {
      shape: "one-way",
      timeouts,
      maxConcurrent: 64,
      relays: true,
      handle: ({ message }) => this.#take(message),
      onError: reportError,
    });
    this.#receiver = receiver;
    await receiver.open(deadline);
    void receiver.ended.then((error) => (error ? this.fault(error) : this.incoming.end()));
    return receiver.uri;
  }

  /** Stops listening. What has arrived can still be read, and sending goes on. */
  async stopListening(deadline?: CallOptions): Promise<void> {
    await this.#receiver?.close(deadline);
  }

  /** Rejects a message that is not to be received. */
  protected admit(_message: Message): Promise<void> | void {}

  protected override async onClose(deadline: CallOptions): Promise<void> {
    await this.output.close(deadline);
    await this.stopListening(deadline);
  }

  protected override onEnd(error: Error | undefined): void {
    super.onEnd(error);
    this.output.abort(error);
    if (error) this.#receiver?.abort(error);
    else this.stopListening().catch(() => undefined);
  }

  async #take(message: Message): Promise<void> {
    // Its sender is told "accepted" or cut off, and never why.
    await Promise.resolve(this.admit(message)).catch((thrown) => Promise.reject(reportAsLoss(toError(thrown))));
    if (!this.incoming.push(message)) await this.incoming.space();
  }
}
