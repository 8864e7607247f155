import {
  ConfigurationError,
  definedOnly,
  type PolicyImporter,
  type PresetDefaults,
  Properties,
  type ProtocolElement,
} from "@indigojs/core";
import { dialogs } from "@indigojs/core/dialogs";
import { messageProtection } from "@indigojs/core/security";
import { SecurityFactory } from "./client/factory.ts";
import { ClientStack } from "./client/stack.ts";
import { keyPairOf } from "./crypto/certificates.ts";
import { checkListedLevels, listedLevel } from "./listed-levels.ts";
import type {
  ClientCredential,
  MessageCredentialOptions,
  MessageSecurityOptions,
  WsSecurityOptions,
} from "./options.ts";
import { exportMessagePolicy, exportPolicy } from "./policy/export.ts";
import { importPolicy } from "./policy/import.ts";
import { SecurityListener } from "./service/listener.ts";
import { defaultsFor, settingsOf } from "./settings.ts";
import { checkBelow, shapesOver } from "./stack.ts";

const WS_HTTP: PresetDefaults = { standards: "2005", basicSecurity: false };

/** Leaves out each option that would be the same anyway, so that equal elements have equal options. */
function shortest(options: WsSecurityOptions, implied: Partial<WsSecurityOptions>): Partial<WsSecurityOptions> {
  const defaults: Record<string, unknown> = { ...defaultsFor(options), ...implied };
  const isImplied = ([name, value]: [string, unknown]) => JSON.stringify(value) === JSON.stringify(defaults[name]);
  const all = { ...defaultsFor(options), ...definedOnly(options) };
  return Object.fromEntries(Object.entries(all).filter((entry) => !isImplied(entry)));
}

function build(name: string, options: WsSecurityOptions, shown: object, first?: ClientCredential): ProtocolElement {
  const owner = `${name}()`;
  const settings = settingsOf(owner, options);
  const signs = settings.protection !== "transport";
  const capabilities = new Properties().set(messageProtection, {
    signs,
    standards: settings.trust === "1.3" ? "oasis" : "2005",
    levelOf: (action, kind) => listedLevel(settings, action, kind) ?? settings.protectionLevel,
    identityOf(credentials, named) {
      const pair = signs && settings.client !== "windows" ? keyPairOf(credentials) : undefined;
      // Without a negotiation, clients learn the certificate in no other way.
      if (!pair || (settings.negotiator && named)) return named;
      return { certificate: pair.certificate.raw.toString("base64") };
    },
  });
  return {
    kind: "protocol",
    get: (key) => capabilities.get(key),
    name,
    module: "@indigojs/security",
    options: first ? { client: first, ...shown } : shown,
    arguments: first && [first, ...(Object.keys(shown).length > 0 ? [shown] : [])],
    // The body is left alone only where the transport protects it, and a conversation needs whole messages of its own.
    streams: settings.protection === "transport" && !settings.conversation,
    shapes: (inner) => shapesOver(settings, inner),
    buildChannelFactory(shape, context) {
      checkBelow(this, context);
      checkListedLevels(owner, settings, context.parameters);
      return new SecurityFactory(new ClientStack(owner, shape, settings, context));
    },
    buildChannelListener(shape, uri, context) {
      checkBelow(this, context);
      checkListedLevels(owner, settings, context.parameters);
      return new SecurityListener(owner, shape, uri, settings, context);
    },

    exportPolicy: (context) => exportPolicy(settings, context),
    exportMessagePolicy: (message, context) => exportMessagePolicy(settings, message, context),
  };
}

type Mode = "messageCredential" | "messageSecurity";

/** The options that WCF's bindings have in each of their two modes. */
function optionsIn(
  mode: Mode,
  preset: PresetDefaults,
  client: ClientCredential,
  given: MessageSecurityOptions,
): WsSecurityOptions {
  const basic = preset.basicSecurity;
  const old = (given.version ?? (basic ? "1.0" : "1.1")) === "1.0";
  const signs = mode === "messageSecurity";
  const protection = !signs
    ? "transport"
    : (given.protection ?? (old && client === "certificate" ? "asymmetric" : "symmetric"));
  return {
    protection,
    secureConversation: !basic,
    negotiate: client === "windows" || (protection === "symmetric" && !basic),
    version: old && !(basic && protection === "symmetric" && !given.version) ? "1.0" : "1.1",
    ...(basic && { layout: "lax" }),
    ...(preset.standards === "oasis" && { trust: "1.3" }),
    ...definedOnly(given),
    client,
  };
}

