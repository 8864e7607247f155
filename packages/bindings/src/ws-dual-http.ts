import { type Binding, messageVersion, type ProtocolElement } from "@indigojs/core";
import { type CompositeDuplexOptions, compositeDuplex, compositeDuplexOptions } from "@indigojs/duplex";
import { textEncoder } from "@indigojs/encoder-text";
import { oneWay } from "@indigojs/one-way";
import { reliableSession } from "@indigojs/reliable-session";
import { type HttpTransportOptions, httpTransport, httpTransportOptions } from "@indigojs/transport-http";
import { type PresetOptions, type PresetSecurity, presetBinding, type TransactionsOption } from "./preset.ts";

/** The options of {@link wsDualHttp}. */
export interface WsDualHttpOptions
  extends PresetOptions,
    TransactionsOption,
    CompositeDuplexOptions,
    Omit<HttpTransportOptions, "security"> {
  /** Required, because WCF's default for this binding is secure. */
  readonly security: PresetSecurity;
  /** This binding always has a reliable session. Default `reliableSession()`. */
  readonly reliable?: ProtocolElement | undefined;
}

/** WCF's `WSDualHttpBinding`: a reliable session with callbacks, over HTTP in both directions. The client listens too. */
export function wsDualHttp(options: WsDualHttpOptions): Binding {
  const {
    clientBaseAddress,
    clientListenAddress,
    maxDestinations,
    reliable = reliableSession(),
    ...rest
  } = options ?? {};
  const given = Object.entries({ clientBaseAddress, clientListenAddress, maxDestinations }).filter(
    ([, value]) => value !== undefined,
  );
  return presetBinding<HttpTransportOptions>(
    {
      name: "wsDualHttp",
      version: messageVersion("1.2", "1.0"),
      secureByDefault: true,
      protocols: [compositeDuplex(Object.fromEntries(given)), oneWay()],
      encoder: textEncoder,
      transport: httpTransport,
      options: { rules: { ...httpTransportOptions.rules, ...compositeDuplexOptions.rules } },
    },
    { ...rest, reliable },
  );
}
