import { X509Certificate } from "node:crypto";
import { type Binding, type Credentials, type EndpointIdentity, parseAddress, toError } from "@indigojs/core";
import { messageProtection } from "@indigojs/core/security";
import { XmlElement } from "@indigojs/xml";
import type { BehaviorSet, Behaviors } from "./behaviors.ts";
import { type Bindings, type Built, schemeOf, transportSecurityOf } from "./bindings.ts";
import { reportUnknown } from "./file/nearest.ts";
import { type ConfigNode, obstaclesIn } from "./file/node.ts";
import type { Reader } from "./file/reader.ts";
import { LACKING_KINDS } from "./lacking.ts";
import { rebound, WEB_KINDS } from "./web.ts";

export const MEX_CONTRACT = "IMetadataExchange";

/** An `<endpoint>`, with all that it names looked up. */
export interface Endpoint {
  readonly side: "service" | "client";
  readonly node: ConfigNode;
  readonly name: string | undefined;
  /** As written, so perhaps relative. */
  readonly address: string;
  readonly contract: string | undefined;
  readonly binding: Binding | undefined;
  readonly behavior: BehaviorSet;
  /** Why it cannot be used. More are added as its service is read. */
  readonly obstacles: string[];
  readonly listenAddress?: string | undefined;
  readonly publicAddress?: string | undefined;
  readonly identity?: EndpointIdentity | undefined;
  readonly credentials?: Credentials | undefined;
  readonly headers?: readonly XmlElement[] | undefined;
}

/** What endpoints are read with. */
export interface Parts {
  readonly model: Reader;
  readonly bindings: Bindings;
  readonly behaviors: Behaviors;
}

export function schemeIn(address: string): string | undefined {
  return /^([a-z][a-z0-9+.-]+):/i.exec(address)?.[1]?.toLowerCase();
}

