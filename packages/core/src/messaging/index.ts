export type { Delivery, PeerConnection } from "./connection.ts";
export { safeReporter, shapeFor } from "./owners.ts";
export { MessageReceiver, type MessageReceiverOptions } from "./receiver.ts";
export { ReplyTable } from "./reply-table.ts";
export { MessageSender, type MessageSenderOptions, type SendOptions, wasNotDelivered } from "./sender.ts";
