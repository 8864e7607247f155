import { type ChildProcess, fork } from "node:child_process";
import type { Socket } from "node:net";
import { dirname, join } from "node:path";
import { fileURLToPath } from "node:url";
import { ConfigurationError, startTimer, toError } from "@indigojs/core";
import { SUPERVISOR_VARIABLE } from "@indigojs/replicas";
import type { Assignment, PortRequest, Readiness, ToHost, ToWorker } from "./protocol.ts";
import type { WorkerInfo } from "./settings.ts";

// The built file, also when this one is run from source.
// A bundler would take new URL(…, import.meta.url) for a file to copy.
const mainFile = (): string => join(dirname(fileURLToPath(import.meta.url)), "../dist/worker/main.js");
const EXIT_GRACE_MS = 5000;

/** An accepted connection that no worker has yet. */
export interface Waiting {
  readonly socket: Socket;
  readonly key: string;
  readonly since: number;
}

/** What a worker needs of its host. */
interface Supervisor {
  listen(ports: readonly PortRequest[]): Promise<Record<string, number>>;
  retire(worker: WorkerProcess): void;
  log(line: string): void;
}

/** The host's end of one worker. */
export class WorkerProcess {
  state: WorkerInfo["state"] = "starting";
  keys: readonly string[] = [];
  memory = 0;
  lastBeat: number = performance.now();
  readySince: number = Infinity;
  /** Whether it is being replaced. */
  leaving = false;
  readonly loaded: Set<string> = new Set();
  readonly failed: Set<string> = new Set();
  /** The connections that it has been sent, and has not yet said that it has. None of their bytes has been read. */
  readonly untaken: Map<number, Waiting> = new Map();
  readonly ready: Promise<Readiness>;
  /** Resolves to a description of how the process ended. */
  readonly exited: Promise<string>;
  readonly #child: ChildProcess;
  #sent = 0;

  constructor(assignment: Assignment, execArgv: readonly string[], supervisor: Supervisor) {
    const child = fork(mainFile(), [], {
      cwd: assignment.folder,
      execArgv: [...execArgv],
      env: { ...process.env, [SUPERVISOR_VARIABLE]: `${process.pid}` },
      stdio: ["ignore", "inherit", "inherit", "ipc"],
    });
    this.#child = child;
    this.exited = new Promise((resolve) => {
      // Unlike "exit", it comes after the worker's last message.
      child.once("close", (code, signal) => resolve(signal ? `was ended by ${signal}` : `exited with code ${code}`));
      child.on("error", (error) => child.pid === undefined && resolve(`could not be started: ${error.message}`));
    });
    this.ready = new Promise((resolve, reject) => {
      const fail = (error: Error): void => {
        reject(error);
        this.kill();
      };
      void this.exited.then((how) => reject(new ConfigurationError(`A worker ${how} before it was ready.`)));
      child.on("message", (message: ToHost | null) => {
        if (message?.type === "ready") resolve(message);
        else if (message?.type === "failed") fail(new ConfigurationError(message.message));
        else if (message?.type === "listen") {
          this.keys = message.ports.map(({ key }) => key);
          supervisor.listen(message.ports).then(
            (ports) => this.#send({ type: "ports", ports }),
            (thrown) => fail(toError(thrown)),
          );
        } else if (message) this.#hear(message, supervisor);
      });
    });
    this.#send({ type: "start", assignment });
  }

  get info(): WorkerInfo {
    return { pid: this.#child.pid ?? 0, state: this.state, loaded: [...this.loaded], failed: [...this.failed] };
  }

  get connected(): boolean {
    return this.#child.connected;
  }

  hand(connection: Waiting): void {
    const id = ++this.#sent;
    this.untaken.set(id, connection);
    // The host keeps its own copy until the worker has it, so that another can have it if this one dies first.
    this.#child.send(
      { type: "connection", key: connection.key, id } satisfies ToWorker,
      connection.socket,
      { keepOpen: true },
      () => undefined,
    );
  }

  drain(hurry: boolean, timeoutMs: number): void {
    this.state = "draining";
    this.#send({ type: "drain", hurry });
    const timer = startTimer(timeoutMs + EXIT_GRACE_MS, () => this.kill());
    void this.exited.then(() => clearTimeout(timer));
  }

  kill(): void {
    this.#child.kill("SIGKILL");
  }

  #hear(message: ToHost, supervisor: Supervisor): void {
    if (message.type === "taken") {
      this.untaken.get(message.id)?.socket.destroy();
      this.untaken.delete(message.id);
    } else if (message.type === "beat") {
      this.lastBeat = performance.now();
      this.memory = message.memory;
    } else if (message.type === "retire") supervisor.retire(this);
    else if (message.type === "service") {
      const { name, error } = message;
      const repeated = this.failed.delete(name) && error !== undefined;
      (error === undefined ? this.loaded : this.failed).add(name);
      if (!repeated && this.state !== "starting")
        supervisor.log(
          `Worker ${this.#child.pid} ${error === undefined ? `has loaded ${name}.` : `cannot load ${name}: ${error}`}`,
        );
    }
  }

  #send(message: ToWorker): void {
    // A worker that has gone is dealt with when its exit is seen.
    if (this.#child.connected) this.#child.send(message, () => undefined);
  }
}
