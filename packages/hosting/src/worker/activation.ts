import { setTimeout as sleep } from "node:timers/promises";
import type { Configuration } from "@indigojs/config";
import { type CommunicationObject, IndigoError, type Message, normalizePath, toError } from "@indigojs/core";
import { defaultErrorHook, type ErrorHook } from "@indigojs/service-model";
import { importService } from "./modules.ts";
import type { SiteService } from "./site.ts";
import { isSticky, type Traffic } from "./traffic.ts";

const RETRY_MS = 1000;
const HANDOVER_POLL_MS = 200;

/** What a service is loaded with. */
interface Loader {
  readonly config: Configuration;
  readonly traffic: Traffic;
  mapAddress(address: string): string;
  /**
   * Asks the previous worker to release what only one process can hold, such as a SQLite store. Returns `false` if
   * there is no previous worker, or the wait has run out.
   */
  awaitHandover(): boolean;
  report(name: string, error: string | undefined): void;
}

/** A host's usual hook, but for a locked store: that is waited for, or else reported as a failure to load. */
export function reporter(hook: ErrorHook = defaultErrorHook): ErrorHook {
  return (error, info) => ((error as Partial<IndigoError>).code === "STORE_LOCKED" ? undefined : hook(error, info));
}

/** A service that is loaded when it is first wanted. */
export class Activation {
  readonly service: SiteService;
  host: CommunicationObject | undefined;
  /** Why its last load failed. */
  error: string | undefined;
  readonly #loader: Loader;
  #loading: Promise<void> | undefined;
  #failedAt = -Infinity;

  constructor(service: SiteService, loader: Loader) {
    this.service = service;
    this.#loader = loader;
  }

  /** Returns `undefined` if there is nothing to wait for. The promise never rejects. */
  activate(): Promise<void> | undefined {
    if (this.host || performance.now() - this.#failedAt < RETRY_MS) return undefined;
    this.#loading ??= this.#loader.traffic.during(() => this.#load());
    return this.#loading;
  }

  async #load(): Promise<void> {
    try {
      [this.host, this.error] = [await this.#open(), undefined];
    } catch (thrown) {
      const error = toError(thrown);
      this.error =
        error instanceof IndigoError
          ? error.message
          : (error.stack ?? error.message).replace(/\n\s+at .*node:internal.*/g, "");
      this.#failedAt = performance.now();
    }
    this.#loading = undefined;
    this.#loader.report(this.service.name, this.error);
  }

  async #open(): Promise<CommunicationObject> {
    for (;;) {
      const host = await this.#create();
      try {
        await host.open();
        return host;
      } catch (thrown) {
        if ((thrown as IndigoError).code !== "STORE_LOCKED" || !this.#loader.awaitHandover()) throw thrown;
        await sleep(HANDOVER_POLL_MS);
      }
    }
  }

  async #create(): Promise<CommunicationObject> {
    const { config, traffic, mapAddress } = this.#loader;
    const choice = { ...this.service.choice, mapAddress };
    if (this.service.isRouter) return config.createRouter({ ...choice, behaviors: [traffic.behavior(() => false)] });
    const { services, options } = await importService(this.service);
    const stateful = services.some(
      ({ contracts, instancing }) =>
        instancing === "per-session" || contracts.some(({ session, callbacks }) => session || callbacks.length > 0),
    );
    // Over HTTP, a client cannot be told that its session has been ended.
    const pathOf = (address = ""): string | undefined =>
      URL.canParse(address) ? normalizePath(new URL(address).pathname) : undefined;
    const sticky = this.service.addresses.filter(isSticky).map(({ address }) => pathOf(address));
    const isStateful = ({ headers: { to } }: Message): boolean =>
      stateful || (/^http/.test(to ?? "") && sticky.includes(pathOf(to)));
    return config.createHost(services, {
      ...options,
      ...choice,
      onError: reporter(options.onError),
      behaviors: [traffic.behavior(isStateful), ...(options.behaviors ?? [])],
    });
  }
}
