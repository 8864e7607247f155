import { stat } from "node:fs/promises";
import { createServer, type Server } from "node:http";
import { relative, resolve } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import {
  BaseCommunicationObject,
  ConfigurationError,
  DEFAULT_TIMEOUTS,
  socketHost,
  toError,
  unfinished,
} from "@indigojs/core";
import { Watcher } from "./files.ts";
import { listen, Ports } from "./ports.ts";
import { type Waiting, WorkerProcess } from "./process.ts";
import { checkOptions, type HostedService, type ManagedHostOptions, type WorkerInfo } from "./settings.ts";

const TICK_MS = 250;
const MAX_BACKOFF_MS = 10_000;
const MAX_WAIT_MS = 60_000;
// Age and memory recycle no further while this many times the workers are still draining.
const MAX_OVERLAP = 3;

/**
 * Runs the services in a folder on worker processes, as `indigo host` does. Each service is loaded when it receives its
 * first message. A worker that crashes or hangs is replaced. A recycled worker finishes its calls while its replacement
 * accepts new ones.
 *
 * @example
 * ```ts
 * const host = new ManagedHost("./services", { baseAddresses: ["http://0.0.0.0:8080/"], maxMemory: 1 << 30 });
 * await host.open();
 * process.once("SIGTERM", () => host.close());
 * ```
 */
export class ManagedHost extends BaseCommunicationObject {
  readonly #folder: string;
  readonly #options: ManagedHostOptions;
  readonly #drainTimeoutMs: number;
  readonly #hangTimeoutMs: number;
  readonly #workers = new Set<WorkerProcess>();
  readonly #ports: Ports;
  readonly #stop = new AbortController();
  #waiting: Waiting[] = [];
  #services: readonly HostedService[] = [];
  #warnings: readonly string[] = [];
  #health: Server | undefined;
  #healthAddress: string | undefined;
  #recycling: Promise<unknown> = Promise.resolve();
  #turn = 0;
  #crashes = 0;
  #notBefore = 0;
  #refusing = false;

