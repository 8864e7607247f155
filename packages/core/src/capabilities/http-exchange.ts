// What an HTTP transport and the layers above it tell each other about a message.
import type { BindingElement } from "../binding/element.ts";
import { Key } from "../properties.ts";

/** HTTP headers, with lower-case names. */
export type HttpHeaders = Readonly<Record<string, string | string[] | undefined>>;

/**
 * The message property that holds the HTTP headers of a received message.
 *
 * @example
 * ```ts
 * const agent = context.message.properties.get(receivedHttpHeaders)?.["user-agent"];
 * ```
 */
export const receivedHttpHeaders: Key<HttpHeaders> = new Key("received HTTP headers");

/**
 * The message property that adds HTTP headers to a request or a reply.
 *
 * @example
 * ```ts
 * await client.Add({ n1: 2, n2: 3 }, { properties: new Properties().set(httpHeaders, { "x-tenant": "north" }) });
 * ```
 */
export const httpHeaders: Key<Readonly<Record<string, string | string[]>>> = new Key("HTTP headers to send");

/**
 * The build parameter that makes an HTTP transport allow any method, any path below the address and any reply status.
 * An element that sets it also offers it as a capability, to show that its endpoint does not use SOAP.
 */
export const plainHttp: Key<true> = new Key("plain HTTP");

/** Returns the lowest position in a stack at which an element still sees SOAP messages. */
export function lowestPlaceIn(elements: readonly BindingElement[]): number {
  return elements.findIndex((element) => element.kind === "encoder" || element.get?.(plainHttp));
}

/** The request line of a plain (non-SOAP) HTTP request. */
export interface HttpRequestLine {
  readonly method: string;
  /** The part of the URL after the endpoint's path, still percent-encoded: `/orders/7?full=true`. */
  readonly target: string;
}

/** The message property that holds the request line of a plain HTTP request, sent or received. */
export const httpRequestLine: Key<HttpRequestLine> = new Key("HTTP request line");

/** The message property that holds the status of a plain HTTP reply, sent or received. */
export const httpStatus: Key<number> = new Key("HTTP status");
