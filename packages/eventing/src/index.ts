export { SubscriptionEndedError } from "./errors.ts";
export type { EventHandlers, EventName } from "./events.ts";
export { EventPublisher, type EventPublisherOptions } from "./publisher.ts";
export { type SubscribeOptions, type Subscription, subscribe } from "./subscription.ts";
