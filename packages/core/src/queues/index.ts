export { type Inbox, type ReceiveContext, receiveContext } from "./receive-context.ts";
