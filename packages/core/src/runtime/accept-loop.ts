import type { CommunicationObject } from "../channel/life-cycle.ts";
import { inOwnContext } from "../channel/own-context.ts";
import { takeAll } from "../channel/queue.ts";
import type { ChannelListener } from "../channel/shapes.ts";
import { Children } from "../element/base.ts";
import { toError } from "../errors.ts";
import { Activity, type Throttle } from "./throttle.ts";

/** The options of {@link AcceptLoop}. */
export interface AcceptLoopOptions<C> {
  /** Opens a channel and serves it. If it rejects, the channel is aborted. */
  serve(channel: C): Promise<unknown>;
  /** Called with errors from `serve`. It must not throw. */
  onError(error: Error): void;
  /** Limits the number of channels served at once. */
  readonly throttle?: Throttle | undefined;
}

/** Accepts a listener's channels, and serves them concurrently. */
export class AcceptLoop<C extends CommunicationObject> {
  readonly listener: ChannelListener<C>;
  /** The accepted channels that have not ended. */
  readonly channels: Children<C> = new Children();
  readonly #options: AcceptLoopOptions<C>;
  readonly #serving = new Activity();

  constructor(listener: ChannelListener<C>, options: AcceptLoopOptions<C>) {
    this.listener = listener;
    this.#options = options;
  }

  /** Starts to accept from the open listener. `onFailure` is called if the listener faults. */
  start(onFailure: (error: Error) => void): void {
    const take = (channel: C): Promise<void> | void => {
      this.channels.add(channel);
      const place = this.#options.throttle?.acquire();
      return place ? place.then(() => void this.#serve(channel)) : void this.#serve(channel);
    };
    inOwnContext(() => takeAll(() => this.listener.accept(), take)).catch((thrown) => onFailure(toError(thrown)));
  }

  /** Resolves when no channel is being served. */
  idle(): Promise<void> {
    return this.#serving.idle();
  }

  /** Ends the listener and its channels. */
  abort(reason?: Error): void {
    this.listener.abort(reason);
    this.channels.abort(reason);
  }

  async #serve(channel: C): Promise<void> {
    this.#serving.begin();
    try {
      await this.#options.serve(channel);
    } catch (thrown) {
      channel.abort(toError(thrown));
      this.#options.onError(toError(thrown));
    }
    this.#options.throttle?.release();
    this.#serving.end();
  }
}
