import type { TokenNegotiator } from "@indigojs/core/security";

/** How a client says who it is. */
export type ClientCredential = "none" | "username" | "certificate" | "windows" | "issued-token";

/** WCF's algorithm suites. Those with `GCM` have AES-GCM in place of AES-CBC, which WCF itself cannot read. */
export type AlgorithmSuiteName =
  `${`Basic${128 | 192 | 256}${"" | "GCM"}` | "TripleDes"}${"" | "Sha256"}${"" | "Rsa15"}`;

/** What is done to a message's body. Its addressing headers and its timestamp are signed at every level. */
export type ProtectionLevel = "none" | "sign" | "encrypt-and-sign";

/** How a message names a certificate. `"embedded"` carries the certificate itself. */
export type CertificateReference = "embedded" | "thumbprint" | "subject-key-identifier" | "issuer-serial";

/** The token that a service asks its clients to bring. */
export interface IssuedTokenOptions {
  /** The address of the token service, for metadata. */
  readonly issuer?: string | undefined;
  /** The URI of the kind of token. */
  readonly tokenType?: string | undefined;
  /** What a token must name as its audience, and what a client asks one for. Default: the endpoint's address. */
  readonly audience?: string | undefined;
  /** Default `"symmetric"`. */
  readonly keyType?: "symmetric" | "public" | "bearer" | undefined;
  /** Signs and encrypts with the token's own symmetric key, and with no certificate: WCF's mode `IssuedToken`. */
  readonly protectsMessages?: boolean | undefined;
}

/** How the messages of a secure conversation differ from those that begin it. */
export type ConversationOptions = Pick<
  MessageSecurityOptions,
  | "algorithmSuite"
  | "layout"
  | "timestamp"
  | "derivedKeys"
  | "protectionOrder"
  | "encryptSignature"
  | "signatureConfirmation"
>;

/** The options of `messageCredential`. A preset changes some defaults to those of its WCF binding. */
export interface MessageCredentialOptions {
  /** Proves the client once, and then uses a session key. Default true, but false under `basicHttp`. */
  readonly secureConversation?: boolean | ConversationOptions | undefined;
  /** False leaves the context token to expire, for a service that takes no Cancel. */
  readonly cancelContext?: boolean | undefined;
  /** False never renews a context's key. The session ends before the key does, and the next one gets a new context. */
  readonly renewContext?: boolean | undefined;
  /**
   * Whether the client learns the service's certificate by a TLS handshake inside messages. If not, it needs
   * `credentials.serviceCert`. Default: true for `messageSecurity` with a shared key, but false under `basicHttp`.
   * `"windows"` negotiates by SPNEGO, whose options go in `spnego({ allowNtlm: false })`; false sends a Kerberos ticket.
   */
  readonly negotiate?: boolean | TokenNegotiator | undefined;
  /** The oldest TLS of a negotiation. Default `"TLSv1.2"`. Applications that target .NET 4.6.2 or lower need `"TLSv1"`. */
  readonly minTlsVersion?: "TLSv1" | "TLSv1.1" | "TLSv1.2" | undefined;
  /** Of WS-Security. Default `"1.1"`, but `"1.0"` under `basicHttp`. */
  readonly version?: "1.0" | "1.1" | undefined;
  /** Of WS-Trust, WS-SecureConversation and the policy. Default `"2005/02"`, but `"1.3"` under `ws2007Http`. */
  readonly trust?: "2005/02" | "1.3" | undefined;
  /** Default `"Basic256"`, but `"Basic128"` with Kerberos tickets. RSA 1.5 key transport is used and accepted only by a suite that ends in `Rsa15`. */
  readonly algorithmSuite?: AlgorithmSuiteName | undefined;
  /** The order of the header's elements. `"strict"` and `"lax"` are written alike, and any order is read. */
  readonly layout?: "strict" | "lax" | "lax-timestamp-first" | "lax-timestamp-last" | undefined;
  /** False sends no timestamp and asks for none, so that replays cannot be told. */
  readonly timestamp?: boolean | undefined;
  /** `"digest"` sends a hash of the password, and the service needs `passwordOf`. Default `"text"`. */
  readonly passwordType?: "text" | "digest" | undefined;
  /** How the client names its own certificate. Default `"embedded"`. */
  readonly clientCertificateReference?: CertificateReference | undefined;
  readonly issuedToken?: IssuedTokenOptions | undefined;
  /** Uses a key of its own for each signature and each encryption. Default: true for the symmetric binding. */
  readonly derivedKeys?: boolean | undefined;
  /** Sends credentials over a transport that does not hide them, as behind a proxy that ends TLS. */
  readonly allowInsecureTransport?: boolean | undefined;
  /** Lets a client take replies that have no security header at all, and so have not been verified. */
  readonly allowUnsecuredReplies?: boolean | undefined;
  /** Refuses a signature that has been seen before. Default true. */
  readonly detectReplays?: boolean | undefined;
  /** How far the two sides' clocks may differ. Default 5 min. */
  readonly maxClockSkewMs?: number | undefined;
  /** How long a message is good for after it was made. Default 5 min. */
  readonly messageLifetimeMs?: number | undefined;
  /** How long the key of a context is good for. A client renews it before that. Default 15 h. */
  readonly keyLifetimeMs?: number | undefined;
  /** Signatures and nonces that are remembered until their messages expire. More are refused. Default 2,000,000. */
  readonly maxCachedNonces?: number | undefined;
  /** Context tokens that a service holds. Default 65,536. */
  readonly maxContexts?: number | undefined;
  /** Negotiations that a service has under way. Default 1,024. */
  readonly maxNegotiations?: number | undefined;
}

