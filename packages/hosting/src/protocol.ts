// What the host and its workers tell each other. The host runs none of the folder's code, and does not read its files.
import type { HostedService } from "./settings.ts";

/** What a worker is to run. */
export interface Assignment {
  readonly folder: string;
  readonly baseAddresses: readonly string[];
  readonly config: string | undefined;
  readonly environment: string;
  readonly skipUnsupported: boolean;
  readonly handledElsewhere: readonly string[];
  /** The services to load before it is ready, or true for all. */
  readonly preload: readonly string[] | true;
  /** Whether it takes over from a worker that is still running. */
  readonly succeeds: boolean;
  readonly beatMs: number;
  readonly drainTimeoutMs: number;
}

/** A port that a worker wants. Its key has the number as the configuration gives it, which may be 0. */
export interface PortRequest {
  readonly key: string;
  readonly host: string;
  readonly port: number;
}

/** What a worker knows once it takes connections. */
export interface Readiness {
  readonly services: readonly HostedService[];
  readonly warnings: readonly string[];
  /** It holds the messages of some service until its predecessor has let go of that service's store. */
  readonly waits: boolean;
}

export type ToWorker =
  | { readonly type: "start"; readonly assignment: Assignment }
  | { readonly type: "ports"; readonly ports: Readonly<Record<string, number>> }
  /** It comes with a socket. */
  | { readonly type: "connection"; readonly key: string; readonly id: number }
  /** With `hurry`, sessions that are at rest are not waited for. */
  | { readonly type: "drain"; readonly hurry: boolean };

export type ToHost =
  | { readonly type: "listen"; readonly ports: readonly PortRequest[] }
  | ({ readonly type: "ready" } & Readiness)
  | { readonly type: "failed"; readonly message: string }
  | { readonly type: "taken"; readonly id: number }
  | { readonly type: "beat"; readonly memory: number }
  | { readonly type: "service"; readonly name: string; readonly error: string | undefined }
  /** It has been sent a signal, and asks to be replaced. */
  | { readonly type: "retire" };
