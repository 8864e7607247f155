import { ConfigurationError, type Credentials } from "@indigojs/core";
import type { HttpClientOptions } from "@indigojs/core/plugins";
import { type HttpAuthentication, securityParts } from "@indigojs/core/security";
import { Authenticator } from "./authenticator.ts";
import { proxyFor } from "./proxy.ts";

/** An HTTP proxy, with one client's login state. */
export interface HttpProxy {
  /** The proxy's URL, without a user name or password. */
  readonly url: URL;
  readonly login: Authenticator | undefined;
  /** Returns whether requests for an address are sent to the proxy itself. Other addresses need a tunnel. */
  forwards(address: URL): boolean;
}

type ProxyOptions = Pick<HttpClientOptions, "proxy" | "proxySecurity">;

const SCHEMES = ["basic", "negotiate", "ntlm"];

/** What a proxy gets when it has a password and the binding names no scheme. */
const BASIC: Pick<HttpAuthentication, "schemes" | "client"> = {
  schemes: ["basic"],
  client:
    ({ domain, username, password }) =>
    () => {
      const left = [`Basic ${Buffer.from(`${domain ? `${domain}\\` : ""}${username}:${password}`).toString("base64")}`];
      return { next: () => left.pop() };
    },
};

/** Validates the proxy options, and returns the authentication schemes to use with the proxy. */
export function proxyLogins(owner: string, { proxy, proxySecurity }: ProxyOptions): HttpAuthentication[] {
  if (proxy && !/^https?:\/\//i.test(proxy))
    throw new ConfigurationError(`The proxy of ${owner} must be a URL such as http://proxy:3128, or false.`);
  return securityParts(`the proxy of ${owner}`, { security: proxySecurity }, "http").map(({ authentication, tls }) => {
    if (authentication?.schemes.every((scheme) => SCHEMES.includes(scheme)) && !tls) return authentication;
    throw new ConfigurationError(`The proxySecurity of ${owner} is windows(), httpAuthentication("basic") or both.`);
  });
}

/** Selects the proxy for each of a client's addresses, and remembers how to authenticate to it. */
export class Proxies {
  readonly #option: ProxyOptions["proxy"];
  readonly #logins: readonly HttpAuthentication[];
  readonly #credentials: Credentials;
  readonly #known = new Map<string, HttpProxy>();

  constructor(owner: string, options: ProxyOptions, credentials: Credentials) {
    this.#option = options.proxy;
    this.#logins = proxyLogins(owner, options);
    this.#credentials = credentials;
  }

  for(address: URL): HttpProxy | undefined {
    const uri = proxyFor(address, this.#option);
    if (uri === undefined) return undefined;
    if (!/^https?:\/\//i.test(uri) || !URL.canParse(uri))
      throw new ConfigurationError(
        `The proxy for ${address.origin} is not a URL such as http://proxy:3128. Check the option proxy, or else HTTP_PROXY and HTTPS_PROXY.`,
      );
    const proxy = this.#known.get(uri) ?? this.#create(new URL(uri));
    this.#known.set(uri, proxy);
    return proxy;
  }

  #create({ origin, protocol, username, password }: URL): HttpProxy {
    const { unescape: decode } = process.getBuiltinModule("node:querystring");
    const own: Credentials | undefined = username
      ? { username: decode(username), password: decode(password) }
      : this.#credentials.proxy;
    // As in WCF, the service's credentials serve for the proxy too, but only where the binding asks for a login.
    const logins = this.#logins.length > 0 ? this.#logins : own?.password === undefined ? [] : [BASIC];
    return {
      url: new URL(origin),
      login: logins.length > 0 ? new Authenticator(logins, own ?? this.#credentials, "proxy") : undefined,
      forwards: (address) => address.protocol === "http:" && protocol === "http:",
    };
  }
}
