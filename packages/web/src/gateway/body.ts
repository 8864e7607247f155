import { fromJson, type MessageFormat, parseJson, SerializationError } from "@indigojs/contract";
import { IndigoError, LimitError, parseContentType } from "@indigojs/core";
import type { GatewayOptions } from "./options.ts";
import { Problem } from "./problems.ts";

const MAX_BODY_SIZE = 4 * 1024 * 1024;

async function bytesOf({ body, headers }: Request, limit: number): Promise<Buffer> {
  const tooLarge = () => new Problem(413, `The body is over the gateway's maxBodySize of ${limit} bytes.`, { limit });
  if (Number(headers.get("content-length")) > limit) throw tooLarge();
  const chunks: Uint8Array[] = [];
  let size = 0;
  for await (const chunk of body?.values({ preventCancel: true }) ?? []) {
    size += chunk.length;
    if (size > limit) throw tooLarge();
    chunks.push(chunk);
  }
  return Buffer.concat(chunks);
}

function textOf(bytes: Buffer): string {
  try {
    return new TextDecoder("utf-8", { fatal: true }).decode(bytes);
  } catch {
    throw new Problem(400, "The body is not UTF-8.");
  }
}

/** The checked value of a request's JSON. With no body, it is a message with no parts. */
export async function valueIn(request: Request, format: MessageFormat, options: GatewayOptions): Promise<unknown> {
  const type = request.headers.get("content-type");
  const bytes = await bytesOf(request, options.maxBodySize ?? MAX_BODY_SIZE);
  if ((type !== null || bytes.length > 0) && parseContentType(type ?? "").mediaType !== "application/json")
    throw new Problem(415, "The body must be application/json.");
  try {
    const empty = format.kind === "untyped" ? [] : {};
    return fromJson(format, bytes.length === 0 ? empty : parseJson(textOf(bytes), options.maxDepth));
  } catch (thrown) {
    if (!(thrown instanceof IndigoError)) throw thrown;
    if (thrown instanceof LimitError) throw new Problem(400, thrown.message, { limit: thrown.limit });
    const path = thrown instanceof SerializationError && thrown.path !== "The input" ? thrown.path : undefined;
    throw new Problem(400, thrown.message, { path });
  }
}
