// What WCF's standard bindings may hold, with its defaults.
import { type ConfigShape, encodingConfig } from "@indigojs/core/plugins";

const first = (chosen: string, all: readonly string[]): string[] => [chosen, ...all.filter((each) => each !== chosen)];

const TRANSFER_MODES = ["Buffered", "Streamed", "StreamedRequest", "StreamedResponse"];
const HTTP_CREDENTIALS = ["None", "Basic", "Digest", "Ntlm", "Windows", "Certificate", "InheritedFromHost", "Bearer"];
const MODES = ["None", "Transport", "Message", "TransportWithMessageCredential"];
const ENCODINGS = ["Text", "Mtom", "Binary", "Protobuf"];

export const TIMEOUTS: ConfigShape = {
  name: "",
  openTimeout: "00:01:00",
  closeTimeout: "00:01:00",
  sendTimeout: "00:01:00",
  receiveTimeout: "00:10:00",
};

const COMMON: ConfigShape = {
  ...TIMEOUTS,
  maxReceivedMessageSize: 65536,
  hostNameComparisonMode: ["StrongWildcard", "Exact", "WeakWildcard"],
  maxBufferPoolSize: 524288,
  readerQuotas: encodingConfig.shape.readerQuotas as ConfigShape,
};

const HTTP: ConfigShape = {
  ...COMMON,
  messageEncoding: ENCODINGS,
  textEncoding: "utf-8",
  proxyAddress: "",
  useDefaultWebProxy: true,
  bypassProxyOnLocal: false,
};

const EXTENDED_PROTECTION: ConfigShape = {
  policyEnforcement: ["Never", "WhenSupported", "Always"],
  protectionScenario: ["TransportSelected", "TrustedProxy"],
  customServiceNames: { add: [{ name: "" }] },
};

const RELIABLE: ConfigShape = {
  ordered: true,
  inactivityTimeout: "00:10:00",
  sqliteStore: { path: "", synchronous: ["Full", "Normal"] },
  postgresStore: { connectionString: "", schema: "indigo", maxConnections: 10, lease: "00:00:10" },
};

const reliable = (version: "WSReliableMessagingFebruary2005" | "WSReliableMessaging11"): ConfigShape => ({
  enabled: false,
  ...RELIABLE,
  reliableMessagingVersion: first(version, ["WSReliableMessagingFebruary2005", "WSReliableMessaging11"]),
});

const httpTransport = (credential: string): ConfigShape => ({
  clientCredentialType: first(credential, HTTP_CREDENTIALS),
  proxyCredentialType: ["None", "Basic", "Digest", "Ntlm", "Windows"],
  realm: "",
  extendedProtectionPolicy: EXTENDED_PROTECTION,
});

const MESSAGE: ConfigShape = {
  clientCredentialType: ["Windows", "None", "UserName", "Certificate", "IssuedToken"],
  algorithmSuite: "Default",
  // Indigo's own. WCF takes it from the version of .NET that an application targets.
  minTlsVersion: ["TLSv1.2", "TLSv1.1", "TLSv1"],
};

export function basicShape(secure: boolean): ConfigShape {
  return {
    ...HTTP,
    allowCookies: false,
    // Silverlight's spelling.
    enableHttpCookieContainer: false,
    maxBufferSize: 65536,
    transferMode: TRANSFER_MODES,
    security: {
      mode: secure ? ["Transport", "TransportWithMessageCredential"] : [...MODES, "TransportCredentialOnly"],
      transport: httpTransport("None"),
      message: { ...MESSAGE, clientCredentialType: ["UserName", "Certificate"] },
    },
  };
}

/** Returns the attributes and child elements that `<webHttpBinding>` accepts in a configuration file. */
export function webShape(): ConfigShape {
  const { textEncoding: _text, ...common } = HTTP;
  return {
    ...common,
    messageEncoding: ["Web"],
    writeEncoding: "utf-8",
    contentTypeMapper: "",
    crossDomainScriptAccessEnabled: false,
    allowCookies: false,
    maxBufferSize: 65536,
    transferMode: TRANSFER_MODES,
    security: { mode: ["None", "Transport", "TransportCredentialOnly"], transport: httpTransport("None") },
  };
}

