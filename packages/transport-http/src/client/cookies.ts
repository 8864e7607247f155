import { isIP } from "node:net";
import type { CookieJar } from "@indigojs/core/plugins";
import { parseSetCookie } from "set-cookie-parser";

interface Kept {
  readonly pair: string;
  readonly domain: string;
  readonly isHostOnly: boolean;
  readonly path: string;
  readonly isSecure: boolean;
  readonly expires: number;
}

const MAX_COOKIES = 300;

const isWithin = (host: string, domain: string): boolean =>
  host === domain || (!isIP(host) && host.endsWith(`.${domain}`));
const isBelow = (path: string, own: string): boolean =>
  path === own || path.startsWith(own.endsWith("/") ? own : `${own}/`);

/**
 * One client's cookies, by RFC 6265. Like .NET's container it has no list of public suffixes, which would be a quarter
 * of a bundled client. Its client talks to one service.
 */
export class OwnJar implements CookieJar {
  readonly #cookies = new Map<string, Kept>();

  getCookieString(url: string): string {
    const { hostname, pathname, protocol } = new URL(url);
    const isSafe = protocol === "https:" || /^(?:localhost|\[::1\]|127(?:\.\d+){3})$/.test(hostname);
    return [...this.#cookies.values()]
      .filter(({ domain, isHostOnly }) => (isHostOnly ? hostname === domain : isWithin(hostname, domain)))
      .filter(({ path, isSecure, expires }) => isBelow(pathname, path) && (isSafe || !isSecure) && expires > Date.now())
      .sort((a, b) => b.path.length - a.path.length)
      .map(({ pair }) => pair)
      .join("; ");
  }

  setCookie(line: string, url: string): void {
    const { hostname, pathname } = new URL(url);
    const [cookie] = parseSetCookie(line, { decodeValues: false, split: false, silent: true });
    const domain = cookie?.domain?.trim().replace(/^\./, "").toLowerCase() || hostname;
    if (!cookie?.name.trim() || !isWithin(hostname, domain) || (domain !== hostname && !domain.includes("."))) return;
    const path = cookie.path?.startsWith("/") ? cookie.path.trim() : pathname.replace(/\/[^/]*$/, "") || "/";
    const until = Number.isFinite(cookie.maxAge)
      ? Date.now() + 1000 * (cookie.maxAge as number)
      : cookie.expires?.getTime();
    this.#cookies.set(`${cookie.name.trim()} ${domain} ${path}`, {
      pair: `${cookie.name.trim()}=${cookie.value.trim()}`,
      domain,
      isHostOnly: !cookie.domain,
      path,
      isSecure: cookie.secure === true,
      expires: until === undefined || Number.isNaN(until) ? Infinity : until,
    });
    if (this.#cookies.size > MAX_COOKIES) this.#cookies.delete(this.#cookies.keys().next().value as string);
  }
}
