import { randomBytes } from "node:crypto";
import { readFile } from "node:fs/promises";
import { SerializationError } from "@indigojs/contract";
import { ConfigurationError, IndigoError, toError } from "@indigojs/core";
import { PAGE_HEADERS, THEME } from "@indigojs/trace-viewer/page";
import type { CallRequest, Refusal } from "./api.ts";
import { draftOf, operationIn } from "./draft.ts";
import { snippetsOf } from "./snippets.ts";
import type { Target } from "./target.ts";
import { operationView, overviewOf } from "./views.ts";
import { Visit } from "./visit.ts";

/** The test client's server side. */
export interface Explorer {
  /** The page's path. It is a secret, which keeps other users of the machine and other sites from making calls. */
  readonly path: string;
  handle(request: Request): Promise<Response>;
  /** Closes the sessions of every open page. */
  close(): Promise<void>;
}

const MAX_BODY_SIZE = 32 * 1024 * 1024;
const FIELDS = "visit endpoint operation input address user password token httpHeaders soapHeaders question".split(" ");
const own = (path: string): URL => new URL(`../${path}`, import.meta.url);
const FILES = new Map<string, readonly [URL, type: string]>([
  ["", [own("page/index.html"), "text/html"]],
  ["theme.css", [THEME, "text/css"]],
  ["style.css", [own("page/style.css"), "text/css"]],
  ["icon.svg", [own("page/icon.svg"), "image/svg+xml"]],
]);

type Fields = CallRequest & { readonly question: string };

const refusal = (status: number, body: Refusal): Response => Response.json(body, { status });
const notFound = (): Response => new Response("Open the whole address that indigo explore printed.\n", { status: 404 });

async function asset(name: string): Promise<Response> {
  const isScript = /^(?:explorer|trace-viewer)\/page\/[a-z]+\.js$/.test(name);
  const [file, type] = isScript ? [own(`dist/browser/${name}`), "text/javascript"] : (FILES.get(name) ?? []);
  if (file === undefined) return notFound();
  return readFile(file).then(
    (body) => new Response(body, { headers: { "content-type": `${type}; charset=utf-8` } }),
    notFound,
  );
}

async function fieldsOf(request: Request): Promise<Fields> {
  const body = (await request.json().catch(() => undefined)) as Record<string, unknown> | undefined;
  if (!body || FIELDS.some((name) => typeof (body[name] ?? "") !== "string"))
    throw new ConfigurationError("The request must be a JSON object of strings.");
  return Object.fromEntries(FIELDS.map((name) => [name, body[name] ?? ""])) as unknown as Fields;
}

/** Makes the handler of a page that calls a service. It is meant for a server on loopback. */
export function explorer(target: Target): Explorer {
  const { description } = target;
  const path = `/${randomBytes(16).toString("hex")}/`;
  const visits = new Map<string, Visit>();
  const visitOf = ({ visit: id }: Fields): Visit => {
    const visit = visits.get(id);
    if (visit) return visit;
    throw new ConfigurationError("The page has lost its connection to indigo explore. Load it again.");
  };
  const actions = new Map<string, (fields: Fields, signal: AbortSignal) => unknown>([
    ["overview", () => overviewOf(target)],
    ["operation", (fields) => operationView(operationIn(description, fields).operation)],
    ["check", (fields) => void draftOf(description, fields)],
    ["snippets", (fields) => snippetsOf(target, draftOf(description, fields))],
    ["call", (fields, signal) => visitOf(fields).call(draftOf(description, fields), signal)],
    ["answer", (fields) => visitOf(fields).answer(fields.question, fields.input)],
    ["end", (fields) => visitOf(fields).end(fields.endpoint)],
  ]);

  function events({ signal }: Request): Response {
    const visit = new Visit(target);
    visits.set(visit.id, visit);
    signal.addEventListener("abort", () => void visit.close().then(() => visits.delete(visit.id)), { once: true });
    return new Response(visit.events, { headers: { "content-type": "text/event-stream" } });
  }

  async function route(request: Request): Promise<Response> {
    const { pathname, origin, hostname } = new URL(request.url);
    if (!pathname.startsWith(path)) return notFound();
    if (!["127.0.0.1", "localhost"].includes(hostname) || (request.headers.get("origin") ?? origin) !== origin)
      return refusal(403, { refused: "The explorer answers only its own page, on loopback." });
    const name = pathname.slice(path.length);
    if (request.method === "GET") return name === "events" ? events(request) : asset(name);
    const action = request.method === "POST" ? actions.get(name) : undefined;
    if (!action) return notFound();
    if (!(Number(request.headers.get("content-length") ?? Infinity) <= MAX_BODY_SIZE))
      return refusal(413, { refused: `A request must state its length, which may be ${MAX_BODY_SIZE} bytes at most.` });
    return Response.json((await action(await fieldsOf(request), request.signal)) ?? {});
  }

  return {
    path,
    async handle(request) {
      const response = await route(request).catch((thrown) => {
        const { path, problem } = thrown instanceof SerializationError ? thrown : {};
        return refusal(thrown instanceof IndigoError ? 400 : 500, { refused: toError(thrown).message, path, problem });
      });
      for (const [name, value] of Object.entries(PAGE_HEADERS)) response.headers.set(name, value);
      return response;
    },
    async close() {
      await Promise.all([...visits.values()].map((visit) => visit.close()));
    },
  };
}