export function netHttpShape(secure: boolean): ConfigShape {
  return {
    ...basicShape(secure),
    messageEncoding: first("Binary", ENCODINGS),
    reliableSession: reliable("WSReliableMessagingFebruary2005"),
    webSocketSettings: {
      transportUsage: ["WhenDuplex", "Always", "Never"],
      subProtocol: "soap",
      keepAliveInterval: "00:00:00",
      maxPendingConnections: 0,
      createNotificationOnConnection: false,
      disablePayloadMasking: false,
    },
  };
}

const WS_MESSAGE: ConfigShape = { ...MESSAGE, negotiateServiceCredential: true, establishSecurityContext: true };

export function wsShape(year: 2005 | 2007): ConfigShape {
  return {
    ...HTTP,
    allowCookies: false,
    transactionFlow: false,
    reliableSession: reliable(year === 2007 ? "WSReliableMessaging11" : "WSReliableMessagingFebruary2005"),
    security: { mode: first("Message", MODES), transport: httpTransport("Windows"), message: WS_MESSAGE },
  };
}

export function federationShape(year: 2005 | 2007): ConfigShape {
  const open = { "*": true };
  return {
    ...wsShape(year),
    privacyNoticeAt: "",
    privacyNoticeVersion: 0,
    security: {
      mode: ["Message", "None", "TransportWithMessageCredential"],
      message: {
        ...WS_MESSAGE,
        clientCredentialType: ["IssuedToken"],
        issuedKeyType: ["SymmetricKey", "AsymmetricKey", "BearerKey"],
        issuedTokenType: "",
        issuer: { address: "", binding: "", bindingConfiguration: "", headers: open, identity: open },
        issuerMetadata: open,
        claimTypeRequirements: open,
        tokenRequestParameters: open,
      },
    },
  };
}

export const DUAL: ConfigShape = {
  ...HTTP,
  clientBaseAddress: "",
  transactionFlow: false,
  reliableSession: RELIABLE,
  security: { mode: ["Message", "None"], message: { ...MESSAGE, negotiateServiceCredential: true } },
};

export const TCP: ConfigShape = {
  ...COMMON,
  messageEncoding: first("Binary", ENCODINGS),
  transferMode: TRANSFER_MODES,
  transactionFlow: false,
  transactionProtocol: ["OleTransactions", "WSAtomicTransactionOctober2004", "WSAtomicTransaction11", "Default"],
  listenBacklog: 10,
  maxBufferSize: 65536,
  maxConnections: 10,
  portSharingEnabled: false,
  reliableSession: reliable("WSReliableMessagingFebruary2005"),
  security: {
    mode: first("Transport", MODES),
    transport: {
      clientCredentialType: ["Windows", "None", "Certificate"],
      protectionLevel: ["EncryptAndSign", "Sign", "None"],
      sslProtocols: "",
      extendedProtectionPolicy: EXTENDED_PROTECTION,
    },
    message: MESSAGE,
  },
};

export function pipeShape(): ConfigShape {
  const { portSharingEnabled: _sharing, listenBacklog: _backlog, reliableSession: _reliable, ...shape } = TCP;
  const transport = { clientCredentialType: ["Windows"], protectionLevel: ["EncryptAndSign", "Sign", "None"] };
  return { ...shape, security: { mode: ["Transport", "None"], transport } };
}

/** CoreWCF's UnixDomainSocketBinding, with its defaults outside Windows. */
export function udsShape(): ConfigShape {
  const { portSharingEnabled: _sharing, ...shape } = TCP;
  const transport = (TCP.security as ConfigShape).transport as ConfigShape;
  return {
    ...shape,
    security: {
      mode: ["TransportCredentialOnly", "None", "Transport"],
      transport: { ...transport, clientCredentialType: ["Default", "PosixIdentity", "None", "Certificate", "Windows"] },
    },
  };
}
