import { X509Certificate } from "node:crypto";
import {
  type BuildContext,
  type CallOptions,
  type ChannelFactory,
  CommunicationError,
  type CommunicationObject,
  ConfigurationError,
  type DuplexChannel,
  EndpointAddress,
  type Message,
  type RequestChannel,
  type Shape,
  socketHost,
} from "@indigojs/core";
import { type DirectLine, directLine, type TokenNegotiator } from "@indigojs/core/security";
import { ticketMaker } from "@indigojs/spnego";
import { certificatesIn, isAmong } from "@indigojs/trust";
import { checkUsable, type KeyPair, keyPairOf, nameOf, namesHost } from "../crypto/certificates.ts";
import { TrustStore } from "../crypto/trust-store.ts";
import { refused } from "../errors.ts";
import { ReplayCache } from "../message/freshness.ts";
import { Levels } from "../message/levels.ts";
import type { Settings } from "../settings.ts";
import { innerShapeFor } from "../stack.ts";

/** Whom a channel talks to. */
export interface Target {
  readonly to: EndpointAddress;
  readonly via: string;
}

/** A channel for the requests of one exchange. */
interface Line {
  /** Addresses a request. */
  address(message: Message): Message;
  /** Returns the reply as it came. */
  ask(message: Message): Promise<Message>;
}

/** Gives a message what the layers below would add to it, since that must be there to be signed. */
export function address(message: Message, { to }: Target, inner: CommunicationObject): Message {
  const { headers } = message;
  const { localAddress } = inner as DuplexChannel;
  if (headers.to === undefined) headers.addressTo(to);
  if (localAddress && (headers.replyTo?.isAnonymous ?? true)) headers.replyTo = localAddress;
  return message;
}

/** What the channels of one factory share. */
export class ClientStack {
  readonly owner: string;
  readonly settings: Settings;
  readonly context: BuildContext;
  readonly shape: Shape;
  readonly innerShape: Shape;
  readonly inner: ChannelFactory<CommunicationObject>;
  readonly own: KeyPair | undefined;
  readonly replays: ReplayCache;
  readonly levels: Levels;
  readonly beginNegotiation: ReturnType<TokenNegotiator["client"]> | undefined;
  readonly #pinned: readonly X509Certificate[];
  readonly makeTicket: ReturnType<typeof ticketMaker> | undefined;
  readonly #trusted: TrustStore | undefined;

  constructor(owner: string, shape: Shape, settings: Settings, context: BuildContext) {
    const { credentials } = context;
    const { client, protection, negotiator } = settings;
    const need = (given: unknown, what: string): void => {
      if (!given) throw new ConfigurationError(`A client with ${owner} for "${client}" needs credentials: ${what}.`);
    };
    const signs = protection === "asymmetric" || (client === "certificate" && !negotiator);
    this.own = signs ? keyPairOf(credentials) : undefined;
    if (signs) need(this.own, "{ cert, key } or { pfx }");
    if (client === "username")
      need(credentials.username && typeof credentials.password === "string", "{ username, password }");
    if (client === "issued-token") need(credentials.issuedToken, "{ issuedToken: tokenService(…) }");
    this.owner = owner;
    this.shape = shape;
    this.settings = settings;
    this.context = context;
    this.replays = new ReplayCache(settings.maxCachedNonces);
    this.beginNegotiation = negotiator?.client(credentials, {
      mutual: client === "certificate" || client === "windows",
      hidden: protection === "transport",
    });
    this.makeTicket = settings.kerberos ? ticketMaker(credentials) : undefined;
    this.#pinned = certificatesIn(credentials.serviceCert, "credentials.serviceCert");
    this.#trusted = settings.wrapsKeys ? new TrustStore(credentials, "server") : undefined;
    this.innerShape = innerShapeFor(shape, settings, context);
    this.levels = new Levels(this.innerShape, context.messageVersion);
    this.inner = context.buildInnerFactory(this.innerShape);
  }

  /** The certificates that the service may name. The first is the one to encrypt for. */
  serviceCertificates({ to: { identity } }: Target): readonly X509Certificate[] {
    if (this.#pinned.length > 0 || !identity || !("certificate" in identity)) return this.#pinned;
    try {
      return [new X509Certificate(Buffer.from(identity.certificate, "base64"))];
    } catch (cause) {
      throw new ConfigurationError("The certificate of the endpoint's identity is not one in base64.", { cause });
    }
  }

  /** Throws unless a certificate is one that the credentials name, or comes from `ca` and has the service's name. */
  checkService(certificate: X509Certificate, { to, via }: Target): void {
    const remedy = "Pass the service's certificate as credentials: { serviceCert }";
    const pinned = isAmong(certificate, this.#pinned);
    if (pinned) checkUsable(certificate);
    else if (this.#pinned.length > 0) throw refused(`it is signed by ${nameOf(certificate)}, and not by serviceCert`);
    else if (!this.#trusted?.certificates.length)
      throw refused(`nothing vouches for ${nameOf(certificate)}. ${remedy}`);
    else this.#trusted.check(certificate);
    const dns = to.identity && "dns" in to.identity ? to.identity.dns : undefined;
    if (dns === undefined && (pinned || this.#trusted?.holds(certificate))) return;
    const name = dns ?? socketHost(new URL(URL.canParse(to.uri) && new URL(to.uri).host ? to.uri : via));
    if (!namesHost(certificate, name))
      throw refused(
        `the certificate ${nameOf(certificate)} is not for ${name}. ${remedy}, or its name as identity: { dns }`,
      );
  }

  /** Runs an exchange on a channel of its own. WCF tells a connection's purpose by its first message. */
  overLine<T>(target: Target, options: CallOptions, work: (line: Line) => Promise<T>): Promise<T> {
    return this.#over({ shape: this.innerShape, factory: this.inner }, target, options, work);
  }

  /** The same past any layer that makes messages one-way, which is how WCF negotiates. */
  overDirectLine<T>(target: Target, options: CallOptions, work: (line: Line) => Promise<T>): Promise<T> {
    const line = this.inner.get(directLine);
    return line ? this.#over(line, target, options, work) : this.overLine(target, options, work);
  }

  async #over<T>(
    { shape, factory }: DirectLine,
    target: Target,
    options: CallOptions,
    work: (line: Line) => Promise<T>,
  ): Promise<T> {
    const channel = factory.createChannel(target.to, target.via);
    const ask = async (message: Message): Promise<Message> => {
      let reply: Message | undefined;
      if (shape.startsWith("request-reply")) reply = await (channel as RequestChannel).request(message, options);
      else {
        await (channel as DuplexChannel).send(message, options);
        reply = await (channel as DuplexChannel).receive(options);
      }
      if (reply) return reply;
      throw new CommunicationError(
        "CONNECTION_LOST",
        `The service at ${target.via} did not answer the request for a security token. Check that both sides have the same security.`,
      );
    };
    const addressed = (message: Message): Message => {
      message.headers.replyTo = EndpointAddress.anonymous;
      return address(message, target, channel);
    };
    try {
      await channel.open(options);
      const result = await work({ address: addressed, ask });
      await channel.close({ timeoutMs: 1000 }).catch(() => undefined);
      return result;
    } finally {
      channel.abort();
    }
  }
}
