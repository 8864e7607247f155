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
  SECURE_PRESET,
  type TransactionsOption,
} from "./preset.ts";

/** The options of {@link netTcp}. */
export interface NetTcpOptions
  extends PresetOptions,
    ReliableOption,
    TransactionsOption,
    Omit<TcpTransportOptions, "security"> {
  /** Required, because WCF secures this binding by default. Pass `"none"` for no security. */
  readonly security: PresetSecurity;
}

/**
 * Returns WCF's `NetTcpBinding`: SOAP 1.2 with WS-Addressing, as binary XML over net.tcp sessions.
 *
 * @example
 * ```ts
 * createClient(Calculator, { address: "net.tcp://server:808/calc", binding: netTcp({ security: "none" }) });
 * ```
 */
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

/** Adds this preset and its elements to metadata import and configuration files. */
export const plugin: Plugin = /* @__PURE__ */ (() => ({
  name: "netTcp",
  includes: [binaryPlugin, tcpPlugin],
  presets: [{ ...SECURE_PRESET, name: "netTcp", module: "@indigojs/bindings/net-tcp", create: netTcp }],
  sections: {
    bindings: {
      netTcpBinding: standard(TCP, "tcpTransport", netTcp),
      mexTcpBinding: mex("binaryMessageEncoding", "tcpTransport"),
    },
  },
}))();