/** The options of `messageSecurity`. */
export interface MessageSecurityOptions extends MessageCredentialOptions {
  /**
   * One shared key for both directions, or each side's own certificate. Default: asymmetric for `"certificate"` clients
   * in WS-Security 1.0.
   */
  readonly protection?: "symmetric" | "asymmetric" | undefined;
  /** Default `"encrypt-and-sign"`. */
  readonly protectionLevel?: ProtectionLevel | undefined;
  /** The levels of single operations, by the request's action or by its last segment, which is the operation's name. */
  readonly protectionLevels?:
    | Readonly<Record<string, ProtectionLevel | { readonly request: ProtectionLevel; readonly reply: ProtectionLevel }>>
    | undefined;
  /** The levels of declared faults that differ from their operations' replies, by the fault's action or its last segment. */
  readonly faultLevels?: Readonly<Record<string, ProtectionLevel>> | undefined;
  /** Default `"sign-before-encrypt"`. */
  readonly protectionOrder?: "sign-before-encrypt" | "encrypt-before-sign" | undefined;
  /** Encrypts the signature along with the body. Default: true when signing comes first. */
  readonly encryptSignature?: boolean | undefined;
  /** Encrypts the application's headers along with the body. Default: true for WS-Security 1.1. */
  readonly encryptHeaders?: boolean | undefined;
  /**
   * Each reply repeats the request's signatures. Default, as in WCF: true for the symmetric binding with an issued
   * token, or with neither negotiation nor a user name.
   */
  readonly signatureConfirmation?: boolean | undefined;
  /** How messages name the service's certificate. Default `"thumbprint"`, but `"issuer-serial"` for WS-Security 1.0. */
  readonly serviceCertificateReference?: CertificateReference | undefined;
  /** What becomes of a received header that the signature leaves out. Default `"separate"`, which puts it in `headers.unsigned`. */
  readonly unsignedHeaders?: "separate" | "drop" | "refuse" | "keep" | undefined;
  /** Levels of nesting in what has been decrypted. Default 256. */
  readonly maxDepth?: number | undefined;
  /** Nodes and attributes in what has been decrypted. The default is that of the encoders. */
  readonly maxTreeNodes?: number | undefined;
}

/** The options of `wsSecurity`. Here `secureConversation` and `negotiate` are off unless asked for. */
export interface WsSecurityOptions extends Omit<MessageSecurityOptions, "protection"> {
  /** What protects messages: the transport, a shared key, or each side's certificate. */
  readonly protection: "transport" | "symmetric" | "asymmetric";
  /** Default `"none"`, but `"certificate"` for the asymmetric binding. */
  readonly client?: ClientCredential | undefined;
}
