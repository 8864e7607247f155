import {
  AbortError,
  BaseCommunicationObject,
  type CallOptions,
  CommunicationError,
  type CommunicationObject,
  ConfigurationError,
  credentialsOptions,
  definedOnly,
  defineOptions,
  FaultError,
  type Message,
  option,
  safeReporter,
  startTimer,
  TimeoutError,
  throwIfAborted,
  toError,
  withDeadline,
} from "@indigojs/core";
import { TransactionError, type TransactionLog, type TransactionResource } from "@indigojs/core/transactions";
import type { Branch } from "./branch.ts";
import { Coordinator, type Settings } from "./coordinator.ts";
import { Endpoint, type EndpointOptions } from "./endpoint.ts";
import { Scope, type Transaction, type TransactionOptions } from "./scope.ts";
import type { CoordinationContext } from "./wire.ts";

/** The options of {@link transactionManager}. */
export interface TransactionManagerOptions extends EndpointOptions {
  /** The `transactionLog` of a store. */
  readonly log: TransactionLog;
  /** All resources that its transactions can enlist. They must be listed here so that it can recover them. */
  readonly resources?: readonly TransactionResource[] | undefined;
  /** The timeout for a transaction that does not set its own. Default 60 s. */
  readonly timeoutMs?: number | undefined;
  /** The longest timeout that a transaction can request. Default 10 min. */
  readonly maxTimeoutMs?: number | undefined;
  /** The first delay before retrying a message or a commit. It doubles, up to 30 times this value. Default 1 s. */
  readonly retryIntervalMs?: number | undefined;
  /** The maximum number of active transactions. Default 10,000. */
  readonly maxTransactions?: number | undefined;
  /** The maximum number of participants that can register with this manager for one transaction. Default 256. */
  readonly maxParticipants?: number | undefined;
  /**
   * Called for errors that no caller is waiting for. By default, errors from the log and the resources go to stderr.
   */
  readonly onError?: ((error: Error) => void) | undefined;
}

/**
 * Coordinates the transactions that a process starts, and participates in those that it receives. Opening it runs
 * recovery.
 */
export interface TransactionManager extends CommunicationObject {
  /** The listening address. After opening, port 0 is replaced by the actual port. */
  readonly address: string;
  /** Like the {@link transaction} function, but uses this manager. Use it if the process has several managers. */
  transaction<T>(work: (transaction: Transaction) => T | Promise<T>, options?: TransactionOptions): Promise<T>;
}

const DEFAULTS = {
  timeoutMs: 60_000,
  maxTimeoutMs: 600_000,
  retryIntervalMs: 1000,
  maxTransactions: 10_000,
  maxParticipants: 256,
};

const TRANSACTION_MANAGER_OPTIONS = defineOptions<TransactionManagerOptions>({
  log: option.any,
  resources: option.any,
  timeoutMs: option.positive,
  maxTimeoutMs: option.positive,
  retryIntervalMs: option.positive,
  maxTransactions: option.positive,
  maxParticipants: option.positive,
  onError: option.hook,
  address: option.any,
  listenAddress: option.any,
  binding: option.any,
  credentials: credentialsOptions,
  addressPolicy: option.hook,
});
// How long a caller waits for the second phase. Past it, the outcome stands and the manager carries on alone.
const SECOND_PHASE_MS = 5000;
const SWEEP_EVERY = 10;

const open = new Set<Manager>();

const briefly = (work: Promise<void>): Promise<void> =>
  withDeadline(work, undefined, SECOND_PHASE_MS, "").catch(() => undefined);

function logOwnFailures(error: Error): void {
  if (!(error instanceof CommunicationError || error instanceof FaultError)) console.error(error);
}

const TRANSACTION_OPTIONS = defineOptions<TransactionOptions>({ timeoutMs: option.positive, signal: option.any });

function checkOptions(options: TransactionOptions): void {
  TRANSACTION_OPTIONS.check("transaction()", options);
  throwIfAborted(options, "The transaction");
}

/** Has a signal roll a branch back, until the result is called. */
function watchSignal(branch: Branch, signal: AbortSignal | undefined): () => void {
  const cancel = (): void => branch.abort(new AbortError("Its signal fired.", { cause: signal?.reason }));
  signal?.addEventListener("abort", cancel);
  return () => signal?.removeEventListener("abort", cancel);
}

/** Runs work as a part of a transaction. While it runs, its own timeout and signal can roll the whole back. */
async function within<T>(
  scope: Scope,
  work: (transaction: Transaction) => T | Promise<T>,
  options: TransactionOptions = {},
): Promise<T> {
  checkOptions(options);
  const { branch } = scope;
  const { timeoutMs = Infinity, signal } = options;
  const unwatch = watchSignal(branch, signal);
  const timer = startTimer(timeoutMs, () =>
    branch.abort(new TimeoutError(`A part of it was not complete within its timeoutMs of ${timeoutMs}.`)),
  );
  try {
    const result = await scope.run(work);
    branch.signal.throwIfAborted();
    return result;
  } finally {
    clearTimeout(timer);
    unwatch();
  }
}

export class Manager extends BaseCommunicationObject implements TransactionManager {
  readonly #endpoint: Endpoint;
  readonly #coordinator: Coordinator;
  readonly #settings: Settings;
  #sweeper: NodeJS.Timeout | undefined;

