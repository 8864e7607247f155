import {
  CommunicationError,
  type Credentials,
  definedOnly,
  Message,
  type Plugin,
  parseContentType,
  TimeoutError,
  toError,
} from "@indigojs/core";
import type { DocumentClient, FetchedDocument, HttpClientOptions } from "@indigojs/core/plugins";
import type { TransportSecurity } from "@indigojs/core/security";
import { createClient } from "@indigojs/service-model";
import type { XmlElement } from "@indigojs/xml";
import { MetadataError } from "../errors.ts";
import { MetadataExchange, mexAddress, mexBinding } from "../mex.ts";
import { MEX } from "../namespaces.ts";
import { lacking, transportAt } from "../plugins.ts";
import { schemesOffered } from "./challenge.ts";
import { parseDocument } from "./parse.ts";

/** The options for fetching metadata documents. */
export interface FetchOptions {
  /** The proxy, headers, cookies and size limit. Headers are sent only to the origins of the sources. */
  readonly http?: HttpClientOptions | undefined;
  /**
   * The certificate authorities to trust, and a client certificate or login. Those are sent only to the origins of the
   * sources, and only on request.
   */
  readonly credentials?: Credentials | undefined;
  readonly signal?: AbortSignal | undefined;
  /** The timeout for each document. Default 60 s. */
  readonly timeoutMs?: number | undefined;
}

/** A document, and the address that gave it. */
export interface Fetched {
  readonly url: URL;
  readonly root: XmlElement;
}

/** An address as it may be shown: with no user name or password. */
export function shown(url: URL): string {
  return `${url.protocol}//${url.host}${url.pathname}${url.search}`;
}

/** Fetches metadata by GET and by MEX. */
export class Network {
  readonly #options: FetchOptions;
  readonly #sites: ReadonlySet<string>;
  readonly #plugins: readonly Plugin[];
  readonly #clients = new Map<string, DocumentClient>();
  // What each site has asked for, and those that have refused the answer.
  readonly #security = new Map<string, TransportSecurity>();
  readonly #refusing = new Set<string>();

  /** @param sources The addresses that the user named, which alone get the user's credentials. */
  constructor(sources: readonly URL[], options: FetchOptions, plugins: readonly Plugin[]) {
    this.#plugins = plugins;
    this.#options = options;
    this.#sites = new Set(sources.map(siteOf));
  }

