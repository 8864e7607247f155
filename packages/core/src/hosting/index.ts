export { listenOn, type PortOwner, portOwner } from "./port-owner.ts";
export { asksToReconnect, reconnectHeader } from "./reconnect.ts";
