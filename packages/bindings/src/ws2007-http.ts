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
import { presetBinding, SECURE_PRESET } from "./preset.ts";
import type { WsHttpOptions } from "./ws-http.ts";

/** The options of {@link ws2007Http}. */
export type Ws2007HttpOptions = WsHttpOptions;

/**
 * Returns WCF's `WS2007HttpBinding`. It is like `wsHttp`, but uses the OASIS versions of WS-Trust,
 * WS-SecureConversation and WS-ReliableMessaging.
 *
 * @example
 * ```ts
 * ws2007Http({ security: messageSecurity("certificate") });
 * ```
 */
export function ws2007Http(options: Ws2007HttpOptions): Binding {
  return presetBinding<HttpTransportOptions>(
    {
      name: "ws2007Http",
      version: messageVersion("1.2", "1.0"),
      secureByDefault: true,
      defaults: { standards: "oasis" },
      encoder: textEncoder,
      transport: httpTransport,
      options: httpTransportOptions,
    },
    options,
  );
}

/** Adds this preset and its elements to metadata import and configuration files. */
export const plugin: Plugin = /* @__PURE__ */ (() => ({
  name: "ws2007Http",
  includes: [textPlugin, httpPlugin],
  presets: [
    {
      ...SECURE_PRESET,
      name: "ws2007Http",
      module: "@indigojs/bindings/ws2007-http",
      create: ws2007Http,
      standards: "oasis",
    },
  ],
  sections: {
    bindings: {
      ws2007HttpBinding: standard(wsShape(2007), "http", ws2007Http),
      ws2007FederationHttpBinding: standard(federationShape(2007), "http", ws2007Http),
    },
  },
}))();