/** The last part of a .NET type's name, without its assembly and its type arguments. */
export function shortName(type: string): string {
  return (
    type
      .replace(/[`,[].*/s, "")
      .split(/[.+]/)
      .at(-1)
      ?.trim() ?? ""
  );
}

/** WCF's wildcards for every interface, as sockets spell them. */
export function listenable(address: string): string {
  return address.replace(/^([\w.]+:\/\/)[*+](?=[:/]|$)/, "$10.0.0.0");
}

/** An address made absolute, when there is a base for its binding's scheme. */
export function resolveAddress(address: string, binding: Binding, bases: readonly string[]): string | undefined {
  if (schemeIn(address)) return listenable(address);
  const base = bases.find((each) => schemeIn(each)?.replace("soap.", "net.") === schemeOf(binding));
  const path = address.replaceAll("\\", "/").replace(/^\/+/, "");
  return base && listenable(path === "" ? base : `${base.replace(/\/$/, "")}/${path}`);
}

export function checkAddress(reader: Reader, name: string, address: string, binding: Binding | undefined): void {
  if (binding === undefined || schemeIn(address) === undefined) return;
  try {
    parseAddress(listenable(address), binding.transport.schemes);
  } catch (thrown) {
    reader.refuse(toError(thrown).message, name);
  }
}

function treeOf(node: ConfigNode): XmlElement {
  const attributes = Object.fromEntries([...node.attributes].map(([name, { raw }]) => [name, raw]));
  return new XmlElement(node.name, node.namespace, {
    attributes,
    children: node.children.length > 0 ? node.children.map(treeOf) : [node.text],
  });
}

function namedIdentityIn(reader: Reader, isHttps: boolean): EndpointIdentity | undefined {
  const [dns, spn, upn] = ["dns", "servicePrincipalName", "userPrincipalName"].map((name) =>
    reader.child(name).text("value"),
  );
  // WCF takes the name for https from the address alone, and its templates leave localhost here.
  return dns && !isHttps ? { dns } : spn ? { spn } : upn ? { upn } : undefined;
}

function identityIn(reader: Reader, address: string, binding: Binding): Pick<Endpoint, "identity" | "credentials"> {
  const named = namedIdentityIn(reader, schemeIn(address) === "https");
  for (const name of ["rsa", "certificateReference"])
    if (reader.differs(name))
      reader.refuse("Give the identity as <dns>, or as <certificate> with an encodedValue.", name);
  const encoded = reader.child("certificate").text("encodedValue");
  if (encoded === undefined) return { identity: named };
  const certificate = certificateIn(Buffer.from(encoded, "base64"));
  if (certificate === undefined) return reader.refuse("Its encodedValue is not a certificate.", "certificate") ?? {};
  // Where messages are encrypted, it is theirs, and TLS may have another.
  if (!binding.get(messageProtection)?.signs && transportSecurityOf(binding).some(({ http }) => http?.tls))
    return { identity: { certificate: certificate.raw.toString("base64") } };
  const name =
    /DNS:([^,\s]+)/.exec(certificate.subjectAltName ?? "")?.[1] ?? /^CN=(.*)$/m.exec(certificate.subject)?.[1];
  return {
    credentials: { serviceCert: certificate.toString() },
    identity: name && schemeIn(address) !== "https" ? { dns: name } : undefined,
  };
}

/** svcutil writes a serialized store of Windows, in which the certificate lies among its properties. */
function certificateIn(bytes: Buffer): X509Certificate | undefined {
  for (let at = bytes.indexOf("3082", 0, "hex"); at >= 0; at = bytes.indexOf("3082", at + 1, "hex")) {
    try {
      return new X509Certificate(bytes.subarray(at));
    } catch {
      // These bytes begin something else.
    }
  }
  return undefined;
}

function checkKind(reader: Reader, kind: string, { model }: Parts): void {
  const declared = model
    .child("extensions")
    .child("endpointExtensions")
    .list("add")
    .find((add) => add.text("name") === kind);
  const why = declared
    ? `It is the .NET extension ${declared.text("type")?.split(",")[0]}.`
    : Object.hasOwn(LACKING_KINDS, kind) && LACKING_KINDS[kind];
  if (why) reader.refuse(why, "kind");
  else
    reportUnknown(
      reader.node,
      `There is no kind of endpoint named ${kind}.`,
      kind,
      ["mexEndpoint", ...WEB_KINDS, ...Object.keys(LACKING_KINDS)],
      reader.node.attributes.get("kind"),
    );
}

function serviceSide(reader: Reader, binding: Binding | undefined, secured: boolean): Partial<Endpoint> {
  if (reader.child("headers").node.children.length > 0)
    reader.refuse("A service endpoint cannot require address headers.", "headers");
  if (reader.differs("listenUriMode")) reader.refuse("For a free port, give the listenUri port 0.", "listenUriMode");
  const identity = reader.child("identity");
  const trivial = identity.node.children.every((child) => child.raw("value") === "localhost");
  const named = secured && !trivial ? namedIdentityIn(identity, false) : undefined;
  if (secured && !trivial && !named)
    reader.warn("Metadata publishes only the host's own certificate, and only if messages are signed.", "identity");
  reader.ignore("identity", "isSystemEndpoint");
  const [listenAddress, publicAddress] = ["listenUri", "publicAddress"].map((name) => reader.text(name));
  checkAddress(reader, "listenUri", listenAddress ?? "", binding);
  return { listenAddress, publicAddress, identity: named };
}

function clientSide(
  reader: Reader,
  binding: Binding | undefined,
  secured: boolean,
  address: string,
): Partial<Endpoint> {
  const headers = reader.child("headers").node.children.map(treeOf);
  if (binding && secured) return { headers, ...identityIn(reader.child("identity"), address, binding) };
  reader.ignore("identity");
  return { headers };
}

export async function readEndpoint(reader: Reader, side: Endpoint["side"], parts: Parts): Promise<Endpoint> {
  const { bindings, behaviors } = parts;
  const [name, address = "", kind] = ["name", "address", "kind"].map((each) => reader.text(each));
  const isMex = kind === "mexEndpoint";
  const contract = reader.text("contract") ?? (isMex ? MEX_CONTRACT : undefined);
  const behavior = behaviors.namedBy(reader, "endpointBehaviors");
  reader.ignore("endpointConfiguration");
  let built: Built | undefined;
  if (WEB_KINDS.some((each) => each === kind)) {
    reader.ignore("binding");
    if (reader.text("bindingConfiguration"))
      reader.refuse("Move its settings to a <standardEndpoint>.", "bindingConfiguration");
    built = await bindings.ofKind(kind as string, reader.text("endpointConfiguration") ?? "", reader.node);
  } else if (kind && !isMex) {
    checkKind(reader, kind, parts);
    reader.ignore("binding", "bindingConfiguration");
  } else {
    // With no binding, the protocol mapping has one for the address.
    if (!isMex && !reader.node.attributes.has("binding") && !reader.text("bindingConfiguration"))
      built = await bindings.forScheme(schemeIn(address) ?? "", behavior.hints);
    built ??= await bindings.namedBy(reader, behavior.hints, isMex ? "mexHttpBinding" : "");
    if (contract === undefined) reader.refuse("It names no contract.");
  }
  const binding = built?.binding && rebound(built.binding, behavior.hints);
  const secured =
    binding !== undefined && (transportSecurityOf(binding).length > 0 || binding.get(messageProtection) !== undefined);
  const more =
    side === "service" ? serviceSide(reader, binding, secured) : clientSide(reader, binding, secured, address);
  const { via } = behavior.options as { via?: string };
  if (side === "client" && !via && schemeIn(address) === "urn")
    reader.warn("It is only a logical name, so pass the option via in code.", "address");
  else if (!more.listenAddress && !via) checkAddress(reader, "address", address, binding);
  const obstacles = [...obstaclesIn(reader.node), ...(built?.obstacles ?? []), ...behavior.obstacles];
  return { side, node: reader.node, name, address, contract, binding, behavior, obstacles, ...more };
}
