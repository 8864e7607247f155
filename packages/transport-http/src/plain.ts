// Plain HTTP, where a layer above chooses the method, the path and the status.
import type { IncomingMessage } from "node:http";
import { unescape as unescapePercents } from "node:querystring";
import { type HttpRequestLine, ProtocolError } from "@indigojs/core";
import { requestTarget } from "@indigojs/http-server";
import { CallUrl } from "./client/exchange.ts";

/** How many segments a listener's path has. A request may spell them otherwise, so they are skipped by count. */
export function depthOf({ pathname }: URL): number {
  return pathname.slice(0, -1).split("/").length - 1;
}

/** A request's method, and its target after the first `depth` segments. */
export function requestLineOf(request: IncomingMessage, depth: number): HttpRequestLine {
  const given = requestTarget(request);
  const target = given[0] === "/" ? given : given.replace(/^\w+:\/\/[^/?]*/, "");
  const path = target.includes("?") ? target.slice(0, target.indexOf("?")) : target;
  // A proxy in front may have read such a path otherwise, and an operation may take it for a file's.
  if (/[/\\]\.\.?(?:[/\\]|$)/.test(path.includes("%") ? unescapePercents(path) : path))
    throw new ProtocolError('The path has a segment "." or "..".');
  let start = 0;
  for (let skipped = 0; skipped < depth && start >= 0; skipped++) start = path.indexOf("/", start + 1);
  return { method: request.method ?? "", target: target.slice(start < 0 ? path.length : start) };
}

/** Where a request goes. */
export function urlOf(endpoint: URL, { target }: HttpRequestLine): URL {
  return new CallUrl(endpoint.origin + endpoint.pathname.replace(/\/$/, "") + target, endpoint);
}
