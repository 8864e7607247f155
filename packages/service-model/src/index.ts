export { ROLE_CLAIM } from "@indigojs/core";
export { type AccessRule, type AuthorizeOptions, authorize, type CallerPattern } from "./access.ts";
export type { Behavior, Call, CallResult, IncomingCall, OperationKey, OutgoingCall } from "./behaviors.ts";
export {
  type Client,
  type ClientControls,
  type ClientOptions,
  type ClientSettings,
  clientOptions,
  createClient,
  type UncheckedClient,
} from "./client/client.ts";
export { listDialogs } from "./client/dialogs.ts";
export { defaultErrorHook, type ErrorHook, type ErrorInfo } from "./error-hook.ts";
export { ExceptionDetail } from "./faults.ts";
export type { EndpointOptions, ServiceEndpoint } from "./host/endpoint.ts";
export { hostOptions, ServiceHost, type ServiceHostOptions } from "./host/host.ts";
export type { DialogFilter } from "./host/listening.ts";
export { plugin } from "./plugin.ts";
export { type RetryOptions, retry } from "./retry.ts";
export { type ImplementationOf, type Instancing, implement, type Service, type ServiceOptions } from "./service.ts";
export type {
  CallbackHandlers,
  CallbackProxy,
  Handler,
  Implementation,
  InvokeOptions,
  Method,
  Methods,
  OperationContext,
  Session,
} from "./types.ts";