  constructor(folder: string, options: ManagedHostOptions = {}) {
    const { drainTimeoutMs = 60_000, hangTimeoutMs = 30_000 } = options;
    super("The managed host", { ...DEFAULT_TIMEOUTS, closeTimeoutMs: drainTimeoutMs + 10_000 });
    checkOptions(options);
    this.#folder = resolve(folder);
    this.#options = options;
    this.#drainTimeoutMs = drainTimeoutMs;
    this.#hangTimeoutMs = hangTimeoutMs;
    this.#ports = new Ports(
      (socket, key) => this.#dispatch({ socket, key, since: performance.now() }),
      (error) => this.#log(`A connection could not be accepted: ${error.message}`),
    );
  }

  /** The services found in the folder. Available after opening. */
  get services(): readonly HostedService[] {
    return this.#services;
  }

  get workers(): readonly WorkerInfo[] {
    return [...this.#workers].map(({ info }) => info);
  }

  /** The address of the health port. After opening, port 0 is replaced by the actual port. */
  get healthAddress(): string | undefined {
    return this.#healthAddress;
  }

  /**
   * Replaces the workers one at a time. If a new worker fails to start or to load its services, this rejects and the
   * old worker keeps running.
   */
  async recycle(): Promise<void> {
    this.checkOpen();
    return this.#recycle("it was asked to", () => [...this.#workers]);
  }

  protected override async onOpen(): Promise<void> {
    if (!(await stat(this.#folder).catch(() => undefined))?.isDirectory())
      throw new ConfigurationError(`${this.#folder} is not a folder. Name the folder that has the services.`);
    const { workers = 1, watch = true, config } = this.#options;
    const watcher = watch ? new Watcher(this.#folder, config ? [resolve(config)] : []) : undefined;
    await watcher?.look(true);
    await this.#openHealth();
    void this.#supervise();
    await Promise.all(Array.from({ length: workers }, () => this.#start()));
    if (watcher) void this.#watch(watcher);
  }

  protected override async onClose(): Promise<void> {
    this.#ports.keep([]);
    // A connection that was accepted while a worker started is still owed an answer.
    if (this.#waiting.length > 0)
      await Promise.allSettled([...this.#workers].map(({ ready }) => ready)).then(() => sleep(0));
    for (const worker of this.#workers) {
      if (worker.state === "starting") worker.kill();
      else worker.drain(true, this.#drainTimeoutMs);
    }
    await Promise.all([...this.#workers].map(({ exited }) => exited));
  }

  protected override onEnd(): void {
    this.#stop.abort();
    this.#ports.keep([]);
    this.#health?.close().closeAllConnections();
    for (const worker of this.#workers) worker.kill();
    for (const { socket } of this.#waiting.splice(0)) socket.destroy();
  }

  #log(line: string): void {
    try {
      unfinished((this.#options.log ?? console.error)(line))?.catch(() => undefined);
    } catch {
      // There is no one further to tell.
    }
  }

  async #openHealth(): Promise<void> {
    if (this.#options.healthAddress === undefined) return;
    const url = new URL(this.#options.healthAddress);
    this.#health = createServer((request, response) => {
      const { workers } = this;
      const ready =
        this.state === "opened" && workers.some(({ state, failed }) => state === "ready" && failed.length === 0);
      const route = /\/(healthz|readyz)(?:\?|$)/.exec(request.url ?? "")?.[1];
      response.writeHead(route === undefined ? 404 : route === "healthz" || ready ? 200 : 503, {
        "content-type": "application/json",
      });
      response.end(`${JSON.stringify(route ? { ready, workers } : { routes: ["/healthz", "/readyz"] })}\n`);
    });
    url.port = `${await listen(this.#health, socketHost(url), Number(url.port || 80))}`;
    this.#health.on("error", (error) => this.#log(`A connection could not be accepted: ${error.message}`));
    this.#healthAddress = url.href;
  }

  /** Starts a worker. Resolves to `true` if the worker is waiting for its predecessor to exit. */
  async #start(predecessor?: WorkerProcess): Promise<boolean> {
    if (this.hasEnded) throw this.stateError();
    const {
      baseAddresses = ["http://localhost:8080/"],
      config,
      environment = "main",
      skipUnsupported = false,
      handledElsewhere = [],
      execArgv = [],
    } = this.#options;
    const assignment = {
      folder: this.#folder,
      baseAddresses,
      config: config && resolve(config),
      environment,
      skipUnsupported,
      handledElsewhere,
      preload: this.#options.preload || [...(predecessor?.loaded ?? [])],
      succeeds: predecessor !== undefined,
      beatMs: Math.min(500, this.#hangTimeoutMs / 4),
      drainTimeoutMs: this.#drainTimeoutMs,
    };
    const worker = new WorkerProcess(assignment, execArgv, {
      listen: async (ports) =>
        this.hasEnded || this.state === "closing" ? Promise.reject(this.stateError()) : this.#ports.open(ports),
      retire: (asking) => void this.#recycle("it was sent a signal", () => [asking]).catch(() => undefined),
      log: (line) => this.#log(line),
    });
    this.#workers.add(worker);
    void worker.exited.then((how) => this.#exited(worker, how));
    const { services, warnings, waits } = await worker.ready;
    for (const warning of warnings) if (!this.#warnings.includes(warning)) this.#log(`warning: ${warning}`);
    [this.#services, this.#warnings] = [services, warnings];
    worker.state = "ready";
    worker.readySince = performance.now();
    this.#redispatch([]);
    return waits;
  }

  #exited(worker: WorkerProcess, how: string): void {
    this.#workers.delete(worker);
    this.#redispatch([...worker.untaken.values()]);
    if (this.state !== "opened") return;
    if (worker.state === "ready") {
      this.#log(`Worker ${worker.info.pid} ${how}. Another takes its place.`);
      this.#backOff(performance.now() - worker.readySince > MAX_BACKOFF_MS);
      this.#replenish();
    }
  }

  /** Waits longer before each start for as long as workers keep failing. */
  #backOff(afresh: boolean): void {
    this.#crashes = afresh ? 0 : this.#crashes + 1;
    this.#notBefore = performance.now() + (this.#crashes < 3 ? 0 : Math.min(25 * 2 ** this.#crashes, MAX_BACKOFF_MS));
  }

  #replenish(): void {
    const active = [...this.#workers].filter(({ state }) => state !== "draining");
    if (active.length >= (this.#options.workers ?? 1) || performance.now() < this.#notBefore) return;
    this.#start().catch((thrown) => {
      if (this.state === "opened") this.#log(`A worker cannot start: ${toError(thrown).message}`);
      this.#backOff(false);
    });
  }

  #dispatch(connection: Waiting): void {
    const able = [...this.#workers].filter(
      ({ state, keys, connected }) => state === "ready" && connected && keys.includes(connection.key),
    );
    // One that has not taken its last connections may be stuck.
    const least = Math.min(...able.map(({ untaken }) => untaken.size));
    const free = able.filter(({ untaken }) => untaken.size === least);
    const { maxPendingConnections = 4096 } = this.#options;
    const full =
      this.#waiting.length + able.reduce((sum, { untaken }) => sum + untaken.size, 0) >= maxPendingConnections;
    if (full && !this.#refusing)
      this.#log(`Connections are being closed: ${maxPendingConnections} wait for a worker (maxPendingConnections).`);
    this.#refusing = full;
    if (full || this.hasEnded || performance.now() - connection.since > MAX_WAIT_MS) connection.socket.destroy();
    else if (free.length > 0) free[this.#turn++ % free.length]?.hand(connection);
    else this.#waiting.push(connection);
  }

  #redispatch(returned: readonly Waiting[]): void {
    for (const connection of [...returned, ...this.#waiting.splice(0)]) this.#dispatch(connection);
  }

  /** Starts each one's successor, and only then lets it go. Workers are chosen when their turn comes. */
  #recycle(why: string, choose: () => readonly WorkerProcess[]): Promise<void> {
    const run = async (): Promise<void> => {
      // One that is starting may have read the files before they changed.
      await Promise.allSettled([...this.#workers].map(({ ready }) => ready)).then(() => sleep(0));
      for (const worker of choose()) {
        if (this.state !== "opened" || worker.state !== "ready" || !this.#workers.has(worker)) continue;
        const { pid } = worker.info;
        let awaited: boolean;
        try {
          awaited = await this.#start(worker);
        } catch (thrown) {
          if (this.state === "opened")
            this.#log(`Worker ${pid} keeps running, because its replacement cannot start: ${toError(thrown).message}`);
          setTimeout(() => Object.assign(worker, { leaving: false }), MAX_BACKOFF_MS).unref();
          throw thrown;
        }
        this.#log(`Worker ${pid} is recycled, because ${why}.`);
        worker.drain(awaited || this.state !== "opened", this.#drainTimeoutMs);
      }
    };
    const result = this.#recycling.then(run).finally(() => {
      const wanted = [...this.#workers].filter(({ state }) => state !== "draining").flatMap(({ keys }) => keys);
      if (wanted.length > 0) this.#ports.keep(wanted);
    });
    this.#recycling = result.catch(() => undefined);
    return result;
  }

  #pause(ms: number): Promise<boolean> {
    return sleep(ms, true, { signal: this.#stop.signal }).catch(() => false);
  }

  async #supervise(): Promise<void> {
    const { maxAgeMs = Infinity, maxMemory = Infinity, workers = 1 } = this.#options;
    for (let last = performance.now(); await this.#pause(TICK_MS); last = performance.now()) {
      const now = performance.now();
      for (const worker of this.#workers) {
        // Time for which the host itself stood still, as in a frozen machine, is not held against a worker.
        worker.lastBeat += Math.max(0, now - last - 2 * TICK_MS);
        const limit = worker.state === "starting" ? Math.max(this.#hangTimeoutMs, 30_000) : this.#hangTimeoutMs;
        if (now - worker.lastBeat > limit) {
          this.#log(`Worker ${worker.info.pid} has been unresponsive for ${limit} ms (hangTimeoutMs), and is killed.`);
          worker.lastBeat = Infinity;
          worker.kill();
          continue;
        }
        const why =
          now - worker.readySince > maxAgeMs
            ? "of its age"
            : worker.memory > maxMemory && `it holds ${worker.memory} bytes`;
        if (
          !why ||
          this.state !== "opened" ||
          worker.state !== "ready" ||
          worker.leaving ||
          this.#workers.size > workers * MAX_OVERLAP
        )
          continue;
        worker.leaving = true;
        this.#recycle(why, () => [worker]).catch(() => undefined);
      }
      if (this.state === "opened") this.#replenish();
      this.#redispatch([]);
    }
  }

  async #watch(watcher: Watcher): Promise<void> {
    for (let complained = false; await this.#pause(2 * TICK_MS); ) {
      const changed = await watcher.look().catch((thrown) => {
        if (!complained) this.#log(`Files are not being watched: ${toError(thrown).message}`);
        complained = true;
      });
      if (!changed || this.state !== "opened") continue;
      this.#backOff(true);
      await this.#recycle(`${relative(this.#folder, changed)} has changed`, () => [...this.#workers]).catch(
        () => undefined,
      );
    }
  }
}
