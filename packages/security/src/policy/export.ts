// WS-SecurityPolicy 1.1 and 1.2, as WCF writes them.

import { ADDRESSING_NAMESPACES, type PolicyExportContext, type PolicyMessage } from "@indigojs/core";
import type { QName, XmlElement } from "@indigojs/xml";
import { faultLevel, levelOf } from "../listed-levels.ts";
import { type Attributes, maker, wsa, wsp } from "../names.ts";
import type { CertificateReference, ProtectionLevel } from "../options.ts";
import type { Settings } from "../settings.ts";
import { keyTypeElement } from "../trust/wire.ts";
import { EXCLUSIVE } from "../xml/canonical.ts";
import { methodOf } from "../xml/signature.ts";
import { GCM_POLICY, LAYOUTS, MICROSOFT_POLICY, REFERENCES } from "./names.ts";

type Nested = (XmlElement | undefined | false)[];

const mssp = maker("mssp", MICROSOFT_POLICY);
const ADDRESSING_HEADERS = ["To", "From", "FaultTo", "ReplyTo", "MessageID", "RelatesTo", "Action"];

class Exporter {
  readonly #settings: Settings;
  readonly #wsa: string | undefined;

  constructor(settings: Settings, { messageVersion: { addressing } }: PolicyExportContext) {
    this.#settings = settings;
    this.#wsa = addressing === "none" ? undefined : ADDRESSING_NAMESPACES[addressing];
  }

