// What the host and its workers tell each other. The host runs none of the folder's code, and does not read its files.
import type { HostedService } from "./settings.ts";

/** What a worker is to run. */
export interface Assignment {
  readonly folder: string;
  readonly baseAddresses: readonly string[];
  readonly config: string | undefined;
  readonly environment: string;
  readonly skipUnsupported: boolean;
  /** The services to load before it is ready, or true for all. */
  readonly preload: readonly string[] | true;
  readonly beatMs: number;
  readonly drainTimeoutMs: number;
}

/** A port that a worker wants. Its key has the number as the configuration gives it, which may be 0. */
export interface PortRequest {
  readonly key: string;
  readonly host: string;
  readonly port: number;
}

export type ToWorker =
  | { readonly type: "start"; readonly assignment: Assignment }
  | { readonly type: "ports"; readonly ports: Readonly<Record<string, number>> }
  /** It comes with a socket. */
  | { readonly type: "connection"; readonly key: string; readonly id: number }
  /** With `last`, no worker follows. */
  | { readonly type: "drain"; readonly last: boolean };

export type ToHost =
  | { readonly type: "listen"; readonly ports: readonly PortRequest[] }
  | { readonly type: "ready"; readonly services: readonly HostedService[]; readonly warnings: readonly string[] }
  | { readonly type: "failed"; readonly message: string }
  | { readonly type: "taken"; readonly id: number }
  | { readonly type: "beat"; readonly memory: number }
  | { readonly type: "service"; readonly name: string; readonly error: string | undefined }
  /** It has been sent a signal, and asks to be replaced. */
  | { readonly type: "retire" };
