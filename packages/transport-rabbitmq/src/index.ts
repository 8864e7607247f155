export { type DeadLetter, type DeadLetterOptions, visitDeadLetters } from "./dead-letters.ts";
export { policyImporters, rabbitMqTransport } from "./element.ts";
export {
  DeadLetterError,
  queuedMessageId,
  type RabbitMqTransportOptions,
  rabbitMqTransportOptions,
} from "./settings.ts";
