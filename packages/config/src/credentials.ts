// The attributes that end in File, and those of <userName> and <bearer>, are Indigo's: it has no certificate store.

import { type Credentials, definedOnly } from "@indigojs/core";
import type { BehaviorSettings, ConfigReader, ConfigSections, ConfigShape } from "@indigojs/core/plugins";
import { OPEN } from "./file/check.ts";
import { STORED_CERTIFICATE } from "./layout.ts";

type Needs = NonNullable<BehaviorSettings["needs"]>[number][];

const OWN: ConfigShape = { certFile: "", keyFile: "", pfxFile: "", passphrase: "", ...STORED_CERTIFICATE };
const OTHERS: ConfigShape = { certFile: "", ...STORED_CERTIFICATE };
const MODES = ["ChainTrust", "None", "PeerTrust", "PeerOrChainTrust", "Custom"];
const AUTHENTICATION: ConfigShape = {
  caFile: "",
  peersFile: "",
  crlFile: "",
  certificateValidationMode: MODES,
  customCertificateValidatorType: "",
  revocationMode: ["Online", "Offline", "NoCheck"],
  trustedStoreLocation: "",
  includeWindowsGroups: true,
  mapClientCertificateToWindowsAccount: false,
};

/** Notes that a certificate is in Windows's store, unless a file stands in for it. */
function fromStore(
  reader: ConfigReader,
  given: unknown,
  oneOf: (keyof Credentials)[],
  files: string,
  needs: Needs,
): void {
  if (reader.text("findValue") && !given) {
    const why = `Indigo has no certificate store. Export the certificate and name it in ${files}, or pass credentials.${oneOf[0]}.`;
    needs.push({ oneOf, reason: reader.warn(why, "findValue") });
  }
  reader.ignore(...Object.keys(STORED_CERTIFICATE));
}

function ownCertificate(reader: ConfigReader, needs: Needs): Credentials {
  const [cert, key, pfx] = ["certFile", "keyFile", "pfxFile"].map((name) => reader.file(name));
  fromStore(reader, cert ?? pfx, ["cert", "pfx"], "pfxFile, or certFile and keyFile", needs);
  return { cert, key, pfx, passphrase: reader.text("passphrase") };
}

function trust(
  reader: ConfigReader,
  side: "client" | "service",
  needs: Needs,
): Required<Pick<BehaviorSettings, "credentials" | "hints">> {
  const name = "certificateValidationMode";
  const [mode, ca, crl] = [reader.choice(name), reader.file("caFile"), reader.file("crlFile")];
  const peers = reader.file("peersFile");
  const noStore =
    "Indigo has no TrustedPeople store. Name the certificates to trust in peersFile, or pass credentials.peers.";
  if (mode === "PeerTrust" && !ca && !peers) needs.push({ oneOf: ["peers"], reason: reader.warn(noStore, name) });
  else if (mode === "PeerOrChainTrust" && !peers) reader.warn(noStore, name);
  else if (mode === "None" && side === "service")
    reader.warn("A client's certificate must come from an authority in caFile or credentials.ca.", name);
  else if (mode === "Custom" && side === "client")
    reader.refuse("The validator is .NET code. Name the certificates to trust in caFile.", name);
  else if (mode === "Custom")
    needs.push({
      oneOf: ["checkCertificate"],
      reason: reader.warn("The validator is .NET code. Pass credentials.checkCertificate.", name),
    });
  const revocation = reader.choice("revocationMode");
  if (side === "client" && reader.text("revocationMode") && revocation !== "NoCheck" && !crl && mode !== "None")
    reader.warn("A client checks only the revocation lists in crlFile.", "revocationMode");
  reader.ignore("customCertificateValidatorType", "trustedStoreLocation", "includeWindowsGroups");
  return {
    credentials: { ca, peers, crl, rejectUnauthorized: mode === "None" && side === "client" ? false : undefined },
    hints: { peerTrust: mode === "PeerTrust", revocation },
  };
}

function serviceCredentials(reader: ConfigReader): BehaviorSettings {
  const needs: Needs = [];
  const clients = reader.child("clientCertificate");
  if (clients.child("certificate").text("findValue"))
    clients.warn("A reply is secured with the certificate that its request came with.", "certificate");
  clients.ignore("certificate");
  const users = reader.child("userNameAuthentication");
  if (users.differs("userNamePasswordValidationMode")) {
    const why = "The validator is .NET code. Pass credentials.checkPassword.";
    needs.push({ oneOf: ["checkPassword", "passwordOf"], reason: users.warn(why, "userNamePasswordValidationMode") });
  }
  users.ignore("customUserNamePasswordValidatorType", "membershipProviderName", "includeWindowsGroups");
  users.ignore("cacheLogonTokens", "maxCachedLogonTokens", "cachedLogonTokenLifetime");
  const windows = reader.child("windowsAuthentication");
  if (windows.flag("allowAnonymousLogons"))
    windows.warn("Anonymous logons are always refused.", "allowAnonymousLogons");
  windows.ignore("includeWindowsGroups");
  const tokens = reader.child("issuedTokenAuthentication");
  const tokenIssuers = tokens
    .child("knownCertificates")
    .list("add")
    .flatMap((known) => {
      const cert = known.file("certFile");
      fromStore(known, cert, ["tokenIssuers"], "certFile", needs);
      return cert ?? [];
    });
  for (const name of [
    "certificateValidationMode",
    "revocationMode",
    "trustedStoreLocation",
    "allowUntrustedRsaIssuers",
  ])
    if (tokens.differs(name)) tokens.warn("Only the issuers in <knownCertificates> are trusted.", name);
  for (const name of ["allowedAudienceUris", "audienceUriMode"])
    if (tokens.differs(name)) tokens.warn("A token's audience is compared with the endpoint's address.", name);
  const own = ownCertificate(reader.child("serviceCertificate"), needs);
  const trusted = trust(clients.child("authentication"), "service", needs);
  const credentials = definedOnly({
    ...own,
    ...trusted.credentials,
    keytab: windows.path("keytabFile"),
    winbind: windows.flag("winbind"),
    // A host is itself a client of its queue's broker.
    username: reader.child("userName").text("userName"),
    password: reader.child("userName").text("password"),
    tokenIssuers: tokenIssuers.length > 0 ? tokenIssuers : undefined,
  });
  return { credentials, needs, hints: trusted.hints };
}

