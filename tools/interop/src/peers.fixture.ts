// Builds and runs the real peers. Each process has a time limit, and is ended by its id.
import { execFile, spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import { mkdirSync, readdirSync } from "node:fs";
import { join } from "node:path";
import { createInterface } from "node:readline";
import { fileURLToPath } from "node:url";
import { promisify } from "node:util";
import { describe, it, onTestFinished } from "vitest";

export const PEERS = fileURLToPath(new URL("../peers", import.meta.url));
export const BUILD = fileURLToPath(new URL("../.build", import.meta.url));
const ENV = {
  ...process.env,
  DOTNET_CLI_TELEMETRY_OPTOUT: "1",
  DOTNET_NOLOGO: "1",
  DOTNET_CLI_WORKLOAD_UPDATE_NOTIFY_DISABLE: "1",
};

/** A peer: a command that succeeds when it is installed, and how to get it. */
export const DOTNET = {
  name: ".NET",
  probe: ["dotnet", "--version"],
  install: "install the .NET 10 SDK (dotnet-sdk-10.0)",
};
export const MONO = {
  name: "Mono",
  probe: ["mcs", "--version"],
  install: "apt-get install --no-install-recommends mono-mcs libmono-system-servicemodel4.0a-cil",
};
export const OPENSSL = { name: "OpenSSL", probe: ["openssl", "version"], install: "apt-get install openssl" };

/** A suite that needs peers. Without one it is skipped with advice, or in CI it fails. */
export function describeWith(peers, title, suite) {
  const missing = [peers]
    .flat()
    .find(({ probe: [command, ...args] }) => spawnSync(command, args, { env: ENV }).status !== 0);
  if (!missing) return describe(title, suite);
  const advice = `${missing.name} is missing. To get it: ${missing.install}`;
  console.warn(advice);
  it(title, (test) => {
    if (process.env.CI) throw new Error(advice);
    test.skip(advice);
  });
}

/** Runs a command to its end, and gives what it printed. */
export async function run([command, ...args], options = {}) {
  try {
    return (
      await promisify(execFile)(command, args, {
        env: ENV,
        timeout: 110_000,
        killSignal: "SIGKILL",
        maxBuffer: 1 << 28,
        ...options,
      })
    ).stdout;
  } catch (error) {
    throw new Error(`${error.message}\n${error.stdout}`, { cause: error });
  }
}

/** Builds the project in peers/<name>, and gives the command that runs it. */
export async function buildDotnet(name) {
  await run(["dotnet", "build", join(PEERS, name), "--disable-build-servers", "-v", "q"], { timeout: 280_000 });
  return ["dotnet", join(BUILD, "bin", name, "debug", `${name}.dll`)];
}

/** Compiles the C# files of folders in peers/ with Mono, and gives the command that runs them. */
export async function buildMono(name, ...otherFolders) {
  const sources = [name, ...otherFolders].flatMap((folder) =>
    readdirSync(join(PEERS, folder))
      .filter((file) => file.endsWith(".cs"))
      .map((file) => join(PEERS, folder, file)),
  );
  const program = join(BUILD, `${name}.exe`);
  mkdirSync(BUILD, { recursive: true });
  await run([
    "mcs",
    "-r:System.ServiceModel",
    "-r:System.ServiceModel.Web",
    "-r:System.Runtime.Serialization",
    `-out:${program}`,
    ...sources,
  ]);
  return ["mono", program];
}

/** Starts a peer that talks in lines. */
export function start([command, ...args]) {
  const child = spawn(command, args, { env: ENV, timeout: 600_000, killSignal: "SIGKILL" });
  const closed = once(child, "close");
  const lines = createInterface({ input: child.stdout })[Symbol.asyncIterator]();
  let errors = "";
  child.stderr.on("data", (chunk) => {
    errors += chunk;
  });
  child.stdin.on("error", () => undefined);
  const readLine = async () => {
    const { value, done } = await lines.next();
    if (done) throw new Error(`${command} ended early: ${errors}`);
    return value;
  };
  return {
    readLine,
    /** Sends the words as one line, and returns the line that answers it. */
    ask(...words) {
      child.stdin.write(`${words.join(" ")}\n`);
      return readLine();
    },
    /** Reads until a line is this one. */
    async waitFor(wanted) {
      while ((await readLine()) !== wanted);
    },
    async stop() {
      child.kill("SIGKILL");
      await closed;
    },
  };
}

/** Starts a peer, and stops it when the current test ends. */
export function startForTest(command) {
  const peer = start(command);
  onTestFinished(peer.stop);
  return peer;
}
