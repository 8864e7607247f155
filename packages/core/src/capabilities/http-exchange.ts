// What an HTTP transport and the layers above it tell each other about a message.
import type { BindingElement } from "../binding/element.ts";
import { Key } from "../properties.ts";

/** HTTP headers, by their names in lower case. */
export type HttpHeaders = Readonly<Record<string, string | string[] | undefined>>;

/** The HTTP headers that a received message came with. */
export const receivedHttpHeaders: Key<HttpHeaders> = new Key("received HTTP headers");

/** More HTTP headers to send with a request or a reply. */
export const httpHeaders: Key<Readonly<Record<string, string | string[]>>> = new Key("HTTP headers to send");

/**
 * As a build parameter, it has an HTTP transport carry requests of any method to any path below the address, and replies
 * of any status. An element that asks for that offers it as a capability too, since its endpoint does not speak SOAP.
 */
export const plainHttp: Key<true> = new Key("plain HTTP");

/** The lowest index in a stack at which an element still sees SOAP messages. */
export function lowestPlaceIn(elements: readonly BindingElement[]): number {
  return elements.findIndex((element) => element.kind === "encoder" || element.get?.(plainHttp));
}

/** The first line of a request in plain HTTP. */
export interface HttpRequestLine {
  readonly method: string;
  /** What follows the endpoint's path, still percent-encoded: `/orders/7?full=true`. */
  readonly target: string;
}

/** On a request in plain HTTP, sent or received. */
export const httpRequestLine: Key<HttpRequestLine> = new Key("HTTP request line");

/** The status of a reply in plain HTTP, sent or received. */
export const httpStatus: Key<number> = new Key("HTTP status");
