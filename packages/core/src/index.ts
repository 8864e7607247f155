export { IndigoError, LimitError } from "@indigojs/xml";
export * from "./address-policy/index.ts";
export { Binding, type BindingOptions } from "./binding/binding.ts";
export * from "./binding/credentials.ts";
export {
  addressFilter,
  type BindingElement,
  type BuildContext,
  type BuildOptions,
  type ChannelElement,
  type DocumentProvider,
  type DocumentRequest,
  documentProvider,
  type ElementBase,
  type EncoderElement,
  type PolicyExportContext,
  type PolicyImportContext,
  type PolicyImporter,
  type PolicyMessage,
  type ProtocolElement,
  type ServedDocument,
  type TransportElement,
} from "./binding/element.ts";
export {
  DEFAULT_MAX_MESSAGE_SIZE,
  type EncodedMessage,
  type EncoderOptions,
  type MessageEncoder,
  type StreamedMessage,
} from "./binding/encoder.ts";
export { checkEncoderSettings, type EncoderSettings } from "./binding/encoder-settings.ts";
export { applyAddress, BaseChannelFactory, BaseChannelListener, Children, QueuedChannel } from "./channels/base.ts";
export { BusyMap } from "./channels/busy-map.ts";
export {
  type CallOptions,
  Deadline,
  startTimer,
  throwIfAborted,
  watchCall,
  withDeadline,
} from "./channels/deadline.ts";
export { BaseDuplexSession, type DuplexSessionLimits } from "./channels/duplex-session.ts";
export {
  BaseCommunicationObject,
  type CommunicationObject,
  type CommunicationState,
  DEFAULT_TIMEOUTS,
  type Timeouts,
} from "./channels/life-cycle.ts";
export { inOwnContext } from "./channels/own-context.ts";
export { Patrol, type Patrolled } from "./channels/patrol.ts";
export { AsyncQueue, iterate, takeAll } from "./channels/queue.ts";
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
} from "./channels/shapes.ts";
export * from "./configuration/index.ts";
export { type ContentType, parseContentType } from "./content-type.ts";
export * from "./diagnostics/index.ts";
export * from "./dialogs/index.ts";
export {
  AbortError,
  type CommunicationCode,
  CommunicationError,
  ConfigurationError,
  checkKnown,
  checkPositive,
  connectError,
  ProtocolError,
  StateError,
  TimeoutError,
  toError,
} from "./errors.ts";
export * from "./hosting/index.ts";
export * from "./identity.ts";
export {
  EndpointAddress,
  type EndpointAddressInit,
  type EndpointIdentity,
  normalizePath,
  parseAddress,
  socketHost,
} from "./message/address.ts";
export { type BodyType, MessageBody, type TypedValue } from "./message/body.ts";
export { DirectHeader } from "./message/direct-header.ts";
export { type EnvelopeLimits, InvalidMessageError, readEnvelope } from "./message/envelope-reader.ts";
export { writeEnvelope } from "./message/envelope-writer.ts";
export { Fault, type FaultCode, FaultError, type FaultErrorOptions, type FaultInit } from "./message/fault.ts";
export { type HeaderContent, type HeaderOptions, MessageHeader, MessageHeaders } from "./message/header.ts";
export { Message, type MessageInit } from "./message/message.ts";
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
export * from "./message-security/index.ts";
export * from "./messaging/index.ts";
export { Key, Properties, type RemotePeer, remotePeer } from "./properties.ts";
export * from "./queues/index.ts";
export * from "./streaming/index.ts";
export * from "./transactions/index.ts";
export * from "./transport-security/index.ts";
