import { ConfigurationError, defineOptions, option, parseAddress } from "@indigojs/core";

/** The options of a `ManagedHost`. */
export interface ManagedHostOptions {
  /** Where services lie that have no address of their own, one for each scheme. Default `http://localhost:8080/`. */
  readonly baseAddresses?: readonly string[] | undefined;
  /** Default: the folder's `indigo.json`, `web.config` or `app.config`. */
  readonly config?: string | undefined;
  /** The `<serviceEnvironment>` whose services are run. Default `"main"`. */
  readonly environment?: string | undefined;
  /** Leaves out the endpoints that are not supported. By default they stop the host from opening. */
  readonly skipUnsupported?: boolean | undefined;
  /** The guards of IIS in the file that something else stands in for, by the names of their elements or modules. */
  readonly handledElsewhere?: readonly string[] | undefined;
  /** Loads every service when a worker starts, and not at its first message. */
  readonly preload?: boolean | undefined;
  /** Default 1. */
  readonly workers?: number | undefined;
  /** Recycles a worker at this age. By default, never. */
  readonly maxAgeMs?: number | undefined;
  /** Recycles a worker whose resident memory is over this many bytes. By default, never. */
  readonly maxMemory?: number | undefined;
  /** Whether a change to code or configuration in the folder recycles the workers. Default true. */
  readonly watch?: boolean | undefined;
  /** How long a worker may give no sign of life before it is killed. Default 30 s. */
  readonly hangTimeoutMs?: number | undefined;
  /** How long a worker may take to finish its calls and sessions. Default 60 s. */
  readonly drainTimeoutMs?: number | undefined;
  /** Connections that may wait for a worker. One more is closed. Default 4,096. */
  readonly maxPendingConnections?: number | undefined;
  /** An HTTP address at which the host itself answers `/healthz` and `/readyz`. */
  readonly healthAddress?: string | undefined;
  /** Node's options for each worker, such as `["--import", "./tracing.js"]`. */
  readonly execArgv?: readonly string[] | undefined;
  /** Hears of what happens to workers and services, a line at a time. By default it goes to stderr. */
  readonly log?: ((line: string) => unknown) | undefined;
}

/** A service of the folder. */
export interface HostedService {
  readonly name: string;
  /** With real ports in place of 0. */
  readonly addresses: readonly string[];
}

/** A worker process. */
export interface WorkerInfo {
  readonly pid: number;
  readonly state: "starting" | "ready" | "draining";
  /** The names of the services that it has loaded, and of those that it has failed to. */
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
