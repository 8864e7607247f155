import { type Binding, messageVersion } from "@indigojs/core";
import { binaryEncoder } from "@indigojs/encoder-binary";
import { type HttpTransportOptions, httpTransport } from "@indigojs/transport-http";
import { type PresetOptions, presetBinding, type ReliableOption } from "./preset.ts";

/** The options of {@link netHttp}. */
export interface NetHttpOptions extends PresetOptions, ReliableOption, HttpTransportOptions {}

/** WCF's `NetHttpBinding`: SOAP 1.2 with WS-Addressing, as binary XML over HTTP. */
export function netHttp(options?: NetHttpOptions): Binding {
  return presetBinding<HttpTransportOptions>(
    {
      name: "netHttp",
      version: messageVersion("1.2", "1.0"),
      secureByDefault: false,
      encoder: binaryEncoder,
      transport: httpTransport,
    },
    options,
  );
}
