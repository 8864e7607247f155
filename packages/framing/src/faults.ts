import { CommunicationError, type ContentType, type MessageEncoder, ProtocolError } from "@indigojs/core";
import { FramingError } from "./decoder.ts";
import { FAULT_PREFIX } from "./records.ts";

/** Explains a framing fault that a service sent. */
export function faultError(uri: string, address: string, contentType: string): CommunicationError {
  const fault = uri.startsWith(FAULT_PREFIX) ? uri.slice(FAULT_PREFIX.length) : uri;
  const service = `The service at ${address}`;
  switch (fault) {
    case "EndpointNotFound":
      return new CommunicationError(
        "ENDPOINT_NOT_FOUND",
        `No endpoint listens at ${address}, though the port is open. Check the path.`,
      );
    case "ServerTooBusy":
    case "EndpointPaused":
    case "EndpointUnavailable":
      return new CommunicationError(
        "SERVER_TOO_BUSY",
        `${service} cannot take a session now (${fault}). Try again later.`,
      );
    case "EndpointAccessDenied":
      return new CommunicationError(
        "ACCESS_DENIED",
        `${service} denied access. Check the credentials, and that the service trusts them.`,
      );
    case "ContentTypeInvalid":
      return new ProtocolError(
        `${service} does not take ${contentType} (${fault}). Use the same encoder on both sides.`,
      );
    case "UpgradeInvalid":
      return new ProtocolError(
        `${service} has other transport security than this binding (${fault}). If it has none, give the binding security: "none".`,
      );
    case "UnsupportedMode":
      return new ProtocolError(
        `${service} has another transfer mode (${fault}). Give both sides the option streamed, or neither.`,
      );
    case "MaxMessageSizeExceededFault":
      return new ProtocolError(
        `${service} refused a message as too large. Raise its maxMessageSize (in WCF, MaxReceivedMessageSize).`,
      );
    default:
      return new ProtocolError(`${service} ended the session with the framing fault ${JSON.stringify(fault)}.`);
  }
}

/** Throws a {@link FramingError} unless a listener's encoder takes what a client has announced. */
export function checkEncoding(encoder: MessageEncoder, contentType: ContentType): void {
  if (encoder.accepts(contentType)) return;
  const message = `A client announced the encoding "${contentType.mediaType}", and this endpoint takes ${encoder.contentType}.`;
  throw new FramingError("ContentTypeInvalid", message);
}
