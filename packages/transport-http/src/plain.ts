// Plain HTTP, where a layer above chooses the method, the path and the status.
import type { IncomingMessage } from "node:http";
import { unescape as unescapePercents } from "node:querystring";
import { type HttpRequestLine, ProtocolError } from "@indigojs/core";
import { requestTarget } from "@indigojs/http-server";

/** A request's method, and its target from where the listener's path ends. */
export function requestLineOf(request: IncomingMessage, { pathname }: URL): HttpRequestLine {
  const given = requestTarget(request);
  const target = given[0] === "/" ? given : given.replace(/^\w+:\/\/[^/?]*/, "");
  const path = target.includes("?") ? target.slice(0, target.indexOf("?")) : target;
  // A proxy in front may have read such a path otherwise, and an operation may take it for a file's.
  if (/[/\\]\.\.?(?:[/\\]|$)/.test(path.includes("%") ? unescapePercents(path) : path))
    throw new ProtocolError('The path has a segment "." or "..".');
  // The listener's path may be spelt otherwise here, so its segments are counted.
  let start = 0;
  for (let at = 0; at < pathname.length - 1 && start >= 0; at++)
    if (pathname[at] === "/") start = path.indexOf("/", start + 1);
  return { method: request.method ?? "", target: target.slice(start < 0 ? path.length : start) };
}

/** Where a request goes. */
export function urlOf({ origin, pathname }: URL, { target }: HttpRequestLine): URL {
  return new URL(origin + pathname.replace(/\/$/, "") + target);
}