/** All the options of an element, from its name and the few that it shows. */
export function spelledOut(name: string, shown: Partial<WsSecurityOptions>): WsSecurityOptions {
  if (name === "wsSecurity") return shown as WsSecurityOptions;
  return optionsIn(name as Mode, WS_HTTP, shown.client as ClientCredential, shown as MessageSecurityOptions);
}

function inMode(
  mode: Mode,
  client: ClientCredential,
  given: MessageSecurityOptions,
  preset = WS_HTTP,
): ProtocolElement {
  if (client === undefined || typeof client === "object")
    throw new ConfigurationError(
      `${mode}() needs the kind of the client's credential first, such as ${mode}("username").`,
    );
  if (
    "client" in given ||
    (mode === "messageCredential" ? "protection" in given : (given.protection as string) === "transport")
  )
    throw new ConfigurationError(
      `${mode}() has no such option client or protection. For any combination, use wsSecurity().`,
    );
  // A conversation over a transport needs the timestamp, so to turn that off is to ask for none.
  const untimed = mode === "messageCredential" && given.timestamp === false && { secureConversation: false };
  const options = optionsIn(mode, preset, client, { ...untimed, ...definedOnly(given) });
  const { protection, version } = options;
  const usual = optionsIn(mode, WS_HTTP, client, {
    version,
    protection: protection === "transport" ? undefined : protection,
  });
  const implied = {
    ...usual,
    version: "1.1",
    protection: optionsIn(mode, WS_HTTP, client, { version }).protection,
  } as const;
  const element = build(mode, options, shortest(options, implied), client);
  element.withDefaults = (defaults) => inMode(mode, client, given, defaults);
  return element;
}

/**
 * Returns security that sends credentials in each message and relies on the transport to protect them, like WCF's
 * `TransportWithMessageCredential` mode.
 *
 * @example
 * ```ts
 * wsHttp({ security: [messageCredential("username"), tls()] });
 * ```
 */
export function messageCredential(client: ClientCredential, options: MessageCredentialOptions = {}): ProtocolElement {
  return inMode("messageCredential", client, options);
}

/**
 * Returns security that signs and encrypts each message, like WCF's `Message` mode.
 *
 * @example
 * ```ts
 * wsHttp({ security: messageSecurity("certificate") });
 * basicHttp({ security: messageSecurity("certificate", { protectionLevel: "sign" }) });
 * ```
 */
export function messageSecurity(client: ClientCredential, options: MessageSecurityOptions = {}): ProtocolElement {
  return inMode("messageSecurity", client, options);
}

/**
 * Returns a WS-Security element that takes no defaults from a preset, like `<security>` in WCF's custom bindings.
 *
 * @example
 * ```ts
 * customBinding(wsSecurity({ protection: "asymmetric", algorithmSuite: "Basic256Sha256" }), textEncoder(), httpTransport());
 * ```
 */
export function wsSecurity(options: WsSecurityOptions): ProtocolElement {
  return build("wsSecurity", { ...options, protection: options?.protection }, options);
}

/** Recognises WS-SecurityPolicy. A copy of a signed message would not verify, so it lies below a reliable session. */
export const policyImporters: readonly PolicyImporter[] = [
  {
    kind: "protocol",
    below: [dialogs],
    import(context) {
      const found = importPolicy(context);
      if (found === undefined) return undefined;
      const { client = "none", protection, ...given } = found;
      const mode = protection === "transport" ? "messageCredential" : "messageSecurity";
      const element = inMode(mode, client, protection === "transport" ? given : { ...given, protection });
      // It is made again as generated code would make it, so that a preset is chosen only if it gives the same.
      return inMode(mode, client, element.arguments?.[1] ?? {});
    },
  },
];
