import { type Binding, ConfigurationError, type Shape } from "@indigojs/core";

/** The shapes that a router can use, from the one that it likes best. */
export const SHAPES: readonly Shape[] = [
  "request-reply",
  "request-reply-session",
  "duplex-session",
  "duplex",
  "one-way",
  "one-way-session",
];

export function checkAddressing(owner: string, binding: Binding, shape: Shape): void {
  if (binding.messageVersion.addressing !== "none" || (binding.transport.carriesAction && !shape.startsWith("duplex")))
    return;
  throw new ConfigurationError(
    `${owner} needs WS-Addressing to carry actions and to pair replies. Give ${binding.encoder.name}() addressing: "1.0".`,
  );
}
