import { randomBytes } from "node:crypto";
import { once } from "node:events";
import { readFile } from "node:fs/promises";
import { createServer, type IncomingMessage } from "node:http";
import type { AddressInfo } from "node:net";
import { setTimeout } from "node:timers/promises";
import { CommunicationError, defineOptions, option } from "@indigojs/core";
import { Logs } from "./logs.ts";
import { PAGE_HEADERS } from "./page.ts";
import { Views } from "./views.ts";

/** The options of {@link openTraceViewer}. */
export interface TraceViewerOptions {
  /** The port to listen on, at 127.0.0.1. Default: a free port. */
  readonly port?: number | undefined;
  /** The most bytes of logs to read. All that is read stays in memory. Default 1 GiB. */
  readonly maxSize?: number | undefined;
}

/** A running trace viewer. */
export interface TraceViewer {
  /** The page's address. Its path is random, so other users of the machine and other web sites cannot read the logs. */
  readonly url: string;
  /** The number of messages read so far. A message counts once, however many logs have it. */
  readonly messages: number;
  /** Warnings about the logs, such as an unreadable file or missing records. */
  readonly notices: readonly string[];
  /** Stops the server and closes the files. */
  close(): Promise<void>;
}

type Answer = readonly [type: string, body: string | Buffer];

const FOLLOW_MS = 250;
const TYPES: Readonly<Record<string, string>> = {
  html: "text/html",
  css: "text/css",
  js: "text/javascript",
  svg: "image/svg+xml",
};

async function asset(name: string): Promise<Answer | undefined> {
  const [, extension] = /^[a-z]+\.(html|css|js|svg)$/.exec(name) ?? [];
  if (extension === undefined) return undefined;
  const url = new URL(`../${extension === "js" ? "dist/browser/" : ""}page/${name}`, import.meta.url);
  return readFile(url).then(
    (body) => [TYPES[extension] as string, body],
    () => undefined,
  );
}

function ask(name: string, query: URLSearchParams, views: Views, logs: Logs): object | undefined {
  const number = (key: string, fallback: number): number =>
    /^\d+$/.test(query.get(key) ?? "") ? Number(query.get(key)) : fallback;
  const search = (query.get("search") ?? "").slice(0, 1000);
  if (name === "status")
    return {
      version: logs.version,
      ...views.summary(),
      files: logs.files.names,
      notices: [...logs.files.notices, ...views.trace.notices],
    };
  if (name === "detail") return views.detail(number("id", -1), search);
  if (name === "diagram") return views.diagram(number("id", -1), query.get("scope") !== "call");
  if (name !== "list") return undefined;
  const filter = {
    search,
    only: query.get("only") ?? "",
    party: number("party", -1),
    hideProtocol: query.get("protocol") === "hide",
  };
  return views.list(filter, number("from", 0), Math.min(number("count", 100), 500), number("id", -1));
}

const OPTIONS = defineOptions<TraceViewerOptions>({ port: option.any, maxSize: option.positive });

/**
 * Reads message logs and serves the trace viewer's page on loopback. It follows the files as they grow and rotate.
 *
 * @param paths Log files written by `logging()` or by WCF, or folders that contain them.
 * @throws `ConfigurationError` if a path does not exist, and `CommunicationError` if the port is in use.
 * @example
 * ```ts
 * const viewer = await openTraceViewer(["client.svclog", "service.svclog"]);
 * console.log(viewer.url);
 * ```
 */
export async function openTraceViewer(
  paths: readonly string[],
  options: TraceViewerOptions = {},
): Promise<TraceViewer> {
  OPTIONS.check("openTraceViewer()", options);
  const logs = new Logs(paths, options.maxSize ?? 2 ** 30);
  let views = new Views(logs.trace);
  const root = `/${randomBytes(12).toString("hex")}/`;
  const answer = async ({ url = "", method }: IncomingMessage): Promise<Answer | undefined> => {
    if (method !== "GET" || !url.startsWith(root)) return undefined;
    const [name = "", ...query] = url.slice(root.length).split("?");
    const { trace } = logs;
    if (views.trace !== trace) views = new Views(trace);
    const found = ask(name, new URLSearchParams(query.join("?")), views, logs);
    return found ? ["application/json", JSON.stringify(found)] : asset(name || "index.html");
  };
  const server = createServer((request, response) => {
    const send = (status: number, [type, body]: Answer): void =>
      void response.writeHead(status, { ...PAGE_HEADERS, "content-type": `${type}; charset=utf-8` }).end(body);
    answer(request).then(
      (found) => send(found ? 200 : 404, found ?? ["text/plain", "Open the whole address that the viewer printed.\n"]),
      (error: Error) => send(500, ["text/plain", error.message]),
    );
  });
  await logs.files.check();
  await once(server.listen(options.port ?? 0, "127.0.0.1"), "listening").catch((cause: Error) => {
    throw new CommunicationError("LISTEN_FAILED", `The viewer cannot listen: ${cause.message}`, { cause });
  });
  await logs.read();
  const stop = new AbortController();
  const following = (async () => {
    while (await setTimeout(FOLLOW_MS, true, { signal: stop.signal }).catch(() => false)) await logs.read();
  })();
  return {
    url: `http://127.0.0.1:${(server.address() as AddressInfo).port}${root}`,
    get messages() {
      return logs.trace.hops.length;
    },
    get notices() {
      return logs.notices;
    },
    async close() {
      stop.abort();
      server.close().closeAllConnections();
      await following;
      await logs.files.close();
    },
  };
}
