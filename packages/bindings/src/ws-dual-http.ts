import { type Binding, definedOnly, messageVersion, type Plugin, type ProtocolElement } from "@indigojs/core";
import {
  type CompositeDuplexOptions,
  compositeDuplex,
  compositeDuplexOptions,
  plugin as duplexPlugin,
} from "@indigojs/duplex";
import { textEncoder, plugin as textPlugin } from "@indigojs/encoder-text";
import { oneWay, plugin as oneWayPlugin } from "@indigojs/one-way";
import { plugin as reliablePlugin, reliableSession } from "@indigojs/reliable-session";
import {
  type HttpTransportOptions,
  plugin as httpPlugin,
  httpTransport,
  httpTransportOptions,
} from "@indigojs/transport-http";
import { presetOptions } from "./config/read.ts";
import { VITAL } from "./config/sections.ts";
import { DUAL } from "./config/shapes.ts";
import {
  type PresetOptions,
  type PresetSecurity,
  presetBinding,
  SECURE_PRESET,
  type TransactionsOption,
} from "./preset.ts";

/** The options of {@link wsDualHttp}. */
export interface WsDualHttpOptions
  extends PresetOptions,
    TransactionsOption,
    CompositeDuplexOptions,
    Omit<HttpTransportOptions, "security"> {
  /** Required, because WCF secures this binding by default. Pass `"none"` for no security. */
  readonly security: PresetSecurity;
  /** Configures the reliable session, which this binding always has. Default `reliableSession()`. */
  readonly reliable?: ProtocolElement | undefined;
}

/**
 * Returns WCF's `WSDualHttpBinding`: a reliable session with callbacks, over HTTP in both directions. The client also
 * listens for HTTP requests.
 *
 * @example
 * ```ts
 * createClient(Chat, { address, binding: wsDualHttp({ security: "none" }), callbacks });
 * ```
 */
export function wsDualHttp(options: WsDualHttpOptions): Binding {
  const {
    clientBaseAddress,
    clientListenAddress,
    maxDestinations,
    reliable = reliableSession(),
    ...rest
  } = options ?? {};
  return presetBinding<HttpTransportOptions>(
    {
      name: "wsDualHttp",
      version: messageVersion("1.2", "1.0"),
      secureByDefault: true,
      protocols: [compositeDuplex(definedOnly({ clientBaseAddress, clientListenAddress, maxDestinations })), oneWay()],
      encoder: textEncoder,
      transport: httpTransport,
      options: { rules: { ...httpTransportOptions.rules, ...compositeDuplexOptions.rules } },
    },
    { ...rest, reliable },
  );
}

/** Adds this preset and its elements to metadata import and configuration files. */
export const plugin: Plugin = /* @__PURE__ */ (() => ({
  name: "wsDualHttp",
  includes: [reliablePlugin, duplexPlugin, oneWayPlugin, textPlugin, httpPlugin],
  presets: [{ ...SECURE_PRESET, name: "wsDualHttp", module: "@indigojs/bindings/ws-dual-http", create: wsDualHttp }],
  sections: {
    bindings: {
      wsDualHttpBinding: {
        shape: DUAL,
        vital: VITAL,
        read: async (reader, context) =>
          wsDualHttp({
            ...(await presetOptions(reader, context, "http", true)),
            clientBaseAddress: reader.text("clientBaseAddress"),
          }),
      },
    },
  },
}))();
