// Plain HTTP, where a layer above chooses the method, the path and the status.
import type { IncomingMessage } from "node:http";
import { unescape as unescapePercents } from "node:querystring";
import { type HttpRequestLine, ProtocolError } from "@indigojs/core";
import { requestTarget } from "@indigojs/http-server";

/** A request's method, and its target from where the listener's path ends. */
export function requestLineOf(request: IncomingMessage, { pathname }: URL): HttpRequestLine {
  const target = requestTarget(request).replace(/^\w+:\/\/[^/?]*/, "");
  const [path = ""] = target.split("?", 1);
  // A proxy in front may have read such a path otherwise, and an operation may take it for a file's.
  if (/[/\\]\.\.?(?:[/\\]|$)/.test(unescapePercents(path)))
    throw new ProtocolError('The path has a segment "." or "..".');
  const own = path.split("/", pathname.replace(/\/$/, "").split("/").length).join("/");
  return { method: request.method ?? "", target: target.slice(own.length) };
}

/** Where a request goes. */
export function urlOf({ origin, pathname }: URL, { target }: HttpRequestLine): URL {
  return new URL(origin + pathname.replace(/\/$/, "") + target);
}