function clientCredentials(reader: ConfigReader): BehaviorSettings {
  const needs: Needs = [];
  const [service, user, windows] = ["serviceCertificate", "userName", "windows"].map((name) => reader.child(name)) as [
    ConfigReader,
    ConfigReader,
    ConfigReader,
  ];
  const known = service.child("defaultCertificate");
  const serviceCert = known.file("certFile");
  fromStore(known, serviceCert, ["serviceCert"], "certFile", needs);
  if (service.differs("scopedCertificates"))
    service.warn("Give each endpoint a behavior with its own <defaultCertificate>.", "scopedCertificates");
  if (service.differs("sslCertificateAuthentication"))
    service.warn(
      "Use <authentication>, which applies to both TLS and message security.",
      "sslCertificateAuthentication",
    );
  if (reader.differs("issuedToken"))
    reader.warn("Pass credentials.issuedToken, for example the result of tokenService().", "issuedToken");
  if (windows.differs("allowedImpersonationLevel"))
    windows.warn("Credentials are never delegated.", "allowedImpersonationLevel");
  reader.ignore("supportInteractive", "httpDigest");
  const own = ownCertificate(reader.child("clientCertificate"), needs);
  const trusted = trust(service.child("authentication"), "client", needs);
  const credentials = definedOnly({
    ...own,
    ...trusted.credentials,
    serviceCert,
    username: user.text("userName"),
    password: user.text("password"),
    domain: user.text("domain"),
    token: reader.child("bearer").text("token"),
    keytab: windows.path("keytabFile"),
  });
  return {
    credentials,
    needs,
    hints: { ...trusted.hints, ...(windows.flag("allowNtlm") === false && { allowNtlm: false }) },
  };
}

export const sections: ConfigSections = {
  behaviors: {
    serviceCredentials: {
      shape: {
        serviceCertificate: OWN,
        userName: { userName: "", password: "" },
        clientCertificate: { authentication: AUTHENTICATION, certificate: STORED_CERTIFICATE },
        userNameAuthentication: {
          userNamePasswordValidationMode: ["Windows", "MembershipProvider", "Custom"],
          customUserNamePasswordValidatorType: "",
          membershipProviderName: "",
          includeWindowsGroups: true,
          cacheLogonTokens: false,
          maxCachedLogonTokens: 128,
          cachedLogonTokenLifetime: "00:15:00",
        },
        windowsAuthentication: {
          keytabFile: "",
          winbind: false,
          includeWindowsGroups: true,
          allowAnonymousLogons: false,
        },
        issuedTokenAuthentication: {
          knownCertificates: { add: [OTHERS] },
          allowedAudienceUris: OPEN,
          audienceUriMode: ["Always", "Never", "BearerKeyOnly"],
          certificateValidationMode: MODES,
          customCertificateValidatorType: "",
          revocationMode: ["Online", "Offline", "NoCheck"],
          trustedStoreLocation: "",
          allowUntrustedRsaIssuers: false,
          samlSerializerType: "",
        },
        secureConversationAuthentication: { securityStateEncoderType: "" },
        peer: OPEN,
        type: "",
        useIdentityConfiguration: false,
        identityConfiguration: "",
      },
      vital: true,
      read: serviceCredentials,
    },
    clientCredentials: {
      shape: {
        userName: { userName: "", password: "", domain: "" },
        bearer: { token: "" },
        clientCertificate: OWN,
        serviceCertificate: {
          authentication: AUTHENTICATION,
          sslCertificateAuthentication: AUTHENTICATION,
          defaultCertificate: OTHERS,
          scopedCertificates: OPEN,
        },
        windows: {
          allowNtlm: true,
          keytabFile: "",
          allowedImpersonationLevel: ["Identification", "None", "Anonymous", "Impersonation", "Delegation"],
        },
        httpDigest: OPEN,
        issuedToken: OPEN,
        peer: OPEN,
        supportInteractive: true,
        type: "",
        useIdentityConfiguration: false,
      },
      vital: true,
      read: clientCredentials,
    },
  },
};
