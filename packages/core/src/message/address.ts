import { XmlElement, XmlName, type XmlReader, type XmlWriter } from "@indigojs/xml";
import { defineOptions, type OptionRule, option, refuseBlanks } from "../element/options.ts";
import { ConfigurationError, ProtocolError } from "../errors.ts";
import { ADDRESSING_NAMESPACES, type AddressingVersion } from "./version.ts";

const ANONYMOUS = `${ADDRESSING_NAMESPACES["1.0"]}/anonymous`;
const ANONYMOUS_2004 = `${ADDRESSING_NAMESPACES["2004/08"]}/role/anonymous`;
const NONE = `${ADDRESSING_NAMESPACES["1.0"]}/none`;

function namesFor(version: AddressingVersion): { address: XmlName; parameters: XmlName } {
  const namespace = ADDRESSING_NAMESPACES[version];
  return { address: new XmlName("Address", namespace), parameters: new XmlName("ReferenceParameters", namespace) };
}

const NAMES = { "1.0": namesFor("1.0"), "2004/08": namesFor("2004/08"), none: namesFor("1.0") };

/** The identity that a client expects a service to have. Security elements verify it. */
export type EndpointIdentity =
  | { readonly dns: string }
  | { readonly spn: string }
  | { readonly upn: string }
  /** The service's certificate in base64, as its WSDL gives it. */
  | { readonly certificate: string };

/** The parts of an endpoint address other than its URI. */
export interface EndpointAddressInit {
  readonly referenceParameters?: readonly XmlElement[] | undefined;
  readonly identity?: EndpointIdentity | undefined;
}

const IDENTITY = defineOptions<Record<"dns" | "spn" | "upn" | "certificate", string>>({
  dns: option.text,
  spn: option.text,
  upn: option.text,
  certificate: option.text,
});

/** The rule for an option that holds an {@link EndpointIdentity}. */
export const endpointIdentity: OptionRule = (identity, path, owner) => {
  IDENTITY(identity, path, owner);
  if (Object.values(identity as object).every((each) => each === undefined))
    refuseBlanks(identity as object, path, owner);
};

const INIT = defineOptions<EndpointAddressInit>({ referenceParameters: option.any, identity: option.any });

/** A WS-Addressing endpoint reference: a URI, and the headers that every message to it must carry. */
export class EndpointAddress {
  /** The anonymous address, which means the other end of the current connection. */
  static readonly anonymous: EndpointAddress = new EndpointAddress(ANONYMOUS);
  /** Messages to this address are dropped. */
  static readonly none: EndpointAddress = new EndpointAddress(NONE);

  readonly uri: string;
  readonly referenceParameters: readonly XmlElement[];
  readonly identity: EndpointIdentity | undefined;

  constructor(uri: string | URL, init: EndpointAddressInit = {}) {
    INIT.checkSpelling("An endpoint address", init);
    if (init.identity) endpointIdentity(init.identity, "identity", "An endpoint address");
    this.uri = uri === ANONYMOUS_2004 ? ANONYMOUS : `${uri}`;
    this.referenceParameters = init.referenceParameters ?? [];
    this.identity = init.identity;
  }

  static from(address: EndpointAddress | string | URL): EndpointAddress {
    return address instanceof EndpointAddress ? address : new EndpointAddress(address);
  }

  /** Reads an endpoint reference in either version of WS-Addressing. The reader must be at its start tag. */
  static read(reader: XmlReader): EndpointAddress {
    const { localName } = reader;
    let uri: string | undefined;
    const referenceParameters: XmlElement[] = [];
    reader.next();
    while (reader.moveToElement()) {
      if (reader.localName === "Address") uri = reader.readText().trim();
      else if (reader.localName === "ReferenceParameters" || reader.localName === "ReferenceProperties") {
        for (const parameter of XmlElement.read(reader).elements()) referenceParameters.push(parameter);
      } else reader.skip();
    }
    reader.next();
    if (uri === undefined) throw new ProtocolError(`The endpoint reference <${localName}> has no <Address>.`);
    if (uri === ANONYMOUS && referenceParameters.length === 0) return EndpointAddress.anonymous;
    return new EndpointAddress(uri, { referenceParameters });
  }

  get isAnonymous(): boolean {
    return this.uri === ANONYMOUS;
  }

  get isNone(): boolean {
    return this.uri === NONE;
  }

  /** Writes its content into an element that the caller has started. */
  writeContent(writer: XmlWriter, version: AddressingVersion): void {
    const names = NAMES[version];
    writer.startElement(names.address);
    writer.lexical("symbol", this.isAnonymous ? anonymousUri(version) : this.uri);
    writer.endElement();
    if (this.referenceParameters.length === 0) return;
    writer.startElement(names.parameters);
    for (const parameter of this.referenceParameters) parameter.write(writer);
    writer.endElement();
  }

  toString(): string {
    return this.uri;
  }
}

/** The URI that means "anonymous" in a version of WS-Addressing. */
export function anonymousUri(version: AddressingVersion): string {
  return version === "2004/08" ? ANONYMOUS_2004 : ANONYMOUS;
}

/** Parses a transport address, and checks its scheme when some are given. */
export function parseAddress(address: string | URL, schemes?: readonly string[]): URL {
  if (!URL.canParse(`${address}`)) {
    const example = `${schemes?.[0] ?? "http"}://host:port/path`;
    throw new ConfigurationError(`"${address}" is not an absolute address. Write it as ${example}.`);
  }
  const url = new URL(address);
  if (url.password !== "" && /^(?:https?|wss?|\w+\.tcp):$/.test(url.protocol)) {
    // It would be sent in To and shown in messages, and would authenticate nothing.
    throw new ConfigurationError(
      `The address of ${url.host} holds a password. Take it out, and pass credentials: { username, password } with a binding whose security uses them.`,
    );
  }
  if (schemes && !schemes.includes(url.protocol.slice(0, -1))) {
    url.password = "";
    const wanted = schemes.map((scheme) => `${scheme}://`).join(" or ");
    throw new ConfigurationError(
      `The address ${url.href} does not suit this binding, whose transport takes ${wanted}.`,
    );
  }
  return url;
}

/** Normalizes a path as WCF does for comparison: unescaped, in lower case, and without a trailing slash. */
export function normalizePath(path: string): string {
  let plain = path;
  try {
    if (path.includes("%")) plain = decodeURIComponent(path);
  } catch {
    // A stray percent sign stands for itself.
  }
  return (plain.endsWith("/") ? plain.slice(0, -1) : plain).toLowerCase();
}

/** A URL's host in the form that sockets take, without the brackets of an IPv6 address. */
export function socketHost(url: URL): string {
  return url.hostname.replace(/^\[(.*)\]$/, "$1");
}
