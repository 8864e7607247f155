import type { TokenNegotiator } from "@indigojs/core/security";

/** The kind of credential with which a client authenticates. */
export type ClientCredential = "none" | "username" | "certificate" | "windows" | "issued-token";

/** WCF's algorithm suites. Those with `GCM` use AES-GCM instead of AES-CBC, and WCF itself does not support them. */
export type AlgorithmSuiteName =
  `${`Basic${128 | 192 | 256}${"" | "GCM"}` | "TripleDes"}${"" | "Sha256"}${"" | "Rsa15"}`;

/** The protection applied to a message's body. The addressing headers and the timestamp are signed at every level. */
export type ProtectionLevel = "none" | "sign" | "encrypt-and-sign";

/** How a message refers to a certificate. `"embedded"` includes the certificate itself. */
export type CertificateReference = "embedded" | "thumbprint" | "subject-key-identifier" | "issuer-serial";

/** Describes the issued token that a service requires from its clients. */
export interface IssuedTokenOptions {
  /** The address of the token service, for metadata. */
  readonly issuer?: string | undefined;
  /** The URI of the token type. */
  readonly tokenType?: string | undefined;
  /** The audience that a token must have, and that a client requests it for. Default: the endpoint's address. */
  readonly audience?: string | undefined;
  /** The type of the token's proof key. Default `"symmetric"`. */
  readonly keyType?: "symmetric" | "public" | "bearer" | undefined;
  /** Signs and encrypts with the token's own symmetric key instead of a certificate, like WCF's `IssuedToken` mode. */
  readonly protectsMessages?: boolean | undefined;
}

/** The settings for the messages within a secure conversation, where they differ from those that establish it. */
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
  /** Authenticates the client once, and then uses a session key. Default true, but false under `basicHttp`. */
  readonly secureConversation?: boolean | ConversationOptions | undefined;
  /**
   * Set to `false` to let the context token expire instead of cancelling it, for a service that does not accept Cancel.
   */
  readonly cancelContext?: boolean | undefined;
  /**
   * Set to `false` to never renew a context's key. The session ends before the key expires, and the next gets a new
   * context.
   */
  readonly renewContext?: boolean | undefined;
  /**
   * Whether the client obtains the service's certificate through a TLS handshake carried in messages. If not, it needs
   * `credentials.serviceCert`. Default: true for `messageSecurity` with a shared key, but false under `basicHttp`.
   *
   * `"windows"` clients negotiate with SPNEGO: pass `spnego({ allowNtlm: false })` to set its options, or `false` to
   * send a Kerberos ticket instead.
   */
  readonly negotiate?: boolean | TokenNegotiator | undefined;
  /**
   * The minimum TLS version for negotiation. Default `"TLSv1.2"`. Applications that target .NET 4.6.2 or lower need
   * `"TLSv1"`.
   */
  readonly minTlsVersion?: "TLSv1" | "TLSv1.1" | "TLSv1.2" | undefined;
  /** The WS-Security version. Default `"1.1"`, but `"1.0"` under `basicHttp`. */
  readonly version?: "1.0" | "1.1" | undefined;
  /**
   * The version of WS-Trust, WS-SecureConversation and the policy. Default `"2005/02"`, but `"1.3"` under `ws2007Http`.
   */
  readonly trust?: "2005/02" | "1.3" | undefined;
  /**
   * The algorithm suite. Default `"Basic256"`, but `"Basic128"` with Kerberos tickets. RSA 1.5 key transport is used
   * and accepted only by a suite that ends in `Rsa15`.
   */
  readonly algorithmSuite?: AlgorithmSuiteName | undefined;
  /**
   * The order of the security header's elements. `"strict"` and `"lax"` produce the same output, and any order is
   * accepted.
   */
  readonly layout?: "strict" | "lax" | "lax-timestamp-first" | "lax-timestamp-last" | undefined;
  /** Set to `false` to neither send nor require a timestamp. Replays then cannot be detected. */
  readonly timestamp?: boolean | undefined;
  /** `"digest"` sends a hash of the password, and the service needs `passwordOf`. Default `"text"`. */
  readonly passwordType?: "text" | "digest" | undefined;
  /** How the client refers to its own certificate. Default `"embedded"`. */
  readonly clientCertificateReference?: CertificateReference | undefined;
  readonly issuedToken?: IssuedTokenOptions | undefined;
  /** Derives a separate key for each signature and each encryption. Default: true for the symmetric binding. */
  readonly derivedKeys?: boolean | undefined;
  /** Allows credentials over an unencrypted transport, such as behind a proxy that terminates TLS. */
  readonly allowInsecureTransport?: boolean | undefined;
  /** Lets a client accept replies that have no security header, and so cannot be verified. */
  readonly allowUnsecuredReplies?: boolean | undefined;
  /** Rejects a message whose signature has been seen before. Default true. */
  readonly detectReplays?: boolean | undefined;
  /** The maximum difference between the two sides' clocks. Default 5 min. */
  readonly maxClockSkewMs?: number | undefined;
  /** How long a message is valid after it is created. Default 5 min. */
  readonly messageLifetimeMs?: number | undefined;
  /** How long a security context's key is valid. A client renews it before it expires. Default 15 h. */
  readonly keyLifetimeMs?: number | undefined;
  /**
   * The size of the replay cache, which keeps signatures and nonces until their messages expire. When it is full, new
   * messages are rejected. Default 2,000,000.
   */
  readonly maxCachedNonces?: number | undefined;
  /** The maximum number of security contexts that a service holds. Default 65,536. */
  readonly maxContexts?: number | undefined;
  /** The maximum number of negotiations that a service has in progress. Default 1,024. */
  readonly maxNegotiations?: number | undefined;
}

