import { randomBytes } from "node:crypto";
import { once } from "node:events";
import { readFile } from "node:fs/promises";
import { createServer, type IncomingMessage } from "node:http";
import type { AddressInfo } from "node:net";
import { setTimeout } from "node:timers/promises";
import { CommunicationError, defineOptions, option } from "@indigojs/core";
import { LogFiles } from "./files.ts";
import { Trace } from "./trace.ts";
import { Views } from "./views.ts";

/** The options of {@link openTraceViewer}. */
export interface TraceViewerOptions {
  /** Default: a free one. */
  readonly port?: number | undefined;
  /** The bytes of logs that are read, all of which stay in memory. Default 1 GiB. */
  readonly maxSize?: number | undefined;
}

/** A viewer at work. */
export interface TraceViewer {
  /** The page. Its path is a secret, which keeps the logs from other users of the machine and from other sites. */
  readonly url: string;
  /** The messages that have been read so far. */
  readonly messages: number;
  /** What is wrong with the logs. */
  readonly notices: readonly string[];
  close(): Promise<void>;
}

type Answer = readonly [type: string, body: string | Buffer];

const FOLLOW_MS = 250;
const HEADERS = {
  "cache-control": "no-store",
  "content-security-policy":
    "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self'; connect-src 'self'; frame-ancestors 'none'; require-trusted-types-for 'script'",
  "referrer-policy": "no-referrer",
  "x-content-type-options": "nosniff",
};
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

function ask(name: string, query: URLSearchParams, views: Views, files: LogFiles): object | undefined {
  const number = (key: string, fallback: number): number =>
    /^\d+$/.test(query.get(key) ?? "") ? Number(query.get(key)) : fallback;
  if (name === "status") return { ...views.status(), files: files.names, notices: files.notices };
  if (name === "detail") return views.detail(number("id", -1));
  if (name === "diagram") return views.diagram(number("id", -1), query.get("scope") !== "call");
  if (name !== "list") return undefined;
  const filter = {
    search: (query.get("search") ?? "").slice(0, 1000),
    only: query.get("only") ?? "",
    party: number("party", -1),
    hideProtocol: query.get("protocol") === "hide",
  };
  return views.list(filter, number("from", 0), Math.min(number("count", 100), 500));
}

const OPTIONS = defineOptions<TraceViewerOptions>({ port: option.any, maxSize: option.positive });

/**
 * Reads logs, and serves the page that shows them on loopback. It follows the files as they grow and rotate.
 *
 * @param paths Files that `logging()` or WCF has written, or folders of `.svclog` files.
 */
export async function openTraceViewer(
  paths: readonly string[],
  options: TraceViewerOptions = {},
): Promise<TraceViewer> {
  OPTIONS.check("openTraceViewer()", options);
  const files = new LogFiles(paths, options.maxSize ?? 2 ** 30);
  const trace = new Trace();
  const views = new Views(trace);
  const root = `/${randomBytes(12).toString("hex")}/`;
  const answer = async ({ url = "", method }: IncomingMessage): Promise<Answer | undefined> => {
    if (method !== "GET" || !url.startsWith(root)) return undefined;
    const [name = "", ...query] = url.slice(root.length).split("?");
    const found = ask(name, new URLSearchParams(query.join("?")), views, files);
    return found ? ["application/json", JSON.stringify(found)] : asset(name || "index.html");
  };
  const server = createServer((request, response) => {
    const send = (status: number, [type, body]: Answer): void =>
      void response.writeHead(status, { ...HEADERS, "content-type": `${type}; charset=utf-8` }).end(body);
    answer(request).then(
      (found) => send(found ? 200 : 404, found ?? ["text/plain", "Open the whole address that the viewer printed.\n"]),
      (error: Error) => send(500, ["text/plain", error.message]),
    );
  });
  await files.check();
  await once(server.listen(options.port ?? 0, "127.0.0.1"), "listening").catch((cause: Error) => {
    throw new CommunicationError("LISTEN_FAILED", `The viewer cannot listen: ${cause.message}`, { cause });
  });
  trace.add(await files.read());
  const stop = new AbortController();
  const following = (async () => {
    while (await setTimeout(FOLLOW_MS, true, { signal: stop.signal }).catch(() => false)) trace.add(await files.read());
  })();
  return {
    url: `http://127.0.0.1:${(server.address() as AddressInfo).port}${root}`,
    get messages() {
      return trace.hops.length;
    },
    get notices() {
      return files.notices;
    },
    async close() {
      stop.abort();
      server.close().closeAllConnections();
      await following;
      await files.close();
    },
  };
}
