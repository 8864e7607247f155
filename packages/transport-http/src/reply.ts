import {
  type ByteStream,
  CommunicationError,
  type ContentType,
  decodeReceived,
  type HttpFailure,
  type HttpHeaders,
  httpFailure,
  httpStatus,
  LimitError,
  type Message,
  type MessageEncoder,
  type MessageStreams,
  noteDeviation,
  ProtocolError,
  receivedHttpHeaders,
} from "@indigojs/core";
import { accessAdvice, accessRefused } from "@indigojs/http-server";
import { CallUrl, type HttpResponse, shown } from "./client/exchange.ts";
import { REPAIRED_HEADER } from "./client/response-head.ts";
import { expandStream } from "./compression.ts";
import { headerText } from "./settings.ts";
import { contentTypeOf } from "./soap-action.ts";

// Gateways and hand-made services label an envelope with any of these. Its namespace tells its version.
const XML_TYPES = new Set(["text/xml", "application/xml", "application/soap+xml", "multipart/related"]);

/** Whether a reply may have a content type. It may lack a suffix of the request's, such as `+gzip`. */
export function isReplyType(contentType: ContentType, encoder: MessageEncoder): boolean {
  return encoder.accepts(contentType) || /^(.+\+.+)\+\w+$/.exec(encoder.contentType)?.[1] === contentType.mediaType;
}

/** Makes a message of a response, or explains why it holds none. A fault counts under any status. */
export function readReply(response: HttpResponse, encoder: MessageEncoder): Message | undefined {
  const succeeded = response.status >= 200 && response.status < 300;
  if (succeeded && response.body.length === 0) return undefined;
  const contentType = contentTypeOf(headerText(response.headers, "content-type") ?? "");
  const accepted = isReplyType(contentType, encoder);
  let cause: Error | undefined;
  let message: Message | undefined;
  if (accepted || XML_TYPES.has(contentType.mediaType)) {
    try {
      message =
        encoder.decodeReply?.(response.body, contentType) ?? decodeReceived(encoder, response.body, contentType);
      message.size = Math.max(message.size, response.body.length);
      noteHeaders(message, response.headers);
      if (!succeeded || message.fault) message.properties.set(httpFailure, failureOf(response));
      // A fault that is encrypted looks like any other body.
      if (succeeded || message.fault || message.body.firstElement?.localName === "EncryptedData") return message;
    } catch (thrown) {
      if (thrown instanceof LimitError) throw thrown;
      if (accepted || contentType.mediaType === "multipart/related") cause = thrown as Error;
    }
  }
  const error = explain(response, encoder, cause, message !== undefined);
  error.http = failureOf(response);
  throw error;
}

// What a server or a proxy in front of a service answers, unless the body is the service's own data.
const NOT_THE_SERVICE = new Set([401, 403, 407, 413, 429, 502, 503, 504]);

/** Makes a message of a response in plain HTTP. */
export function readPlainReply(response: HttpResponse, encoder: MessageEncoder): Message {
  const { status, headers, body } = response;
  const contentType = contentTypeOf(headerText(headers, "content-type") ?? "");
  const isRedirect = status >= 300 && status < 400 && status !== 304;
  if (isRedirect || (NOT_THE_SERVICE.has(status) && !/^\w+\/(?:json|xml)$/.test(contentType.mediaType)))
    throw Object.assign(explain(response, encoder, undefined, false), { http: failureOf(response) });
  const message = decodeReceived(encoder, body, contentType);
  noteHeaders(message, headers);
  message.properties.set(httpStatus, status);
  if (status >= 300) message.properties.set(httpFailure, failureOf(response));
  return message;
}

function noteHeaders(message: Message, headers: HttpHeaders): void {
  message.properties.set(receivedHttpHeaders, headers);
  const faulty = headerText(headers, REPAIRED_HEADER);
  if (faulty) noteDeviation(message, { path: "$http", message: `The reply's HTTP head is malformed: ${faulty}.` });
}

function failureOf({ status, headers, body }: HttpResponse): HttpFailure {
  const hidden = { headers: { value: headers }, body: { value: body.toString("utf8", 0, 4096) } };
  return Object.defineProperties({ status }, hidden) as HttpFailure;
}

/** Makes a message of a response whose body is still coming. */
export async function readStreamedReply(
  { headers }: HttpResponse,
  raw: ByteStream,
  streams: MessageStreams,
): Promise<Message | undefined> {
  const input = expandStream(raw, headerText(headers, "content-encoding"));
  const first = await input.read();
  if (first === undefined) return undefined;
  input.unshift(first);
  const message = await streams.decode(input, contentTypeOf(headerText(headers, "content-type") ?? ""));
  noteHeaders(message, headers);
  return message;
}

function explain(
  { url, status, statusText, headers, body }: HttpResponse,
  encoder: MessageEncoder,
  cause: Error | undefined,
  isSoap: boolean,
): CommunicationError {
  const head = `${shown(url)} answered ${status} ${statusText}`.trim();
  // An error page or a redirect may repeat the parameters in the address.
  const mayQuote = !(url instanceof CallUrl);
  const excerpt =
    mayQuote && body.length > 0 ? ` The body begins: ${JSON.stringify(body.toString("utf8", 0, 300).trim())}` : "";
  const options = cause && { cause };
  if (status === 404)
    return new CommunicationError("ENDPOINT_NOT_FOUND", `${head}. No endpoint listens there: check the path.`);
  if (status === 503 || status === 429)
    return new CommunicationError("SERVER_TOO_BUSY", `${head}. Try again later.${excerpt}`);
  if (status === 502 || status === 504) {
    return new CommunicationError(
      "CONNECTION_LOST",
      `${head}. A gateway got no reply from the service behind it. The request may have been processed.${excerpt}`,
    );
  }
  if (status === 401 || status === 403 || status === 407) {
    return accessRefused(`${head}. ${accessAdvice(url, status, headers)}`, status, headers);
  }
  if (status === 415) {
    return new ProtocolError(
      `${head}. It does not take ${encoder.contentType}: use the same encoder and SOAP version on both sides.${excerpt}`,
    );
  }
  if (status === 413)
    return new ProtocolError(
      `${head}. The message is too large: raise the service's maxMessageSize (in WCF, MaxReceivedMessageSize).`,
    );
  if (status >= 300 && status < 400) {
    const location = mayQuote
      ? JSON.stringify(headerText(headers, "location") ?? "")
      : "the address in error.http.headers.location";
    return new ProtocolError(`${head}, and points to ${location}. If you trust that address, call it directly.`);
  }
  if (isSoap) return new ProtocolError(`${head} with a SOAP message that is not a fault.${excerpt}`);
  if (cause)
    return new ProtocolError(`${head} with a message that cannot be read. ${cause.message}${excerpt}`, options);
  const type = JSON.stringify(headerText(headers, "content-type") ?? "");
  return new ProtocolError(
    `${head} with the content type ${type}, in place of a SOAP message as ${encoder.contentType}.${excerpt}`,
  );
}
