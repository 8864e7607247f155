export {
  checkNotQueued,
  type Inbox,
  type QueueTransportElement,
  type ReceiveContext,
  receiveContext,
} from "./receive-context.ts";
