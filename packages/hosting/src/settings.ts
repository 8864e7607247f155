import { ConfigurationError, defineOptions, option, parseAddress } from "@indigojs/core";

/** The options of a `ManagedHost`. */
export interface ManagedHostOptions {
  /**
   * The base addresses for services that have no address of their own, one per scheme. Default
   * `http://localhost:8080/`.
   */
  readonly baseAddresses?: readonly string[] | undefined;
  /** The configuration file. Default: the folder's `indigo.json`, `web.config` or `app.config`. */
  readonly config?: string | undefined;
  /** The `<serviceEnvironment>` to run. Default `"main"`. */
  readonly environment?: string | undefined;
  /** Skips unsupported endpoints. By default they prevent the host from opening. */
  readonly skipUnsupported?: boolean | undefined;
  /** The IIS access restrictions that something else enforces, by element or module name: `["ipSecurity"]`. */
  readonly handledElsewhere?: readonly string[] | undefined;
  /** Loads every service when a worker starts, instead of on its first message. */
  readonly preload?: boolean | undefined;
  /** The number of worker processes. Default 1. */
  readonly workers?: number | undefined;
  /** Recycles a worker at this age. By default, never. */
  readonly maxAgeMs?: number | undefined;
  /** Recycles a worker whose resident memory exceeds this many bytes. By default, never. */
  readonly maxMemory?: number | undefined;
  /** Whether a change to code or configuration in the folder recycles the workers. Default true. */
  readonly watch?: boolean | undefined;
  /** How long a worker can be unresponsive before it is killed. Default 30 s. */
  readonly hangTimeoutMs?: number | undefined;
  /** How long a recycled worker can take to finish its calls and sessions. Default 60 s. */
  readonly drainTimeoutMs?: number | undefined;
  /** The maximum number of connections waiting for a worker. Further connections are closed. Default 4,096. */
  readonly maxPendingConnections?: number | undefined;
  /** A separate HTTP address at which the host process serves `/healthz` and `/readyz`. */
  readonly healthAddress?: string | undefined;
  /** Node command-line options for each worker, such as `["--import", "./tracing.js"]`. */
  readonly execArgv?: readonly string[] | undefined;
  /** Called with each log line about workers and services. By default the lines go to stderr. */
  readonly log?: ((line: string) => unknown) | undefined;
}

/** A service that a `ManagedHost` runs. */
export interface HostedService {
  readonly name: string;
  /** Its addresses, with port 0 replaced by the actual port. */
  readonly addresses: readonly string[];
}

/** A worker process. */
export interface WorkerInfo {
  readonly pid: number;
  readonly state: "starting" | "ready" | "draining";
  /** The names of the services that it has loaded. Services that failed to load are in `failed`. */
  readonly loaded: readonly string[];
  readonly failed: readonly string[];
}

const OPTIONS = defineOptions<ManagedHostOptions>({
  baseAddresses: option.any,
  config: option.any,
  environment: option.any,
  skipUnsupported: option.flag,
  handledElsewhere: option.listOf(option.text),
  preload: option.flag,
  workers: option.positive,
  maxAgeMs: option.positive,
  maxMemory: option.positive,
  watch: option.flag,
  hangTimeoutMs: option.positive,
  drainTimeoutMs: option.positive,
  maxPendingConnections: option.positive,
  healthAddress: option.any,
  execArgv: option.any,
  log: option.hook,
});

export function checkOptions(options: ManagedHostOptions): void {
  OPTIONS.check("A managed host", options);
  if (!Number.isInteger(options.workers ?? 1))
    throw new ConfigurationError(
      `The option workers of a managed host must be a whole number, not ${options.workers}.`,
    );
  for (const address of options.baseAddresses ?? []) parseAddress(address, ["http", "https", "net.tcp", "soap.tcp"]);
  if (options.healthAddress !== undefined) parseAddress(options.healthAddress, ["http"]);
}
