import {
  type DuplexSessionLimits,
  defineOptions,
  type OptionsDefinition,
  option,
  parseAddress,
  type StreamedOption,
} from "@indigojs/core";
import type { TransportSecurityOption } from "@indigojs/core/security";
import type { Carrier } from "./carrier.ts";

/** The options of every framed transport. */
export interface FramingOptions extends StreamedOption, DuplexSessionLimits, TransportSecurityOption {
  /** The maximum size of a received message, in bytes. Default 32 MiB. */
  readonly maxMessageSize?: number | undefined;
  /** How long a listener waits for a new connection's preamble, including its security handshake. Default 30 s. */
  readonly preambleTimeoutMs?: number | undefined;
  /** The maximum number of connections to one port. Default 65,536. */
  readonly maxConnections?: number | undefined;
  /** The maximum number of sessions waiting to be accepted. Further clients get a "too busy" error. Default 1,024. */
  readonly maxPendingSessions?: number | undefined;
}

/** The validation rules for {@link FramingOptions}. */
export const framingOptions: OptionsDefinition<FramingOptions> = defineOptions({
  maxMessageSize: option.positive,
  preambleTimeoutMs: option.positive,
  maxConnections: option.positive,
  maxPendingSessions: option.positive,
  streamed: option.flag,
  maxStreamSize: option.positive,
  maxPendingSends: option.positive,
  security: option.any,
});

export interface Settings extends FramingOptions {
  readonly carrier: Carrier;
}

/** Parses an address, and gives it the carrier's first scheme. */
export function addressOn(carrier: Carrier, address: string | URL): URL {
  const url = new URL(wireSpelling(carrier, parseAddress(address, carrier.schemes).href));
  placeOf(carrier, url);
  return url;
}

/** WCF compares the scheme of `To` with its own. */
export function wireSpelling({ schemes: [first, ...others] }: Carrier, uri: string): string {
  return uri.replace(/^[^:]*(?=:)/, (scheme) => (others.includes(scheme.toLowerCase()) ? `${first}` : scheme));
}

// URL lowers the case of a host only for the schemes that it knows.
export function placeOf(carrier: Carrier, url: URL): string {
  return `${url.protocol}${carrier.placeOf?.(url) ?? url.host.toLowerCase()}`;
}
