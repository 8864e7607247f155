import type { Configuration } from "@indigojs/config";
import { type CommunicationObject, IndigoError, toError } from "@indigojs/core";
import { importService } from "./modules.ts";
import type { SiteService } from "./site.ts";
import type { Traffic } from "./traffic.ts";

const RETRY_MS = 1000;

/** What a service is loaded with. */
export interface Loader {
  readonly config: Configuration;
  readonly traffic: Traffic;
  mapAddress(address: string): string;
  report(name: string, error: string | undefined): void;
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

  /** Gives nothing when there is nothing to wait for. The promise never rejects. */
  activate(): Promise<void> | undefined {
    if (this.host || performance.now() - this.#failedAt < RETRY_MS) return undefined;
    this.#loading ??= this.#loader.traffic.during(() => this.#load());
    return this.#loading;
  }

  async #load(): Promise<void> {
    try {
      const host = await this.#create();
      await host.open();
      [this.host, this.error] = [host, undefined];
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

  async #create(): Promise<CommunicationObject> {
    const { config, traffic, mapAddress } = this.#loader;
    const choice = { ...this.service.choice, mapAddress };
    if (this.service.isRouter) return config.createRouter({ ...choice, behaviors: [traffic.behavior(false)] });
    const { services, options } = await importService(this.service);
    const stateful = services.some(
      ({ contracts, instancing }) =>
        instancing === "per-session" || contracts.some(({ session, callbacks }) => session || callbacks.length > 0),
    );
    return config.createHost(services, {
      ...options,
      ...choice,
      behaviors: [traffic.behavior(stateful), ...(options.behaviors ?? [])],
    });
  }
}
