import { type Binding, messageVersion } from "@indigojs/core";
import { binaryEncoder } from "@indigojs/encoder-binary";
import { type TcpTransportOptions, tcpTransport } from "@indigojs/transport-tcp";
import { type PresetOptions, presetBinding, type ReliableOption } from "./preset.ts";

/** The options of {@link netTcp}. */
export interface NetTcpOptions extends PresetOptions, ReliableOption, TcpTransportOptions {
  /** Required, because WCF's default for this binding is secure. */
  readonly security: "none";
}

/** WCF's `NetTcpBinding`: SOAP 1.2 with WS-Addressing, as binary XML over net.tcp sessions. */
export function netTcp(options: NetTcpOptions): Binding {
  return presetBinding<TcpTransportOptions>(
    {
      name: "netTcp",
      version: messageVersion("1.2", "1.0"),
      secureByDefault: true,
      encoder: binaryEncoder,
      transport: tcpTransport,
    },
    options,
  );
}
