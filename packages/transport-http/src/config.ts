import { definedOnly, type TransportElement } from "@indigojs/core";
import {
  type ConfigContext,
  type ConfigData,
  type ConfigReader,
  type ConfigSections,
  type ConfigShape,
  transferConfig,
} from "@indigojs/core/plugins";
import type { TransportSecurity } from "@indigojs/core/security";
import { httpTransport } from "./element.ts";
import type { HttpTransportOptions } from "./settings.ts";

const SHAPE: ConfigShape = {
  maxReceivedMessageSize: 65536,
  transferMode: ["Buffered", "Streamed", "StreamedRequest", "StreamedResponse"],
  allowCookies: false,
  keepAliveEnabled: true,
  proxyAddress: "",
  useDefaultWebProxy: true,
  authenticationScheme: "Anonymous",
  realm: "",
  bypassProxyOnLocal: false,
  decompressionEnabled: true,
  hostNameComparisonMode: ["StrongWildcard", "Exact", "WeakWildcard"],
  manualAddressing: false,
  maxBufferPoolSize: 524288,
  maxBufferSize: 65536,
  maxPendingAccepts: 0,
  proxyAuthenticationScheme: "Anonymous",
  requestInitializationTimeout: "00:00:00",
  unsafeConnectionNtlmAuthentication: false,
  extendedProtectionPolicy: {
    policyEnforcement: ["Never", "WhenSupported", "Always"],
    protectionScenario: ["TransportSelected", "TrustedProxy"],
    customServiceNames: { add: [{ name: "" }] },
  },
  messageHandlerFactory: { "*": true },
  webSocketSettings: {
    transportUsage: ["Never", "WhenDuplex", "Always"],
    subProtocol: "",
    keepAliveInterval: "00:00:00",
    maxPendingConnections: 0,
    createNotificationOnConnection: false,
    disablePayloadMasking: false,
  },
};
const VITAL = ["extendedProtectionPolicy", "proxyAuthenticationScheme", "messageHandlerFactory"];
const USAGES = { WhenDuplex: "when-duplex", Always: "always", Never: "never" };

/** The options that a transport's element and a standard binding spell alike. */
function optionsIn(reader: ConfigReader): HttpTransportOptions {
  const direct = reader.flag("useDefaultWebProxy") === false;
  const proxy = reader.text("proxyAddress");
  // The system's proxy is never used for loopback.
  if (proxy === undefined) reader.ignore("bypassProxyOnLocal");
  const socket = reader.child("webSocketSettings");
  const usage = socket.choice("transportUsage") as keyof typeof USAGES | undefined;
  return definedOnly({
    ...transferConfig(reader),
    cookies: reader.flag("allowCookies") || reader.flag("enableHttpCookieContainer") || undefined,
    keepAlive: reader.flag("keepAliveEnabled"),
    proxy: proxy ?? (direct ? false : undefined),
    preambleTimeoutMs: reader.duration("requestInitializationTimeout") || undefined,
    webSocket: usage && USAGES[usage],
    ...(usage !== "Never" && {
      subprotocol: socket.text("subProtocol"),
      pingIntervalMs: socket.duration("keepAliveInterval") || undefined,
      maxPendingSessions: socket.number("maxPendingConnections") || undefined,
    }),
  });
}

const schemeName = (scheme: string): string =>
  scheme
    .toLowerCase()
    .replace(/^(?:windows|integratedwindowsauthentication|negotiate, *ntlm|ntlm, *negotiate)$/, "negotiate");

/** The security of a scheme as `<httpTransport>` or `<transport>` names it. */
async function authentication(
  scheme: string,
  reader: ConfigReader,
  context: ConfigContext,
): Promise<TransportSecurity[]> {
  const name = schemeName(scheme);
  const policy = reader.child("extendedProtectionPolicy");
  const [realm, enforcement] = [reader.text("realm"), policy.present ? policy.choice("policyEnforcement") : undefined];
  if (name === "negotiate" || name === "ntlm")
    return [await context.read("windowsAuthentication", { scheme: name, policyEnforcement: enforcement })];
  if (enforcement === "Always")
    policy.refuse("Only Windows authentication supports channel binding.", "policyEnforcement");
  if (["basic", "digest", "bearer"].includes(name))
    return [await context.read("httpAuthentication", { scheme: name, realm })];
  if (name !== "anonymous" && name !== "none")
    reader.refuse(
      "An endpoint takes one of Anonymous, Basic, Digest, Bearer, Ntlm and Negotiate.",
      "authenticationScheme",
    );
  return [];
}

