import { type Binding, messageVersion, type Plugin } from "@indigojs/core";
import { textEncoder, plugin as textPlugin } from "@indigojs/encoder-text";
import {
  type HttpTransportOptions,
  plugin as httpPlugin,
  httpTransport,
  httpTransportOptions,
} from "@indigojs/transport-http";
import { mex, standard } from "./config/sections.ts";
import { basicShape } from "./config/shapes.ts";
import { type PresetOptions, presetBinding } from "./preset.ts";

/** The options of {@link basicHttp}. */
export interface BasicHttpOptions extends PresetOptions, Omit<HttpTransportOptions, "security"> {}

/**
 * Returns WCF's `BasicHttpBinding`: SOAP 1.1 as text over HTTP, without WS-Addressing.
 *
 * @example
 * ```ts
 * createClient(Calculator, { address: "http://server/Calculator.svc", binding: basicHttp() });
 * ```
 */
export function basicHttp(options?: BasicHttpOptions): Binding {
  return presetBinding<HttpTransportOptions>(
    {
      name: "basicHttp",
      version: messageVersion("1.1", "none"),
      secureByDefault: false,
      defaults: { basicSecurity: true },
      encoder: textEncoder,
      transport: httpTransport,
      options: httpTransportOptions,
    },
    options,
  );
}

/** Adds this preset and its elements to metadata import and configuration files. */
export const plugin: Plugin = /* @__PURE__ */ (() => ({
  name: "basicHttp",
  includes: [textPlugin, httpPlugin],
  presets: [{ name: "basicHttp", module: "@indigojs/bindings/basic-http", create: basicHttp }],
  sections: {
    bindings: {
      basicHttpBinding: standard(basicShape(false), "http", basicHttp),
      basicHttpsBinding: standard(basicShape(true), "http", basicHttp),
      mexHttpBinding: mex("textMessageEncoding", "httpTransport"),
      mexHttpsBinding: mex("textMessageEncoding", "httpsTransport"),
    },
  },
}))();
