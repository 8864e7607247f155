export {
  messageCredential,
  messageSecurity,
  wsSecurity,
} from "./element.ts";
export { SecurityError, type SecurityErrorOptions } from "./errors.ts";
export type * from "./options.ts";
export { plugin } from "./plugin.ts";
export { type TokenServiceOptions, tokenService } from "./trust/token-service.ts";