/** The options of `messageSecurity`. */
export interface MessageSecurityOptions extends MessageCredentialOptions {
  /**
   * `"symmetric"` uses one shared key in both directions, and `"asymmetric"` uses each side's own certificate. Default:
   * asymmetric for `"certificate"` clients in WS-Security 1.0.
   */
  readonly protection?: "symmetric" | "asymmetric" | undefined;
  /** The protection of message bodies. Default `"encrypt-and-sign"`. */
  readonly protectionLevel?: ProtectionLevel | undefined;
  /**
   * Protection levels for individual operations, keyed by the request's action or its last segment (the operation's
   * name).
   */
  readonly protectionLevels?:
    | Readonly<Record<string, ProtectionLevel | { readonly request: ProtectionLevel; readonly reply: ProtectionLevel }>>
    | undefined;
  /**
   * Protection levels for declared faults that differ from their operations' replies, keyed by the fault's action or
   * its last segment.
   */
  readonly faultLevels?: Readonly<Record<string, ProtectionLevel>> | undefined;
  /** The order of signing and encryption. Default `"sign-before-encrypt"`. */
  readonly protectionOrder?: "sign-before-encrypt" | "encrypt-before-sign" | undefined;
  /** Encrypts the signature along with the body. Default: true when signing comes first. */
  readonly encryptSignature?: boolean | undefined;
  /** Encrypts the application's headers along with the body. Default: true for WS-Security 1.1. */
  readonly encryptHeaders?: boolean | undefined;
  /**
   * Makes each reply confirm the request's signatures. Default, as in WCF: true for the symmetric binding with an
   * issued token, or with neither negotiation nor a user name.
   */
  readonly signatureConfirmation?: boolean | undefined;
  /**
   * How messages refer to the service's certificate. Default `"thumbprint"`, but `"issuer-serial"` for WS-Security 1.0.
   */
  readonly serviceCertificateReference?: CertificateReference | undefined;
  /**
   * How to treat a received header that the signature does not cover. Default `"separate"`, which moves it to
   * `headers.unsigned`.
   */
  readonly unsignedHeaders?: "separate" | "drop" | "refuse" | "keep" | undefined;
  /** The maximum nesting depth of decrypted content. Default 256. */
  readonly maxDepth?: number | undefined;
  /** The maximum number of nodes and attributes in decrypted content. The default is the same as for encoders. */
  readonly maxTreeNodes?: number | undefined;
}

/** The options of `wsSecurity`. Here `secureConversation` and `negotiate` are off by default. */
export interface WsSecurityOptions extends Omit<MessageSecurityOptions, "protection"> {
  /** What protects messages: the transport, a shared key, or each side's certificate. */
  readonly protection: "transport" | "symmetric" | "asymmetric";
  /** The client's credential type. Default `"none"`, but `"certificate"` for the asymmetric binding. */
  readonly client?: ClientCredential | undefined;
}