  constructor(options: TransactionManagerOptions) {
    super(`The transaction manager at ${options.address}`, options.binding?.timeouts);
    const { resources = [], onError = logOwnFailures } = options;
    const report = safeReporter(onError);
    this.#settings = { ...DEFAULTS, ...definedOnly(options), resources, report } as Settings;
    this.#endpoint = new Endpoint(options, report);
    this.#coordinator = new Coordinator(this.#endpoint, this.#settings);
  }

  /** The one that is open in this process. */
  static get sole(): Manager {
    const [manager] = open;
    if (manager && open.size === 1) return manager;
    throw new ConfigurationError(
      manager
        ? "Several transaction managers are open. Choose one with manager.transaction(…), and transactionFlow({ manager })."
        : "No transaction manager is open. Make one with transactionManager({ address, binding, log }), and await its open().",
    );
  }

  get address(): string {
    return this.#endpoint.address;
  }

  async transaction<T>(
    work: (transaction: Transaction) => T | Promise<T>,
    options: TransactionOptions = {},
  ): Promise<T> {
    if (Scope.enclosing) return within(Scope.enclosing, work, options);
    checkOptions(options);
    this.checkOpen();
    const { timeoutMs = this.#settings.timeoutMs, signal } = options;
    const scope = this.#coordinator.begin(timeoutMs);
    const { branch } = scope;
    const unwatch = watchSignal(branch, signal);
    try {
      const working = scope.run(work);
      // Work that hangs must not keep its caller past the timeout. Work that is failing gets to throw its own error.
      const result = await Promise.race([
        working,
        branch.decided.then(() => branch.finished).then(() => new Promise(setImmediate)),
      ]);
      branch.complete();
      const error = await withDeadline(branch.decided, undefined, branch.remainingMs + SECOND_PHASE_MS, "").catch(
        () =>
          new TransactionError(
            "TRANSACTION_IN_DOUBT",
            `The decision to commit ${branch.id} could not be logged. The manager goes on trying. Check its log's store.`,
          ),
      );
      if (error) throw error;
      return result as T;
    } finally {
      unwatch();
      await briefly(branch.finished);
    }
  }

  /** Takes part in a caller's transaction. */
  join(context: CoordinationContext, request: Message): Promise<Scope> {
    this.checkOpen();
    return this.#coordinator.join(context, request);
  }

  protected override async onOpen(deadline: CallOptions): Promise<void> {
    // To hold the address first keeps a second process from recovering what the first is still at work on.
    await this.#endpoint.open(deadline);
    await this.#coordinator.recover();
    await this.#coordinator.sweep();
    if (this.hasEnded) return;
    this.#endpoint.serve((message) => this.#coordinator.handle(message));
    this.#sweepLater();
    open.add(this);
  }

  protected override async onClose(deadline: CallOptions): Promise<void> {
    open.delete(this);
    await briefly(this.#coordinator.idle());
    this.#coordinator.abortAll();
    await briefly(this.#coordinator.idle());
    this.#coordinator.halt();
    await this.#endpoint.close(deadline);
  }

  protected override onEnd(error: Error | undefined): void {
    open.delete(this);
    clearTimeout(this.#sweeper);
    this.#coordinator.halt(error);
    this.#endpoint.abort(error);
  }

  #sweepLater(): void {
    const sweep = async (): Promise<void> => {
      await this.#coordinator.sweep().catch((thrown) => this.hasEnded || this.#settings.report(toError(thrown)));
      if (!this.hasEnded) this.#sweepLater();
    };
    this.#sweeper = setTimeout(sweep, SWEEP_EVERY * this.#settings.retryIntervalMs).unref();
  }
}

/**
 * Creates a transaction manager, which is both a WS-AtomicTransaction coordinator and a participant. Open it before
 * use.
 *
 * @example
 * ```ts
 * const manager = transactionManager({
 *   address: "http://bank1:7001/transactions",
 *   binding: wsHttp({ security: "none" }),
 *   log: sqliteStore("transactions.db").transactionLog,
 *   resources: [accounts],
 * });
 * await manager.open();
 * ```
 */
export function transactionManager(options: TransactionManagerOptions): TransactionManager {
  const owner = "transactionManager()";
  TRANSACTION_MANAGER_OPTIONS.check(owner, options);
  if (!((options.retryIntervalMs ?? 0) <= 3_600_000))
    throw new ConfigurationError(`The retryIntervalMs of ${owner} must be at most an hour.`);
  if (typeof options.log?.write !== "function")
    throw new ConfigurationError(`${owner} needs a log, such as sqliteStore(path).transactionLog.`);
  const names = (options.resources ?? []).map((resource) => resource?.name);
  if (names.some((name, index) => !name || names.indexOf(name) !== index))
    throw new ConfigurationError(`Each resource of ${owner} needs a name of its own. They are: ${names.join(", ")}.`);
  return new Manager(options);
}

/**
 * Runs `work` in a transaction, which commits if `work` returns and rolls back if it throws. Calls to operations that
 * accept a transaction are included in it. Inside another transaction, it joins that transaction.
 *
 * @example
 * ```ts
 * await transaction(async () => {
 *   await north.Withdraw({ account: "ann", amount: 100 });
 *   await south.Deposit({ account: "bob", amount: 100 });
 * });
 * ```
 */
export async function transaction<T>(
  work: (transaction: Transaction) => T | Promise<T>,
  options?: TransactionOptions,
): Promise<T> {
  TRANSACTION_OPTIONS.check("transaction()", options);
  return Scope.enclosing ? within(Scope.enclosing, work, options) : Manager.sole.transaction(work, options);
}
