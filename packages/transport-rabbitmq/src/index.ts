export { type DeadLetter, type DeadLetterOptions, visitDeadLetters } from "./dead-letters.ts";
export { rabbitMqTransport } from "./element.ts";
export { plugin } from "./plugin.ts";
export {
  DeadLetterError,
  queuedMessageId,
  type RabbitMqTransportOptions,
  rabbitMqTransportOptions,
} from "./settings.ts";
