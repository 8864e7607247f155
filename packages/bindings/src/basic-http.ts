import { type Binding, messageVersion } from "@indigojs/core";
import { textEncoder } from "@indigojs/encoder-text";
import { type HttpTransportOptions, httpTransport, httpTransportOptions } from "@indigojs/transport-http";
import { type PresetOptions, presetBinding } from "./preset.ts";

/** The options of {@link basicHttp}. */
export interface BasicHttpOptions extends PresetOptions, Omit<HttpTransportOptions, "security"> {}

/** WCF's `BasicHttpBinding`: SOAP 1.1 as text over HTTP, with no WS-Addressing. */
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
