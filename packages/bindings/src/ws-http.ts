import { type Binding, messageVersion } from "@indigojs/core";
import { textEncoder } from "@indigojs/encoder-text";
import { type HttpTransportOptions, httpTransport, httpTransportOptions } from "@indigojs/transport-http";
import {
  type PresetOptions,
  type PresetSecurity,
  presetBinding,
  type ReliableOption,
  type TransactionsOption,
} from "./preset.ts";

/** The options of {@link wsHttp}. */
export interface WsHttpOptions
  extends PresetOptions,
    ReliableOption,
    TransactionsOption,
    Omit<HttpTransportOptions, "security"> {
  /** Required, because WCF's default for this binding is secure. */
  readonly security: PresetSecurity;
}

/** WCF's `WSHttpBinding`: SOAP 1.2 with WS-Addressing, as text over HTTP. */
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
