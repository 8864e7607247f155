export type {
  MessageHandler,
  PortRequestChannel,
  ReceiveChannel,
  RequestChannelOptions,
  RetryOptions,
  SendChannel,
  SendChannelOptions,
} from "./channels.ts";
export * from "./dialogs/index.ts";
export { type MessagePath, pathOf } from "./path.ts";
export type { Stage, StagePipeline } from "./pipeline.ts";
export { Port, type PortExtension, type PortOptions, portOptions, type SendContext } from "./port.ts";
