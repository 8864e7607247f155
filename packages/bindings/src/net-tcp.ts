import { type Binding, messageVersion } from "@indigojs/core";
import { binaryEncoder } from "@indigojs/encoder-binary";
import { type TcpTransportOptions, tcpTransport, tcpTransportOptions } from "@indigojs/transport-tcp";
import {
  type PresetOptions,
  type PresetSecurity,
  presetBinding,
  type ReliableOption,
  type TransactionsOption,
} from "./preset.ts";

/** The options of {@link netTcp}. */
export interface NetTcpOptions
  extends PresetOptions,
    ReliableOption,
    TransactionsOption,
    Omit<TcpTransportOptions, "security"> {
  /** Required, because WCF's default for this binding is secure. */
  readonly security: PresetSecurity;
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
      options: tcpTransportOptions,
    },
    options,
  );
}