  /** Finds the metadata of a service at an address, which may be that of the WSDL, of MEX or of the service. */
  async discover(url: URL): Promise<Fetched> {
    if (url.search !== "" || /\.(?:wsdl|xsd|xml)$/i.test(url.pathname)) return this.get(url);
    const exchanges = /\/mex\/?$/i.test(url.pathname) ? [url] : [mexAddress(url), url];
    const attempts = [
      ...(isHttp(url) ? [new URL("?wsdl", url), url] : []).map((address) => () => this.get(address)),
      ...exchanges.map((address) => () => this.exchange(address)),
    ];
    const failures: MetadataError[] = [];
    for (const attempt of attempts) {
      try {
        return await attempt();
      } catch (thrown) {
        if (!(thrown instanceof MetadataError) || this.#options.signal?.aborted) throw thrown;
        if (isHttp(url) ? isUnreachable(thrown.cause) : thrown.cause instanceof TimeoutError) throw thrown;
        failures.push(thrown);
      }
    }
    const error = new MetadataError(
      "METADATA_UNAVAILABLE",
      { document: shown(url) },
      `No metadata was found. Check that the service publishes it, or import its WSDL from a file.${failures.map(({ message }) => `\n  ${message}`).join("")}`,
      { cause: failures[0] },
    );
    error.challenges = failures.find(({ challenges }) => challenges)?.challenges;
    throw error;
  }

  async get(url: URL): Promise<Fetched> {
    if (!isHttp(url)) return this.exchange(url);
    const response = await this.#fetch(url).catch((thrown) => Promise.reject(unavailable(url, thrown)));
    const { status, statusText, headers, body } = response;
    const moved = shown(response.url) === shown(url) ? "" : ` (redirected to ${shown(response.url)})`;
    if (status < 200 || status > 299) {
      const remedy = status === 401 || status === 403 ? this.#advice(response) : "";
      const problem = `The server answered ${`${status} ${statusText}`.trim()}.${remedy}`;
      const error = new MetadataError("METADATA_UNAVAILABLE", { document: shown(url) + moved }, problem);
      const site = siteOf(response.url);
      if (status === 401 && this.#sites.has(site) && !this.#refusing.has(site))
        error.challenges = schemesOffered(response);
      throw error;
    }
    const charset = parseContentType(`${headers["content-type"] ?? ""}`).parameters.get("charset");
    return { url: response.url, root: parseDocument(shown(url) + moved, body, charset) };
  }

  /** Asks with WS-Transfer's `Get`, as WCF does. */
  async exchange(url: URL): Promise<Fetched> {
    const { http, credentials } = this.#settings(url);
    const { signal, timeoutMs } = this.#options;
    const create =
      transportAt(url, this.#plugins) ?? lacking(`has a transport for ${shown(url)}`, "its transport's package");
    const binding = mexBinding(
      create(isHttp(url) ? http : definedOnly({ maxMessageSize: http.maxMessageSize })),
      this.#plugins,
    );
    const client = createClient(MetadataExchange, { address: shown(url), binding, credentials });
    try {
      const reply = (await client.Get?.(new Message(), { signal, timeoutMs })) as Message;
      const [root] = reply.fault ? [] : reply.body.elements();
      if (!root?.is("Metadata", MEX)) throw new Error(reply.fault?.reason ?? "The reply holds no metadata.");
      await client.$close({ timeoutMs: 2000 }).catch(() => undefined);
      return { url, root };
    } catch (thrown) {
      throw unavailable(url, thrown, "MEX failed. ");
    } finally {
      client.$abort();
    }
  }

  /** Whether documents can be had from an address. */
  reaches(url: URL): boolean {
    return isHttp(url) || transportAt(url, this.#plugins) !== undefined;
  }

  close(): void {
    for (const client of this.#clients.values()) client.destroy();
  }

  async #fetch(url: URL): Promise<FetchedDocument> {
    const site = siteOf(url);
    const trusted = this.#sites.has(site);
    const { http, credentials } = this.#settings(url);
    const key = http.security ? site : `${trusted}`;
    const documents =
      this.#plugins.find((plugin) => plugin.documents)?.documents ??
      lacking("fetches by HTTP", "@indigojs/transport-http");
    const client = this.#clients.get(key) ?? documents(http, credentials);
    this.#clients.set(key, client);
    const response = await client.get(url, this.#options);
    if (response.status !== 401 || !trusted || siteOf(response.url) !== site) return response;
    // Each further try of a wrong password brings its account nearer to being locked.
    if (http.security) this.#refusing.add(site);
    const security = this.#refusing.has(site)
      ? undefined
      : this.#plugins
          .map((plugin) => plugin.answer?.(schemesOffered(response), response.url.protocol === "https:", credentials))
          .find(Boolean);
    if (!security) return response;
    if (!this.#security.has(site)) this.#security.set(site, security);
    return this.#fetch(url);
  }

  #advice({ url, headers }: FetchedDocument): string {
    if (!this.#sites.has(siteOf(url)))
      return " Credentials go only to the addresses that you name, so add this one to the sources.";
    const offer = headers["www-authenticate"];
    const plain =
      url.protocol === "http:"
        ? " A Basic password or a token is sent only over https, unless you pass it as a header."
        : "";
    return offer
      ? ` It offers: ${offer}. Pass credentials that it accepts.${plain}`
      : " Pass the credentials that it needs: a certificate, or a header.";
  }

  #settings(url: URL): { http: HttpClientOptions; credentials: Credentials } {
    const { http = {}, credentials = {} } = this.#options;
    const site = siteOf(url);
    const { username, password, domain, keytab } = credentials;
    const proxy = credentials.proxy ?? (http.proxySecurity && { username, password, domain, keytab });
    if (!this.#sites.has(site))
      return {
        http: { ...http, headers: undefined, security: undefined },
        credentials: { ca: credentials.ca, peers: credentials.peers, crl: credentials.crl, proxy },
      };
    const security = this.#refusing.has(site) ? undefined : (http.security ?? this.#security.get(site));
    return { http: { ...http, security }, credentials };
  }
}

const siteOf = (url: URL): string => `${url.protocol}//${url.host}`;
const isHttp = (url: URL): boolean => url.protocol === "http:" || url.protocol === "https:";

function isUnreachable(cause: unknown): boolean {
  if (cause instanceof TimeoutError) return true;
  return (
    cause instanceof CommunicationError &&
    /\bECONNREFUSED|ENOTFOUND|EAI_AGAIN|UNREACH|^Could not connect/.test(cause.message)
  );
}

function unavailable(url: URL, thrown: unknown, lead = ""): MetadataError {
  return new MetadataError("METADATA_UNAVAILABLE", { document: shown(url) }, lead + toError(thrown).message, {
    cause: thrown,
  });
}
