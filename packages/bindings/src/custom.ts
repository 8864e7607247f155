import { Binding, type BindingElement } from "@indigojs/core";

/**
 * Stacks elements, from the top: protocols, then an encoder, then a transport.
 *
 * @example
 * ```ts
 * customBinding(binaryEncoder(), tcpTransport()).with({ sendTimeoutMs: 5_000 });
 * ```
 */
export function customBinding(...elements: BindingElement[]): Binding {
  return new Binding(elements);
}
