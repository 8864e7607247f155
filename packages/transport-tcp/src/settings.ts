import {
  ConfigurationError,
  type DuplexSessionLimits,
  parseAddress,
  type StreamedOption,
  type TransportSecurityOption,
} from "@indigojs/core";

/** The options of `tcpTransport()`. */
export interface TcpTransportOptions extends StreamedOption, DuplexSessionLimits, TransportSecurityOption {
  /** The largest message that is received, in bytes. Default 32 MiB. */
  readonly maxMessageSize?: number | undefined;
  /** How long a listener waits for a new connection's preamble, with its security handshake. Default 30 s. */
  readonly preambleTimeoutMs?: number | undefined;
  /** Connections on one port. Default 65,536. */
  readonly maxConnections?: number | undefined;
  /** Sessions that may wait to be accepted. One more is told that the service is too busy. Default 1,024. */
  readonly maxPendingSessions?: number | undefined;
}

export const SCHEMES: readonly string[] = ["net.tcp", "soap.tcp"];

/** Parses an address, and gives it WCF's spelling of the scheme. */
export function tcpAddress(address: string | URL): URL {
  const url = new URL(wcfSpelling(parseAddress(address, SCHEMES).href));
  if (url.hostname === "")
    throw new ConfigurationError(`The address ${address} has no host. Write it as net.tcp://host:port/path.`);
  return url;
}

/** WCF compares the scheme of `To` with its own. */
export function wcfSpelling(uri: string): string {
  return uri.replace(/^soap\.tcp:/i, "net.tcp:");
}

export function portOf(url: URL): number {
  return url.port === "" ? 808 : Number(url.port);
}
