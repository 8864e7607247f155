import { Binding, type BindingElement } from "@indigojs/core";

/**
 * Creates a binding from elements, listed from the top: any protocols, then one encoder, then one transport. Throws a
 * `ConfigurationError` if the elements cannot work together.
 *
 * @example
 * ```ts
 * customBinding(binaryEncoder(), tcpTransport()).with({ sendTimeoutMs: 5_000 });
 * ```
 */
export function customBinding(...elements: BindingElement[]): Binding {
  return new Binding(elements);
}
