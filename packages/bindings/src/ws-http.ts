import { type Binding, messageVersion, type Plugin } from "@indigojs/core";
import { textEncoder, plugin as textPlugin } from "@indigojs/encoder-text";
import {
  type HttpTransportOptions,
  plugin as httpPlugin,
  httpTransport,
  httpTransportOptions,
} from "@indigojs/transport-http";
import { standard } from "./config/sections.ts";
import { federationShape, wsShape } from "./config/shapes.ts";
import {
  type PresetOptions,
  type PresetSecurity,
  presetBinding,
  type ReliableOption,
  SECURE_PRESET,
  type TransactionsOption,
} from "./preset.ts";

/** The options of {@link wsHttp}. */
export interface WsHttpOptions
  extends PresetOptions,
    ReliableOption,
    TransactionsOption,
    Omit<HttpTransportOptions, "security"> {
  /** Required, because WCF secures this binding by default. Pass `"none"` for no security. */
  readonly security: PresetSecurity;
}

/**
 * Returns WCF's `WSHttpBinding`: SOAP 1.2 with WS-Addressing, as text over HTTP.
 *
 * @example
 * ```ts
 * const binding = wsHttp({ security: [messageCredential("username"), tls()] });
 * createClient(Orders, { address: "https://server/Orders.svc", binding, credentials: { username, password } });
 * ```
 */
export function wsHttp(options: WsHttpOptions): Binding {
  return presetBinding<HttpTransportOptions>(
    {
      name: "wsHttp",
      version: messageVersion("1.2", "1.0"),
      secureByDefault: true,
      encoder: textEncoder,
      transport: httpTransport,
      options: httpTransportOptions,
    },
    options,
  );
}

/** Adds this preset and its elements to metadata import and configuration files. */
export const plugin: Plugin = /* @__PURE__ */ (() => ({
  name: "wsHttp",
  includes: [textPlugin, httpPlugin],
  presets: [{ ...SECURE_PRESET, name: "wsHttp", module: "@indigojs/bindings/ws-http", create: wsHttp }],
  sections: {
    bindings: {
      wsHttpBinding: standard(wsShape(2005), "http", wsHttp),
      wsFederationHttpBinding: standard(federationShape(2005), "http", wsHttp),
    },
  },
}))();
