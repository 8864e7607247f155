import type { DynamicClient, DynamicClientOptions, ServiceDescription } from "@indigojs/metadata";
import type { Settings } from "./api.ts";

/** A client, and the way to another if the service refuses it. */
export interface Connection {
  readonly client: DynamicClient;
  /** Returns a client that answers the challenge in an error, if there is one to answer. */
  retry?(error: unknown): DynamicClient | undefined;
}

/** The service to explore. */
export interface Target {
  readonly description: ServiceDescription;
  /** What the description was read from. The page shows it, so it must hold no secret. */
  readonly source: string;
  /** The endpoint to begin with. */
  readonly endpoint?: string | undefined;
  /** An address in place of every endpoint's own. */
  readonly address?: string | undefined;
  /** The user and the names of the HTTP headers that `connect` adds by itself, for copied code. */
  readonly user?: string | undefined;
  readonly headerNames?: readonly string[] | undefined;
  /** More arguments for a copied `indigo call`. They must hold no secret. */
  readonly flags?: readonly string[] | undefined;
  readonly timeoutMs?: number | undefined;
  /** Makes a client. Credentials that do not come from the page stay with this function. */
  connect(settings: Settings, headers: Record<string, string>, options: DynamicClientOptions): Promise<Connection>;
}
