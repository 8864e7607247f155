export { policyImporters, rabbitMqTransport } from "./element.ts";
export { DeadLetterError, queuedMessageId, type RabbitMqTransportOptions } from "./settings.ts";