  endpoint(): XmlElement[] {
    const settings = this.#settings;
    const { conversation, cancelContext, renewContext, trust } = settings;
    if (!conversation) return this.#credentials();
    const bootstrap = this.#nest("BootstrapPolicy", ...this.parts("encrypt-and-sign", []), ...this.#credentials());
    const token = this.#token(
      "SecureConversationToken",
      "AlwaysToRecipient",
      this.#flag("RequireDerivedKeys", conversation.derivedKeys),
      !cancelContext && this.#extension("MustNotSendCancel"),
      bootstrap,
      this.#flag("MustNotSendAmend", trust === "1.3"),
      this.#flag("MustNotSendRenew", trust === "1.3" && !(cancelContext && renewContext)),
    );
    const overTransport = settings.protection === "transport";
    return [
      this.#binding(conversation, !overTransport && this.#nest("ProtectionToken", token)),
      ...(overTransport ? [this.#nest("EndorsingSupportingTokens", token)] : []),
      ...this.#standards(conversation, true),
    ];
  }

  parts(level: ProtectionLevel, headers: readonly QName[]): XmlElement[] {
    const own = headers.map(({ localName, namespace }) => this.#header(localName, namespace));
    const addressing = this.#wsa ? ADDRESSING_HEADERS.map((name) => this.#header(name, this.#wsa as string)) : [];
    const body = [this.#sp("Body"), ...own];
    const signed = [...(level === "none" ? [] : body), ...addressing];
    const hidden = this.#settings.encryptHeaders ? body : body.slice(0, 1);
    // With no children it would mean the whole message.
    return [
      ...(signed.length > 0 ? [this.#sp("SignedParts", {}, ...signed)] : []),
      ...(level === "encrypt-and-sign" ? [this.#sp("EncryptedParts", {}, ...hidden)] : []),
    ];
  }

  #sp(localName: string, attributes?: Attributes, ...children: Nested): XmlElement {
    return maker("sp", this.#settings.names.policy)(localName, attributes, ...children);
  }

  #nest(localName: string, ...nested: Nested): XmlElement {
    return this.#sp(localName, {}, wsp("Policy", {}, ...nested));
  }

  #flag(localName: string, present: boolean): XmlElement | false {
    return present && this.#sp(localName);
  }

  /** An assertion that was Microsoft's own until WS-SecurityPolicy 1.2. */
  #extension(localName: string): XmlElement {
    return this.#settings.trust === "1.3" ? this.#sp(localName) : mssp(localName);
  }

  #header(name: string, namespace: string): XmlElement {
    return this.#sp("Header", { Name: name, Namespace: namespace });
  }

  #inclusion(mode: string): Attributes {
    const namespace = this.#settings.names.policy;
    return {
      include: { localName: "IncludeToken", namespace, prefix: "sp", value: `${namespace}/IncludeToken/${mode}` },
    };
  }

  #token(localName: string, inclusion: string, ...nested: Nested): XmlElement {
    return this.#sp(localName, this.#inclusion(inclusion), wsp("Policy", {}, ...nested));
  }

  #certificate(form: CertificateReference, sent: string, derived = false): XmlElement {
    const { version, protection } = this.#settings;
    // WS-Security 1.0 needs no word for its usual form, and WCF knows BasicHttpBinding by there being none.
    const usual = version === "1.0" && form === "issuer-serial";
    const named =
      form !== "embedded" ? !usual && form : version === "1.1" && protection !== "asymmetric" && "thumbprint";
    return this.#token(
      "X509Token",
      form === "embedded" ? sent : "Never",
      this.#flag("RequireDerivedKeys", derived),
      named && this.#sp(REFERENCES[named]),
      this.#sp("WssX509V3Token10"),
    );
  }

  #negotiated(): XmlElement {
    const { client, derivedKeys, trust } = this.#settings;
    const modern = trust === "1.3";
    const common = [
      this.#flag("RequireDerivedKeys", derivedKeys),
      // WCF knows its federation binding by this, also where the assertion is Microsoft's own.
      (modern || client === "issued-token") && this.#extension("MustNotSendCancel"),
      this.#flag("MustNotSendAmend", modern),
      this.#flag("MustNotSendRenew", modern),
    ];
    if (client === "windows") return this.#token("SpnegoContextToken", "AlwaysToRecipient", ...common);
    const nested = wsp("Policy", {}, ...common, client === "certificate" && mssp("RequireClientCertificate"));
    return mssp("SslContextToken", this.#inclusion("AlwaysToRecipient"), nested);
  }

  #ticket(): XmlElement {
    const derived = this.#flag("RequireDerivedKeys", this.#settings.derivedKeys);
    return this.#token("KerberosToken", "Once", derived, this.#sp("WssGssKerberosV5ApReqToken11"));
  }

  #issued(): XmlElement {
    const { issuedToken, names, derivedKeys, suite } = this.#settings;
    const { issuer, tokenType, keyType = "symmetric" } = issuedToken;
    const { t } = names;
    const template = this.#sp(
      "RequestSecurityTokenTemplate",
      {},
      tokenType !== undefined && t("TokenType", {}, tokenType),
      keyTypeElement(names, keyType),
      keyType === "symmetric" && t("KeySize", {}, `${suite.cipher.keyLength * 8}`),
      keyType !== "bearer" && names.version === "1.3" && t("KeyWrapAlgorithm", {}, suite.keyTransport),
      keyType !== "bearer" && t("EncryptWith", {}, keyType === "public" ? suite.keyTransport : suite.cipher.uri),
      keyType !== "bearer" && t("SignWith", {}, methodOf(keyType === "public", suite.hash)),
      t("CanonicalizationAlgorithm", {}, EXCLUSIVE),
      t("EncryptionAlgorithm", {}, suite.cipher.uri),
    );
    const nested = [
      this.#flag("RequireDerivedKeys", derivedKeys && keyType !== "public"),
      this.#sp("RequireInternalReference"),
    ];
    const address = issuer !== undefined && wsa("Address", {}, issuer);
    const content = [address && this.#sp("Issuer", {}, address), template, wsp("Policy", {}, ...nested)];
    return this.#sp("IssuedToken", this.#inclusion("AlwaysToRecipient"), ...content);
  }

  #credentials(): XmlElement[] {
    const settings = this.#settings;
    const { protection, negotiator, serviceCertificateReference: service, clientCertificateReference: own } = settings;
    // As in WCF, a policy names WS-Trust only where a token is issued. BasicHttpBinding is recognised by that.
    const usesTrust =
      Boolean(negotiator || settings.conversation) || settings.client === "issued-token" || settings.version === "1.1";
    let tokens: Nested = [];
    if (protection === "asymmetric") {
      tokens = [
        this.#nest("InitiatorToken", this.#certificate(own, "AlwaysToRecipient")),
        this.#nest("RecipientToken", this.#certificate(service, "AlwaysToInitiator")),
      ];
    } else if (protection === "symmetric") {
      tokens = [this.#nest("ProtectionToken", this.#protectionToken())];
    }
    return [this.#binding(settings, ...tokens), ...this.#supporting(), ...this.#standards(settings, usesTrust)];
  }

  #protectionToken(): XmlElement {
    const { negotiator, kerberos, wrapsKeys, serviceCertificateReference, derivedKeys } = this.#settings;
    if (wrapsKeys) return this.#certificate(serviceCertificateReference, "Never", derivedKeys);
    if (negotiator) return this.#negotiated();
    return kerberos ? this.#ticket() : this.#issued();
  }

  #supporting(): XmlElement[] {
    const { client, protection, negotiator, passwordType, trust, issuedToken, clientCertificateReference } =
      this.#settings;
    const signed = trust === "1.3" ? "SignedEncryptedSupportingTokens" : "SignedSupportingTokens";
    const endorsing = (token: XmlElement, rsa: boolean): XmlElement[] => {
      const to = rsa && protection === "transport" && this.#wsa;
      return [
        this.#nest("EndorsingSupportingTokens", token, !!to && this.#sp("SignedParts", {}, this.#header("To", to))),
      ];
    };
    if (client === "username") {
      const terms = [this.#flag("HashPassword", passwordType === "digest"), this.#sp("WssUsernameToken10")];
      return [this.#nest(signed, this.#token("UsernameToken", "AlwaysToRecipient", ...terms))];
    }
    if (client === "issued-token" && !issuedToken.protectsMessages)
      return issuedToken.keyType === "bearer"
        ? [this.#nest(protection === "transport" ? "SignedSupportingTokens" : signed, this.#issued())]
        : endorsing(this.#issued(), issuedToken.keyType === "public");
    if (client === "windows" && protection === "transport")
      return endorsing(negotiator ? this.#negotiated() : this.#ticket(), false);
    if (client !== "certificate" || negotiator || protection === "asymmetric") return [];
    return endorsing(this.#certificate(clientCertificateReference, "AlwaysToRecipient"), true);
  }

  #binding(settings: Settings, ...tokens: Nested): XmlElement {
    const { protection, suite, layout, timestamp, protectionOrder, encryptSignature } = settings;
    const signs = protection !== "transport";
    return this.#nest(
      `${protection[0]?.toUpperCase()}${protection.slice(1)}Binding`,
      ...tokens,
      this.#nest("AlgorithmSuite", suite.cipher.gcm ? maker("gcm", GCM_POLICY)(suite.name) : this.#sp(suite.name)),
      this.#nest("Layout", this.#sp(LAYOUTS[layout])),
      this.#flag("IncludeTimestamp", timestamp),
      this.#flag("EncryptBeforeSigning", signs && protectionOrder === "encrypt-before-sign"),
      this.#flag("EncryptSignature", signs && encryptSignature),
      this.#flag("OnlySignEntireHeadersAndBody", signs),
    );
  }

  #standards({ version, trust, signatureConfirmation }: Settings, usesTrust: boolean): XmlElement[] {
    const references = ["KeyIdentifier", "IssuerSerial", ...(version === "1.1" ? ["Thumbprint", "EncryptedKey"] : [])];
    const wss = this.#nest(
      version === "1.1" ? "Wss11" : "Wss10",
      ...references.map((name) => this.#sp(`MustSupportRef${name}`)),
      this.#flag("RequireSignatureConfirmation", signatureConfirmation),
    );
    if (!usesTrust) return [wss];
    const terms = ["MustSupportIssuedTokens", "RequireClientEntropy", "RequireServerEntropy"];
    return [wss, this.#nest(trust === "1.3" ? "Trust13" : "Trust10", ...terms.map((name) => this.#sp(name)))];
  }
}

/** The endpoint's assertions. A `TransportBinding` has no token yet: that is the transport's to give. */
export function exportPolicy(settings: Settings, context: PolicyExportContext): XmlElement[] {
  return new Exporter(settings, context).endpoint();
}

/** What must be signed and encrypted in one message. */
export function exportMessagePolicy(
  settings: Settings,
  message: PolicyMessage,
  context: PolicyExportContext,
): XmlElement[] {
  if (settings.protection === "transport") return [];
  const { action, kind, headers = [] } = message;
  const own = kind === "fault" ? faultLevel(settings, message.faultAction) : undefined;
  const level = own ?? (kind === "request" ? levelOf(settings, action) : levelOf(settings, "", action));
  return new Exporter(settings, context).parts(level, headers);
}
