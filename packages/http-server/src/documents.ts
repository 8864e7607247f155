import type { IncomingMessage, ServerResponse } from "node:http";
import type { DocumentProvider } from "@indigojs/core";
import { requestTarget, respondWithText } from "./routes.ts";

/**
 * Answers a GET or HEAD request from a document provider. Returns `false` without touching the response if the method
 * is different or there is no provider. Errors from the provider are rethrown.
 */
export function serveDocument(
  request: IncomingMessage,
  response: ServerResponse,
  uri: URL,
  provider: DocumentProvider | undefined,
): boolean {
  if (provider === undefined || (request.method !== "GET" && request.method !== "HEAD")) return false;
  const named = `${uri.protocol}//${request.headers.host}`;
  const url = new URL(requestTarget(request), request.headers.host && URL.canParse(named) ? named : uri);
  const document = provider({ url, headers: request.headers });
  if (document === undefined) {
    respondWithText(response, 404, "This endpoint has no such document.");
    return true;
  }
  response.writeHead(200, {
    "content-type": document.contentType,
    "content-length": Buffer.byteLength(document.body),
    "x-content-type-options": "nosniff",
  });
  response.end(document.body);
  return true;
}
