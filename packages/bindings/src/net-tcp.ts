import { type Binding, messageVersion, type Plugin } from "@indigojs/core";
import { binaryEncoder, plugin as binaryPlugin } from "@indigojs/encoder-binary";
import {
  type TcpTransportOptions,
  plugin as tcpPlugin,
  tcpTransport,
  tcpTransportOptions,
} from "@indigojs/transport-tcp";
import { mex, standard } from "./config/sections.ts";
import { TCP } from "./config/shapes.ts";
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

/** The preset and its elements, in metadata and in configuration. */
export const plugin: Plugin = /* @__PURE__ */ (() => ({
  name: "netTcp",
  includes: [binaryPlugin, tcpPlugin],
  presets: [
    {
      name: "netTcp",
      module: "@indigojs/bindings/net-tcp",
      create: netTcp,
      required: { security: "none" },
      takes: ["reliable", "transactions"],
    },
  ],
  sections: {
    bindings: {
      netTcpBinding: standard(TCP, "tcpTransport", netTcp),
      mexTcpBinding: mex("binaryMessageEncoding", "tcpTransport"),
    },
  },
}))();
