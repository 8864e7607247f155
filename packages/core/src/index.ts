export { IndigoError, LimitError } from "@indigojs/xml";
export * from "./address-policy/index.ts";
export { Binding, type BindingOptions, bindingOptions, isBinding } from "./binding/binding.ts";
export * from "./binding/credentials.ts";
export {
  addressFilter,
  type BindingElement,
  type BuildContext,
  type BuildOptions,
  buildOptions,
  type ChannelElement,
  type DocumentProvider,
  type DocumentRequest,
  documentProvider,
  type ElementBase,
  type EncoderElement,
  endpointAddresses,
  operationActions,
  ownerEnded,
  type PolicyExportContext,
  type PolicyImportContext,
  type PolicyImporter,
  type PolicyMessage,
  type PresetDefaults,
  type ProtocolElement,
  type ServedDocument,
  statelessClient,
  type TransportElement,
} from "./binding/element.ts";
export {
  DEFAULT_MAX_MESSAGE_SIZE,
  decodeReceived,
  type EncodedMessage,
  type EncoderOptions,
  type MessageEncoder,
  type StreamedMessage,
} from "./binding/encoder.ts";
export { type EncoderSettings, encoderSettings } from "./binding/encoder-settings.ts";
export type { TokenOwner, TransportCredentials } from "./binding/transport-credentials.ts";
export { type Dialog, type DialogCode, DialogError, type DialogInfo, dialogOf } from "./capabilities/dialog.ts";
export type { HttpAuthentication } from "./capabilities/http-authentication.ts";
export {
  type HttpHeaders,
  type HttpRequestLine,
  httpHeaders,
  httpRequestLine,
  httpStatus,
  lowestPlaceIn,
  plainHttp,
  receivedHttpHeaders,
} from "./capabilities/http-exchange.ts";
export * from "./capabilities/identity.ts";
export type { IssuedToken } from "./capabilities/issued-token.ts";
export { type ReceiveContext, receiveContext } from "./capabilities/receive-context.ts";
export { behindProxy, peerOf, type RemotePeer, remotePeer } from "./capabilities/remote-peer.ts";
export type { StreamUpgrade } from "./capabilities/stream-upgrade.ts";
export type { Enlistment, TransactionResource } from "./capabilities/transaction-resources.ts";
export type { TransportSecurity } from "./capabilities/transport-security.ts";
export { BusyMap } from "./channel/busy-map.ts";
export {
  type CallOptions,
  callOptions,
  Deadline,
  startTimer,
  throwIfAborted,
  watchCall,
  withDeadline,
} from "./channel/deadline.ts";
export {
  BaseCommunicationObject,
  type CommunicationObject,
  type CommunicationState,
  DEFAULT_TIMEOUTS,
  type Timeouts,
} from "./channel/life-cycle.ts";
export { andThen, inTurn, isThenable, type MaybeAsync, Turnstile, unfinished } from "./channel/maybe-async.ts";
export { inOwnContext } from "./channel/own-context.ts";
export { Patrol, type Patrolled } from "./channel/patrol.ts";
export { AsyncQueue, iterate, type QueueMeter, takeAll } from "./channel/queue.ts";
export {
  type ChannelFactory,
  type ChannelListener,
  type ClientChannels,
  type DuplexChannel,
  type DuplexSessionChannel,
  type InputChannel,
  isSessionShape,
  type OutputChannel,
  type ReplyChannel,
  type RequestChannel,
  type RequestContext,
  type ServiceChannels,
  type SessionChannel,
  SHAPES,
  type Shape,
} from "./channel/shapes.ts";
export { type ContentType, parseContentType } from "./content-type.ts";
export { applyAddress, BaseChannelFactory, BaseChannelListener, Children, QueuedChannel } from "./element/base.ts";
export { BaseDuplexSession, type DuplexSessionLimits, type PreparedMessage } from "./element/duplex-session.ts";
export { type Inspection, inspectingProtocol } from "./element/inspecting.ts";
export { Layered, LayeredChannel, LayeredFactory, LayeredListener, LayeredRequest } from "./element/layered.ts";
export { adviceOn, nearest } from "./element/nearest.ts";
export { optionalModule } from "./element/optional-module.ts";
export * from "./element/options.ts";
export { transportSecurityImporter } from "./element/transport-policy.ts";
export {
  AbortError,
  type CommunicationCode,
  CommunicationError,
  ConfigurationError,
  checkPositive,
  connectError,
  type HttpFailure,
  isLoss,
  ProtocolError,
  reportAsLoss,
  StateError,
  TimeoutError,
  toError,
} from "./errors.ts";
export {
  EndpointAddress,
  type EndpointAddressInit,
  type EndpointIdentity,
  endpointIdentity,
  normalizePath,
  parseAddress,
  socketHost,
} from "./message/address.ts";
export { type BodyType, MessageBody, type TypedValue } from "./message/body.ts";
export { type CapturingEncoder, captureInPlace, captureMessage } from "./message/capture.ts";
export { type Deviation, deviations, httpFailure, noteDeviation } from "./message/deviation.ts";
export { DirectHeader } from "./message/direct-header.ts";
export { type EnvelopeLimits, InvalidMessageError, NO_LIMITS, readEnvelope } from "./message/envelope-reader.ts";
export { writeEnvelope } from "./message/envelope-writer.ts";
export { Fault, type FaultCode, FaultError, type FaultErrorOptions, type FaultInit } from "./message/fault.ts";
export { type HeaderContent, type HeaderOptions, MessageHeader } from "./message/header.ts";
export { MessageHeaders } from "./message/headers.ts";
export { costOf, Message, type MessageInit } from "./message/message.ts";
export { type AddressingProblem, addressingFault, mustUnderstandFault } from "./message/standard-faults.ts";
export { uniqueId } from "./message/unique-id.ts";
export {
  ADDRESSING_NAMESPACES,
  type AddressingVersion,
  defaultFaultAction,
  type MessageVersion,
  messageVersion,
  SOAP_NAMESPACES,
  type SoapVersion,
} from "./message/version.ts";
export { encodingConfig } from "./plugin/encoding.ts";
export type { Plugin } from "./plugin/plugin.ts";
export type { ConfigSections } from "./plugin/section.ts";
export { type Capable, Key, Properties } from "./properties.ts";
export * from "./runtime/index.ts";
export { checkSameCopy } from "./same-copy.ts";
export * from "./streaming/index.ts";
