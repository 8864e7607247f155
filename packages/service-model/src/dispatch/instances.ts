import { AsyncLocalStorage } from "node:async_hooks";
import { Throttle, toError } from "@indigojs/core";
import type { Conversation } from "../conversation.ts";
import type { Service } from "../service.ts";
import type { CallContext } from "./context.ts";

/** The limits that all of a host's services share. */
export interface Throttles {
  readonly calls: Throttle;
  readonly instances: Throttle;
  /** Whether the limit on calls is low enough that a call which waits for a callback should give up its place. */
  readonly tight: boolean;
}

interface Instance {
  readonly object: Promise<object> | object;
  readonly lock: Throttle | undefined;
}

// Used only for services whose calls could otherwise wait for each other, since it slows every promise.
const running = new AsyncLocalStorage<Turn>();

/** A call's hold on an instance, its lock, and a place among the host's calls. */
export class Turn {
  readonly instance: object;
  readonly #gates: readonly Throttle[];
  readonly #reentrant: boolean;
  readonly #onEnd: (() => Promise<void>) | undefined;
  #held = true;
  #ended = false;
  #callingOut = 0;
  #returning: Promise<void> | undefined;

  constructor(instance: object, gates: readonly Throttle[], reentrant: boolean, onEnd?: () => Promise<void>) {
    this.instance = instance;
    this.#gates = gates;
    this.#reentrant = reentrant;
    this.#onEnd = onEnd;
  }

  /** Waits for a callback's reply. Meanwhile other calls may enter, as the client may need one in order to answer. */
  static callOut<T>(work: Promise<T>): Promise<T> {
    const turn = running.getStore();
    return turn ? turn.#callOut(work) : work;
  }

  run<T>(work: () => T): T {
    return this.#reentrant ? running.run(this, work) : work();
  }

  end(): Promise<void> | undefined {
    this.#ended = true;
    this.#release();
    return this.#onEnd?.();
  }

  async #callOut<T>(work: Promise<T>): Promise<T> {
    this.#callingOut++;
    this.#release();
    try {
      return await work;
    } finally {
      this.#callingOut--;
      // The call's code runs again from here, so it needs its places back even if other callbacks are still out.
      if (!this.#held && !this.#ended) this.#returning ??= this.#reenter();
      await this.#returning;
      if (this.#callingOut > 0) setImmediate(() => this.#callingOut > 0 && this.#release());
    }
  }

  async #reenter(): Promise<void> {
    for (const gate of this.#gates) await gate.acquire();
    this.#held = true;
    this.#returning = undefined;
    if (this.#ended) this.#release();
  }

  #release(): void {
    if (!this.#held) return;
    this.#held = false;
    for (const gate of this.#gates) gate.release();
  }
}

/** Makes, shares and disposes of one service's instances. */
export class Instances {
  readonly service: Service;
  readonly #throttles: Throttles;
  readonly #report: (error: Error) => void;
  readonly #reentrant: boolean;
  // A session's instance is kept under its conversation, and the single instance under the service.
  readonly #kept = new Map<Conversation | Service, Instance>();

  constructor(service: Service, throttles: Throttles, report: (error: Error) => void) {
    this.service = service;
    this.#throttles = throttles;
    this.#report = report;
    const callsBack = service.contracts.some((contract) => contract.callbacks.some((operation) => operation.reply));
    this.#reentrant = callsBack && (service.concurrency === "single" || throttles.tight);
  }

  /** Acquires an instance, its lock and a place among the calls, in that order. It is async only if it must wait. */
  enter(context: CallContext): Turn | Promise<Turn> {
    const { instancing } = this.service;
    const owner =
      instancing === "single"
        ? this.service
        : instancing === "per-session" && context.conversation.hasSession
          ? context.conversation
          : undefined;
    const instance = (owner && this.#kept.get(owner)) ?? this.#create(context, owner);
    const { object, lock } = instance;
    const { calls } = this.#throttles;
    const onEnd = owner ? undefined : () => this.#dispose(instance);
    if (object instanceof Promise || lock?.isFree === false) return this.#wait(instance, onEnd);
    void lock?.acquire();
    const turn = new Turn(object, lock ? [lock, calls] : [calls], this.#reentrant, onEnd);
    return calls.acquire()?.then(() => turn) ?? turn;
  }

  /** Disposes of a session's instance, or with no session the single one. */
  async release(conversation?: Conversation): Promise<void> {
    const owner = conversation ?? this.service;
    const instance = this.#kept.get(owner);
    this.#kept.delete(owner);
    if (instance) await this.#dispose(instance);
  }

  async #wait({ object, lock }: Instance, onEnd: (() => Promise<void>) | undefined): Promise<Turn> {
    const gates = lock ? [lock, this.#throttles.calls] : [this.#throttles.calls];
    const instance = await object;
    for (const gate of gates) await gate.acquire();
    return new Turn(instance, gates, this.#reentrant, onEnd);
  }

  #create(context: CallContext, owner: Conversation | Service | undefined): Instance {
    const { service } = this;
    const { instances } = this.#throttles;
    const make = async (): Promise<object> => {
      await instances.acquire();
      try {
        const object = await service.create(context);
        instance.object = object;
        return object;
      } catch (thrown) {
        // The next call tries again.
        if (owner) this.#kept.delete(owner);
        instances.release();
        throw thrown;
      }
    };
    const instance = {
      object: service.ownsInstances ? make() : service.create(context),
      lock: owner && service.concurrency === "single" ? new Throttle(1) : undefined,
    };
    if (owner) this.#kept.set(owner, instance);
    return instance;
  }

  async #dispose(instance: Instance): Promise<void> {
    if (!this.service.ownsInstances) return;
    let object: Partial<AsyncDisposable & Disposable>;
    try {
      object = await instance.object;
    } catch {
      // The factory failed. The call that needed the instance reports that, and its place is already free.
      return;
    }
    try {
      await (object[Symbol.asyncDispose] ?? object[Symbol.dispose])?.call(object);
    } catch (thrown) {
      this.#report(toError(thrown));
    } finally {
      this.#throttles.instances.release();
    }
  }
}
