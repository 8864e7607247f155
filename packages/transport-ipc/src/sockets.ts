import { once } from "node:events";
import { statSync } from "node:fs";
import { lstat, unlink } from "node:fs/promises";
import { connect, createServer } from "node:net";
import { ConfigurationError } from "@indigojs/core";
import { type Listening, type ListenRequest, listenWith } from "@indigojs/framing";

// The size of sun_path, less its zero. Node would cut a longer path short, and use another file.
const MAX_PATH_BYTES = process.platform === "linux" ? 107 : 103;
const listenedAt = new Set<string>();

function isSocket(path: string): boolean {
  try {
    return listenedAt.has(path) || /\.sock(?:et)?$/.test(path) || statSync(path).isSocket();
  } catch {
    return false;
  }
}

/** As in CoreWCF, an address's path is the socket's file. It may go on below a socket, to further endpoints there. */
export function socketOf(address: URL): string {
  const names = address.pathname.split("/").filter(Boolean).map(decodeURIComponent);
  const paths = names.map((_, index) => `/${names.slice(0, index + 1).join("/")}`);
  const path = paths.find((each) => each !== paths.at(-1) && isSocket(each) && !isFolder(each)) ?? paths.at(-1);
  if (path === undefined || !/^(?:localhost)?$/i.test(address.host) || path.includes("\0"))
    throw new ConfigurationError(`The address ${address} names no socket. Write it as net.uds:///run/orders.sock.`);
  if (Buffer.byteLength(path) > MAX_PATH_BYTES)
    throw new ConfigurationError(
      `The path of the socket ${path} has more than ${MAX_PATH_BYTES} bytes. Choose a shorter one.`,
    );
  return path;
}

function isFolder(path: string): boolean {
  return statSync(path, { throwIfNoEntry: false })?.isDirectory() === true;
}

/** Removes a socket that a killed process has left. One that answers, and any other file, stays. */
async function removeStale(path: string): Promise<void> {
  if (!(await lstat(path).catch(() => undefined))?.isSocket()) return;
  const probe = connect(path);
  const failure: NodeJS.ErrnoException | undefined = await once(probe, "connect").then(
    () => undefined,
    (error) => error,
  );
  probe.destroy();
  if (failure?.code === "ECONNREFUSED") await unlink(path);
}

export async function listen(request: ListenRequest): Promise<Listening> {
  const [path, server] = [socketOf(request.address), createServer()];
  listenedAt.add(path);
  try {
    await removeStale(path);
    return await listenWith(server, request, (listening) => server.listen({ path, backlog: 4096 }, listening));
  } finally {
    listenedAt.delete(path);
  }
}
