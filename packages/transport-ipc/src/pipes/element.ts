import type { TransportElement } from "@indigojs/core";
import { type Carrier, type FramingOptions, framedTransport } from "@indigojs/framing";
import { dial, listen } from "./ends.ts";
import { pathOf } from "./names.ts";

/** The options of {@link namedPipeTransport}. */
export type NamedPipeTransportOptions = FramingOptions;

const pipes: Carrier = {
  name: "namedPipeTransport",
  module: "@indigojs/transport-ipc",
  preset: "netPipe",
  schemes: ["net.pipe"],
  transportUri: "http://schemas.microsoft.com/soap/named-pipe",
  get unavailable() {
    return process.platform === "win32" && process.arch !== "ia32"
      ? undefined
      : "Named pipes need a 64-bit Node on Windows. Here, use net.uds, or net.tcp on loopback.";
  },
  placeOf: pathOf,
  dial,
  listen,
};

/**
 * Returns the transport for WCF's net.pipe, which has net.tcp's sessions and streams between processes on one Windows
 * machine.
 *
 * @example
 * ```ts
 * customBinding(binaryEncoder(), namedPipeTransport({ security: windows() }));
 * ```
 */
export function namedPipeTransport(options?: NamedPipeTransportOptions): TransportElement {
  return framedTransport(pipes, options);
}
