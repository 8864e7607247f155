export { serverEndPoint } from "./channel-binding.ts";
export { type ChannelBindingRule, denied, PROTECTIONS, type Protection, type SecurityContext } from "./context.ts";
export { type SpnegoOptions, spnego } from "./negotiator.ts";
export { isNtlm } from "./ntlm/messages.ts";
export { type MechanismOptions, targetName, WindowsClient, WindowsService } from "./parties.ts";
export { type Ticket, ticketChecker, ticketMaker } from "./tickets.ts";
