import { ConfigurationError, type TransportElement } from "@indigojs/core";
import { transportBinding } from "@indigojs/core/security";
import { XmlElement } from "@indigojs/xml";
import type { Carrier } from "./carrier.ts";
import { SessionFactory } from "./factory.ts";
import { FramedListener } from "./listener.ts";
import { type FramingOptions, framingOptions } from "./settings.ts";
import { StreamedChannelFactory } from "./streamed/factory.ts";
import { streamSecurity } from "./upgrade.ts";

export const POLICY = "http://schemas.microsoft.com/ws/2006/05/framing/policy";

/**
 * Creates a transport from a carrier, using net.tcp's message framing. It supports duplex sessions, request-reply with
 * `streamed: true`, and stream security such as `tls()`.
 *
 * @example
 * ```ts
 * export const pipeTransport = (options?: FramingOptions) => framedTransport(pipes, options);
 * ```
 */
export function framedTransport(carrier: Carrier, options: FramingOptions = {}): TransportElement {
  const { name, module, schemes, transportUri, unavailable } = carrier;
  framingOptions.check(`${name}()`, options);
  const settings = { ...options, carrier };
  const { streamed = false } = options;
  const usable = (): typeof settings => {
    if (unavailable) throw new ConfigurationError(unavailable);
    return settings;
  };
  const token = streamSecurity(settings)?.transportToken;
  return {
    kind: "transport",
    name,
    module,
    options,
    schemes,
    transportUri,
    unavailable,
    exportPolicy: () => [
      ...(token ? [transportBinding(token)] : []),
      ...(streamed ? [new XmlElement("Streamed", POLICY, { prefix: "msf" })] : []),
    ],
    streams: streamed,
    withOptions: (changes) => framedTransport(carrier, { ...options, ...changes }),
    shapes: () => [streamed ? "request-reply" : "duplex-session"],
    buildChannelFactory: (_shape, context) =>
      new (streamed ? StreamedChannelFactory : SessionFactory)(context, usable()),
    buildChannelListener: (_shape, uri, context) => new FramedListener(uri, context, usable()),
  };
}
