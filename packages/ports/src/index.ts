export type {
  MessageHandler,
  PortRequestChannel,
  ReceiveChannel,
  RequestChannelOptions,
  RetryOptions,
  SendChannel,
  SendChannelOptions,
} from "./channels.ts";
export { DialogManager, type DialogManagerOptions } from "./dialogs/manager.ts";
export type { PortDialog, PortDialogEvents } from "./dialogs/port-dialog.ts";
export { type MessagePath, pathOf } from "./path.ts";
export type { Stage, StagePipeline } from "./pipeline.ts";
export { Port, type PortExtension, type PortOptions, portOptions, type SendContext } from "./port.ts";
