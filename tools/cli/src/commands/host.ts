import { type Command, listFlag, numberFlag, scaledFlag, textFlag } from "../command.ts";
import { HANDLED_ELSEWHERE } from "./config.ts";

export const host: Command = {
  usage: "host <folder> [--base ADDRESS]",
  summary: "Run the services in a folder on supervised workers, until interrupted",
  arity: [1, 1],
  options: {
    base: {
      value: "ADDRESS",
      short: "b",
      multiple: true,
      help: "The base address for services that have none; one per scheme (default: http://localhost:8080/)",
    },
    config: { value: "FILE", help: "Default: the folder's indigo.json, web.config or app.config" },
    environment: { value: "NAME", help: "The service environment to run (default: main)" },
    "skip-unsupported": { help: "Leave out the endpoints that are not supported" },
    "handled-elsewhere": HANDLED_ELSEWHERE,
    preload: { help: "Load every service at startup, instead of on its first message" },
    workers: { value: "N", short: "w", help: "Worker processes (default: 1)" },
    "max-age": { value: "SECONDS", help: "Recycle a worker at this age" },
    "max-memory": { value: "MIB", help: "Recycle a worker that uses more memory than this" },
    "no-watch": { help: "Do not recycle when code or configuration changes" },
    "hang-timeout": { value: "SECONDS", help: "Kill a worker that is unresponsive for this long (default: 30)" },
    "drain-timeout": { value: "SECONDS", help: "The time a worker has to finish its calls (default: 60)" },
    health: { value: "ADDRESS", help: "A separate HTTP address for /healthz and /readyz, with the workers' states" },
    import: {
      value: "MODULE",
      multiple: true,
      help: "A module that each worker runs first, such as an OpenTelemetry SDK",
    },
  },
  examples: ["host ./services", "host . --base http://0.0.0.0:8080/ --base net.tcp://0.0.0.0:8081/ --max-memory 512"],

  async run([folder], flags, terminal) {
    const { ManagedHost } = await import("@indigojs/hosting");
    const log = (line: string): void => terminal.err(`${line}\n`);
    const managed = new ManagedHost(folder as string, {
      baseAddresses: flags.base as string[] | undefined,
      config: textFlag(flags, "config"),
      environment: textFlag(flags, "environment"),
      skipUnsupported: flags["skip-unsupported"] === true,
      handledElsewhere: flags["handled-elsewhere"] as string[] | undefined,
      preload: flags.preload === true,
      workers: numberFlag(flags, "workers", (n) => Number.isInteger(n) && n > 0, "a whole number above 0"),
      maxAgeMs: scaledFlag(flags, "max-age", "seconds", 1000),
      maxMemory: scaledFlag(flags, "max-memory", "MiB", 2 ** 20),
      watch: flags["no-watch"] !== true,
      hangTimeoutMs: scaledFlag(flags, "hang-timeout", "seconds", 1000),
      drainTimeoutMs: scaledFlag(flags, "drain-timeout", "seconds", 1000),
      healthAddress: textFlag(flags, "health"),
      execArgv: listFlag(flags, "import").flatMap((module) => ["--import", module]),
      log,
    });
    const stopped = terminal.interrupted();
    // The host has logged why a recycling failed.
    const recycle = (): void => void managed.recycle().catch(() => undefined);
    await managed.open();
    process.on("SIGHUP", recycle);
    const lines = managed.services.flatMap(({ name, addresses }) =>
      addresses.map((address) => `${address}  ${name}\n`),
    );
    terminal.out(lines.join("") + (managed.healthAddress ? `${managed.healthAddress}  health\n` : ""));
    await stopped;
    process.off("SIGHUP", recycle);
    log("Finishing the calls under way.");
    await managed.close();
  },
};
