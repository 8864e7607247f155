import { parseContentType } from "@indigojs/core";

/** A record of the .NET Message Framing protocol (MC-NMF 2.2.3). An unsized envelope is followed by its `data` and a `dataEnd`. */
export type FramingRecord =
  | { readonly type: "version"; readonly major: number; readonly minor: number }
  | { readonly type: "mode"; readonly mode: number }
  | { readonly type: "knownEncoding"; readonly encoding: number }
  | { readonly type: "via" | "extensibleEncoding" | "fault" | "upgradeRequest"; readonly text: string }
  | { readonly type: "envelope" | "data"; readonly payload: Uint8Array }
  | { readonly type: "unsizedEnvelope" | "dataEnd" | "end" | "upgradeResponse" | "preambleAck" | "preambleEnd" };

/** Each record's type byte is its index. The unsized envelope belongs to the streamed mode. */
export const RECORD_TYPES = [
  "version",
  "mode",
  "via",
  "knownEncoding",
  "extensibleEncoding",
  "unsizedEnvelope",
  "envelope",
  "end",
  "fault",
  "upgradeRequest",
  "upgradeResponse",
  "preambleAck",
  "preambleEnd",
] as const;

const ENVELOPE = RECORD_TYPES.indexOf("envelope");

export const STREAMED_MODE = 1;
export const DUPLEX_MODE = 2;

/** The content type of each known encoding, by its number. */
export const KNOWN_ENCODINGS: readonly string[] = [
  "text/xml; charset=utf-8",
  "text/xml; charset=utf-16be",
  "text/xml; charset=utf-16le",
  "application/soap+xml; charset=utf-8",
  "application/soap+xml; charset=utf-16be",
  "application/soap+xml; charset=utf-16le",
  "multipart/related",
  "application/soap+msbin1",
  "application/soap+msbinsession1",
];

/** The faults of MC-NMF 2.2.5. */
export type FramingFault =
  | "ConnectionDispatchFailed"
  | "ContentTypeInvalid"
  | "ContentTypeTooLong"
  | "EndpointAccessDenied"
  | "EndpointNotFound"
  | "EndpointPaused"
  | "EndpointUnavailable"
  | "InvalidRecordSequence"
  | "MaxMessageSizeExceededFault"
  | "ServerTooBusy"
  | "ServiceActivationFailed"
  | "UnsupportedMode"
  | "UnsupportedVersion"
  | "UpgradeInvalid"
  | "ViaTooLong";

export const FAULT_PREFIX = "http://schemas.microsoft.com/ws/2006/05/framing/faults/";

/** The record that announces a content type. */
export function encodingRecord(contentType: string): FramingRecord {
  const { mediaType, parameters } = parseContentType(contentType);
  const charset = parameters.get("charset")?.toLowerCase();
  const encoding = KNOWN_ENCODINGS.indexOf(charset ? `${mediaType}; charset=${charset}` : mediaType);
  // WCF announces UTF-16 and MTOM by name, and matches their known numbers against other spellings.
  if (encoding < 0 || charset?.startsWith("utf-16") || parameters.has("type"))
    return { type: "extensibleEncoding", text: contentType };
  return { type: "knownEncoding", encoding };
}

function sized(code: number | undefined, payload: Uint8Array): Uint8Array[] {
  let size = payload.length;
  let at = code === undefined ? 0 : 1;
  const head = new Uint8Array(at + Math.max(1, Math.ceil((32 - Math.clz32(size)) / 7)));
  head[0] = code ?? 0;
  for (; size > 0x7f; size >>>= 7) head[at++] = (size & 0x7f) | 0x80;
  head[at] = size;
  return [head, payload];
}

/** A record's bytes, in pieces, so that a payload is not copied. */
export function encodeRecord(record: FramingRecord): Uint8Array[] {
  if ("payload" in record) return sized(record.type === "data" ? undefined : ENVELOPE, record.payload);
  const code = record.type === "dataEnd" ? 0 : RECORD_TYPES.indexOf(record.type);
  if ("text" in record) return sized(code, Buffer.from(record.text));
  if (record.type === "version") return [Buffer.of(code, record.major, record.minor)];
  if (record.type === "mode") return [Buffer.of(code, record.mode)];
  return [record.type === "knownEncoding" ? Buffer.of(code, record.encoding) : Buffer.of(code)];
}
