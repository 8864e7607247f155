import { type Binding, messageVersion, type Plugin } from "@indigojs/core";
import { binaryEncoder, plugin as binaryPlugin } from "@indigojs/encoder-binary";
import {
  plugin as ipcPlugin,
  type UnixDomainSocketTransportOptions,
  unixDomainSocketTransport,
  unixDomainSocketTransportOptions,
} from "@indigojs/transport-ipc";
import { standard } from "./config/sections.ts";
import { udsShape } from "./config/shapes.ts";
import {
  type PresetOptions,
  type PresetSecurity,
  presetBinding,
  type ReliableOption,
  SECURE_PRESET,
  type TransactionsOption,
} from "./preset.ts";

/** The options of {@link netUds}. */
export interface NetUdsOptions
  extends PresetOptions,
    ReliableOption,
    TransactionsOption,
    Omit<UnixDomainSocketTransportOptions, "security"> {
  /** Required, because CoreWCF secures this binding by default. Pass `"none"` for no security. */
  readonly security: PresetSecurity;
}

/**
 * Returns CoreWCF's `UnixDomainSocketBinding`: SOAP 1.2 with WS-Addressing, as binary XML over a Unix socket.
 *
 * @example
 * ```ts
 * host.addEndpoint({ address: "net.uds:///run/orders.sock", binding: netUds({ security: posixIdentity() }) });
 * ```
 */
export function netUds(options: NetUdsOptions): Binding {
  return presetBinding<UnixDomainSocketTransportOptions>(
    {
      name: "netUds",
      version: messageVersion("1.2", "1.0"),
      secureByDefault: true,
      encoder: binaryEncoder,
      transport: unixDomainSocketTransport,
      options: unixDomainSocketTransportOptions,
    },
    options,
  );
}

/** Adds this preset and its elements to metadata import and configuration files. */
export const plugin: Plugin = /* @__PURE__ */ (() => ({
  name: "netUds",
  includes: [binaryPlugin, ipcPlugin],
  presets: [{ ...SECURE_PRESET, name: "netUds", module: "@indigojs/bindings/net-uds", create: netUds }],
  sections: { bindings: { unixDomainSocketBinding: standard(udsShape(), "unixDomainSocketTransport", netUds) } },
}))();
