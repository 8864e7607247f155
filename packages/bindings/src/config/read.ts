import { definedOnly, type EncoderElement, type ProtocolElement } from "@indigojs/core";
import type { ConfigContext, ConfigReader } from "@indigojs/core/plugins";
import type { TransportSecurity } from "@indigojs/core/security";
import type { PresetOptions, PresetSecurity, ReliableOption, TransactionsOption } from "../preset.ts";

/** The transport's configuration section: `"http"`, or the name of a framed transport. */
export type CarrierName = "http" | "tcpTransport" | "namedPipeTransport" | "unixDomainSocketTransport";

type Security = (TransportSecurity | ProtocolElement)[];

async function httpSecurity(mode: string, transport: ConfigReader, context: ConfigContext): Promise<Security> {
  const credential = transport.choice("clientCredentialType");
  if (credential === "InheritedFromHost") {
    transport.refuse(
      "There is no IIS to inherit the authentication scheme from. Set the scheme explicitly.",
      "clientCredentialType",
    );
    return [];
  }
  if (credential === "Certificate" && mode !== "Transport")
    transport.refuse('A client certificate needs mode="Transport".', "clientCredentialType");
  if (credential === "Certificate") transport.ignore("realm");
  return [
    ...(credential === "Certificate" ? [] : await context.read<Security>("httpClientCredential", transport)),
    ...(mode === "Transport" ? [await context.read<TransportSecurity>("sslStreamSecurity", transport)] : []),
  ];
}

async function tcpSecurity(transport: ConfigReader, context: ConfigContext): Promise<Security> {
  const credential = transport.choice("clientCredentialType");
  if (credential === "PosixIdentity" || credential === "Default")
    return [await context.read<TransportSecurity>("unixPosixIdentity")];
  const windows = credential === "Windows";
  transport.ignore(windows ? "sslProtocols" : "protectionLevel");
  return [await context.read<TransportSecurity>(windows ? "windowsStreamSecurity" : "sslStreamSecurity", transport)];
}

/** As in WCF, the mode decides which of `<transport>` and `<message>` counts. */
async function securityIn(
  security: ConfigReader,
  carrier: CarrierName,
  context: ConfigContext,
): Promise<PresetSecurity> {
  const mode = security.choice("mode") ?? "None";
  const [transport, message] = [security.child("transport"), security.child("message")];
  let values: Security = [];
  if (mode === "Message") values = [await context.read<ProtocolElement>("messageSecurity", message)];
  else if (mode === "TransportWithMessageCredential") {
    const sslProtocols = transport.text("sslProtocols");
    values = [
      await context.read<ProtocolElement>("messageCredential", message),
      await context.read<TransportSecurity>("sslStreamSecurity", { sslProtocols }),
    ];
  } else if (mode !== "None")
    values = await (carrier === "http" ? httpSecurity(mode, transport, context) : tcpSecurity(transport, context));
  if (!mode.includes("Message")) security.ignore("message");
  if (mode === "None" || mode.includes("Message")) {
    // WCF gives the transport this policy whatever the mode.
    const policy = transport.child("extendedProtectionPolicy");
    if (policy.text("policyEnforcement") === "Always")
      policy.refuse(
        "Extended protection applies only to Windows authentication in the transport.",
        "policyEnforcement",
      );
    security.ignore("transport");
  }
  return values.length > 0 ? values : "none";
}

/** As in WCF, only the modes with the transport's own authentication log in to a proxy. */
async function proxyIn(security: ConfigReader, context: ConfigContext): Promise<object | false> {
  const mode = security.choice("mode");
  return (
    (mode === "Transport" || mode === "TransportCredentialOnly") &&
    context.read<object>("proxyCredential", security.child("transport"))
  );
}

export function timeoutsIn(reader: ConfigReader): PresetOptions {
  reader.ignore("name");
  return definedOnly({
    openTimeoutMs: reader.duration("openTimeout"),
    closeTimeoutMs: reader.duration("closeTimeout"),
    sendTimeoutMs: reader.duration("sendTimeout"),
    idleTimeoutMs: reader.duration("receiveTimeout"),
  });
}

/**
 * Reads a preset's options from its WCF binding element in a configuration file. Each plug-in reads its own settings.
 */
export async function presetOptions(
  reader: ConfigReader,
  context: ConfigContext,
  carrier: CarrierName,
  alwaysReliable = false,
): Promise<PresetOptions & ReliableOption & TransactionsOption & { readonly security: PresetSecurity }> {
  const flows = reader.flag("transactionFlow");
  if (!flows) reader.ignore("transactionProtocol");
  // Only net.tcp names its protocol. The HTTP bindings of 2007 have version 1.1, as they have of reliable messaging.
  const modern = reader.child("reliableSession").choice("reliableMessagingVersion") === "WSReliableMessaging11";
  const protocol = carrier === "http" && modern ? { transactionProtocol: "WSAtomicTransaction11" } : reader;
  const session = reader.child("reliableSession");
  const reliable = alwaysReliable || session.flag("enabled") === true;
  // A store is asked for on purpose, so one that has no session to serve is reported.
  if (!reliable) session.ignore("ordered", "inactivityTimeout", "reliableMessagingVersion");
  const encoding = reader.choice("messageEncoding")?.toLowerCase();
  if (encoding === "binary") reader.ignore("textEncoding");
  return definedOnly({
    ...timeoutsIn(reader),
    ...(carrier === "http"
      ? await context.read<object>("httpOptions", reader)
      : (await context.read(carrier, reader)).options),
    ...(carrier === "http" && (await proxyIn(reader.child("security"), context))),
    encoder: await context.read<EncoderElement>(`${encoding}MessageEncoding`, reader),
    reliable: reliable ? await context.read<ProtocolElement>("reliableSession", session) : undefined,
    transactions: flows ? await context.read<ProtocolElement>("transactionFlow", protocol) : undefined,
    security: await securityIn(reader.child("security"), carrier, context),
  });
}
