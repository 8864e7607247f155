import {
  type Binding,
  defineOptions,
  messageVersion,
  option,
  type Plugin,
  parseAddress,
  type Shape,
  type TransportElement,
} from "@indigojs/core";
import { binaryEncoder, plugin as binaryPlugin } from "@indigojs/encoder-binary";
import {
  type HttpTransportOptions,
  plugin as httpPlugin,
  httpTransport,
  httpTransportOptions,
} from "@indigojs/transport-http";
import {
  type WebSocketTransportOptions,
  plugin as webSocketPlugin,
  webSocketTransport,
  webSocketTransportOptions,
} from "@indigojs/transport-websocket";
import { standard } from "./config/sections.ts";
import { netHttpShape } from "./config/shapes.ts";
import { type PresetOptions, presetBinding, type ReliableOption } from "./preset.ts";

/** The options of {@link netHttpTransport}. */
export interface NetHttpTransportOptions extends HttpTransportOptions, Omit<WebSocketTransportOptions, "cookies"> {
  /** When to use a WebSocket. The default, `"when-duplex"`, uses one if the contract needs a session or callbacks. */
  readonly webSocket?: "when-duplex" | "always" | "never" | undefined;
}

/** The options of {@link netHttp}. */
export interface NetHttpOptions extends PresetOptions, ReliableOption, Omit<NetHttpTransportOptions, "security"> {}

const OPTIONS = defineOptions<NetHttpTransportOptions>({
  ...webSocketTransportOptions.rules,
  ...httpTransportOptions.rules,
  webSocket: option.oneOf("when-duplex", "always", "never"),
});

/** Returns the transport of {@link netHttp}: HTTP for request-reply, and WebSocket for duplex sessions. */
export function netHttpTransport(options: NetHttpTransportOptions = {}): TransportElement {
  OPTIONS.check("netHttpTransport()", options);
  const { webSocket = "when-duplex", ...rest } = options;
  const { subprotocol, pingIntervalMs, maxPendingSends, maxPendingSessions, ...httpOptions } = rest;
  const { compression, keepAlive, maxPendingRequests, receiveTimeoutMs, ...socketOptions } = rest;
  const http = httpTransport(httpOptions);
  if (webSocket === "always") return webSocketTransport(socketOptions);
  if (webSocket === "never") return http;

  const socket = webSocketTransport(socketOptions);
  const forShape = (shape: Shape): TransportElement => (shape === "duplex-session" ? socket : http);
  return {
    ...http,
    name: "netHttpTransport",
    module: "@indigojs/bindings/net-http",
    options,
    schemes: socket.schemes,
    forShape,
    withOptions: (changes) => netHttpTransport({ ...options, ...changes }),
    shapes: () => ["request-reply", "duplex-session"],
    buildChannelFactory: (shape, context) => forShape(shape).buildChannelFactory(shape, context),
    buildChannelListener(shape, uri, context) {
      if (shape !== "duplex-session") parseAddress(uri, http.schemes);
      return forShape(shape).buildChannelListener(shape, uri, context);
    },
  };
}

/**
 * Returns WCF's `NetHttpBinding`: SOAP 1.2 with WS-Addressing, as binary XML over HTTP. It uses a WebSocket if the
 * contract needs a session or callbacks.
 *
 * @example
 * ```ts
 * host.addEndpoint({ address: "http://127.0.0.1:8080/chat", binding: netHttp() });
 * ```
 */
export function netHttp(options?: NetHttpOptions): Binding {
  return presetBinding<NetHttpTransportOptions>(
    {
      name: "netHttp",
      version: messageVersion("1.2", "1.0"),
      secureByDefault: false,
      defaults: { basicSecurity: true },
      encoder: binaryEncoder,
      transport: netHttpTransport,
      options: OPTIONS,
    },
    options,
  );
}

/** Adds this preset and its elements to metadata import and configuration files. */
export const plugin: Plugin = /* @__PURE__ */ (() => ({
  name: "netHttp",
  includes: [binaryPlugin, httpPlugin, webSocketPlugin],
  presets: [{ name: "netHttp", module: "@indigojs/bindings/net-http", create: netHttp, takes: ["reliable"] }],
  sections: {
    bindings: {
      netHttpBinding: standard(netHttpShape(false), "http", netHttp),
      netHttpsBinding: standard(netHttpShape(true), "http", netHttp),
    },
    parts: { netHttpTransport: { shape: {}, read: () => netHttpTransport } },
  },
}))();
