export { policyImporters, rabbitMqTransport } from "./element.ts";
export {
  DeadLetterError,
  queuedMessageId,
  type RabbitMqTransportOptions,
  rabbitMqTransportOptions,
} from "./settings.ts";
