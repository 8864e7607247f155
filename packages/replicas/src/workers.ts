import type { Cluster } from "node:cluster";
import { createHash } from "node:crypto";
import { lstatSync, mkdirSync } from "node:fs";
import { hostname, tmpdir } from "node:os";
import { join } from "node:path";
import { ConfigurationError } from "@indigojs/core";
import type { SharedState } from "@indigojs/core/hosting";
import { SightingLog } from "./sighting-log.ts";
import { WorkerMesh } from "./worker-mesh.ts";

/** The environment variable in which a supervisor other than `node:cluster` passes its process ID to its workers. */
export const SUPERVISOR_VARIABLE = "INDIGO_SUPERVISOR";

let state: SharedState | null | undefined;

/** What the workers of one parent share, if this process is one. It lies in files, since the parent may not run Indigo. */
export function workerState(): SharedState | undefined {
  if (state === undefined) {
    const isWorker =
      process.env[SUPERVISOR_VARIABLE] === `${process.ppid}` ||
      (process.send !== undefined && (process.getBuiltinModule("node:cluster") as unknown as Cluster).isWorker);
    state = isWorker ? createState() : null;
  }
  return state ?? undefined;
}

function createState(): SharedState {
  // Containers may share a folder, and have the same process ids.
  const group = createHash("sha256").update(`${hostname()} ${process.ppid}`).digest("hex").slice(0, 12);
  const folder = privateFolder();
  const log = new SightingLog(folder, group);
  return { firstSight: (sightings) => log.add(sightings), mesh: new WorkerMesh(folder, group) };
}

function privateFolder(): string {
  const user = process.getuid?.();
  const folder = join(tmpdir(), `indigo-workers-${user ?? ""}`);
  try {
    mkdirSync(folder, { recursive: true, mode: 0o700 });
    const stats = lstatSync(folder);
    if (user !== undefined && (!stats.isDirectory() || stats.uid !== user || (stats.mode & 0o077) !== 0))
      throw new Error("other users can use it");
    return folder;
  } catch (cause) {
    throw new ConfigurationError(
      `Workers share their sessions and replay records through ${folder}, which cannot be used (${(cause as Error).message}). Set TMPDIR to a folder of their own.`,
      { cause },
    );
  }
}
