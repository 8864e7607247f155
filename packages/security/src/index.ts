export {
  messageCredential,
  messageSecurity,
  policyImporters,
  securityPolicyImporter,
  wsSecurity,
} from "./element.ts";
export { SecurityError, type SecurityErrorOptions } from "./errors.ts";
export type * from "./options.ts";
export { type TokenServiceOptions, tokenService } from "./trust/token-service.ts";