/** The option `proxySecurity`, by the attribute that names the proxy's scheme. */
async function proxyLogin(
  reader: ConfigReader,
  attribute: string,
  context: ConfigContext,
): Promise<HttpTransportOptions> {
  const name = schemeName(reader.text(attribute) ?? "None");
  if (name === "negotiate" || name === "ntlm")
    return { proxySecurity: await context.read<TransportSecurity>("windowsAuthentication", { scheme: name }) };
  if (name === "basic")
    return { proxySecurity: await context.read<TransportSecurity>("httpAuthentication", { scheme: name }) };
  if (name !== "anonymous" && name !== "none") reader.refuse("A proxy takes Basic, Ntlm or Windows.", attribute);
  return {};
}

async function transportIn(reader: ConfigReader, context: ConfigContext, secure: boolean): Promise<TransportElement> {
  const { webSocket, ...options } = optionsIn(reader) as HttpTransportOptions & { webSocket: string };
  const security = [
    ...context.transportSecurity,
    ...(await authentication(reader.text("authenticationScheme") ?? "Anonymous", reader, context)),
  ];
  const requireClientCertificate = reader.flag("requireClientCertificate");
  if (secure) security.push(await context.read("sslStreamSecurity", { requireClientCertificate }));
  const all = {
    ...options,
    ...(await proxyLogin(reader, "proxyAuthenticationScheme", context)),
    ...(security.length > 0 && { security }),
  };
  if (webSocket === "never") return httpTransport(all);
  const withWebSocket = await context.read<(options: object) => TransportElement>("netHttpTransport");
  return withWebSocket({ subprotocol: "", ...all, webSocket });
}

function write({ name, options = {} }: { name: string; options?: object | undefined }): ConfigData | undefined {
  if (!["httpTransport", "netHttpTransport", "webSocketTransport"].includes(name)) return undefined;
  const {
    security = [],
    streamed,
    subprotocol = "soap",
  } = options as HttpTransportOptions & { streamed?: boolean; subprotocol?: string };
  const parts = [security].flat().flatMap((value) => (typeof value === "object" ? (value.http ?? []) : []));
  const named = parts.find((part) => part.authentication);
  const scheme = named?.assertion?.localName.replace("Authentication", "") ?? named?.authentication?.schemes[0];
  const tls = parts.find((part) => part.tls)?.tls;
  const transportUsage = name === "webSocketTransport" ? "Always" : "WhenDuplex";
  return {
    [tls ? "httpsTransport" : "httpTransport"]: {
      authenticationScheme: scheme,
      requireClientCertificate: tls === "certificate" || undefined,
      transferMode: streamed ? "Streamed" : undefined,
      webSocketSettings: name === "httpTransport" ? undefined : { transportUsage, subProtocol: subprotocol },
    },
  };
}

/** `<httpTransport>` and `<httpsTransport>`. */
export const sections: ConfigSections = {
  elements: {
    httpTransport: {
      defaultEncoder: "textMessageEncoding",
      shape: SHAPE,
      vital: VITAL,
      read: (reader, context) => transportIn(reader, context, false),
    },
    httpsTransport: {
      defaultEncoder: "textMessageEncoding",
      shape: { ...SHAPE, requireClientCertificate: false },
      vital: VITAL,
      read: (reader, context) => transportIn(reader, context, true),
    },
  },
  parts: {
    httpOptions: { shape: {}, read: optionsIn },
    proxyCredential: { shape: {}, read: (reader, context) => proxyLogin(reader, "proxyCredentialType", context) },
    httpClientCredential: {
      shape: {},
      read: (reader, context) => authentication(reader.choice("clientCredentialType") ?? "None", reader, context),
    },
  },
  write,
};
