export { AcceptLoop, type AcceptLoopOptions } from "./accept-loop.ts";
export { Backlog } from "./backlog.ts";
export { Connection, type ConnectionSettings, type PeerConnection } from "./connection.ts";
export { ranOutOfTime } from "./exchanges.ts";
export { type Delivery, Incoming } from "./incoming.ts";
export { Inlet, REQUEST_PATIENCE_MS } from "./inlet.ts";
export {
  Charge,
  holdReply,
  MemoryAccount,
  type MemoryBudget,
  type MemoryHolder,
  type MemoryUse,
  memoryBudget,
  overBudget,
  type SendingUse,
} from "./memory-budget.ts";
export { logOnce, safeReporter, shapeFor } from "./owners.ts";
export { type Readable, ReadLoop, type ReadLoopOptions, type Received } from "./read-loop.ts";
export { MessageReceiver, type MessageReceiverOptions } from "./receiver.ts";
export { ReconnectingChannel, type ReconnectingOptions } from "./reconnecting-channel.ts";
export { ReplyTable } from "./reply-table.ts";
export { isInDoubt, MessageSender, type MessageSenderOptions, type SendOptions, wasNotDelivered } from "./sender.ts";
export { Activity, Throttle } from "./throttle.ts";
