import { type Binding, messageVersion } from "@indigojs/core";
import { textEncoder } from "@indigojs/encoder-text";
import { type HttpTransportOptions, httpTransport, httpTransportOptions } from "@indigojs/transport-http";
import { presetBinding } from "./preset.ts";
import type { WsHttpOptions } from "./ws-http.ts";

/** The options of {@link ws2007Http}. */
export type Ws2007HttpOptions = WsHttpOptions;

/** WCF's `WS2007HttpBinding`: as `wsHttp`, with the OASIS versions of WS-Trust, WS-SecureConversation and WS-ReliableMessaging. */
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
