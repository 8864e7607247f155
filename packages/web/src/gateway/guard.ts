// A gateway holds the service's credentials, so no web page of a stranger may make a browser call it.
import { ConfigurationError } from "@indigojs/core";
import type { GatewayOptions } from "./options.ts";
import { Problem } from "./problems.ts";

const LOOPBACK = /^(?:localhost|127(?:\.\d+){3}|\[::1\])$/;

/** Decides whether a request may come from where it does. */
export class OriginGuard {
  readonly #anyHost: boolean;
  readonly #origins: readonly string[];

  constructor({ authorize, public: isPublic = false, origins = [] }: GatewayOptions) {
    const wrong = origins.find((origin) => !URL.canParse(origin) || new URL(origin).origin !== origin);
    if (wrong !== undefined)
      throw new ConfigurationError(
        `The gateway's origin ${JSON.stringify(wrong)} must be a scheme and a host, such as "https://shop.example".`,
      );
    this.#anyHost = isPublic || authorize !== undefined;
    this.#origins = origins;
  }

  /** Throws for a request that is refused, and returns the CORS headers of any other. */
  admit({ url, headers }: Request): Record<string, string> {
    const host = headers.get("host") ?? new URL(url).host;
    // A stranger's name that resolves to loopback would make that stranger's pages the same origin.
    if (!this.#anyHost && ![host, new URL(url).host].every((each) => LOOPBACK.test(each.replace(/:\d+$/, ""))))
      throw new Problem(403, "The gateway answers only on loopback. To open it, give it authorize or public.");
    const origin = headers.get("origin");
    if (origin !== null && this.#origins.includes(origin))
      return { "access-control-allow-origin": origin, "access-control-allow-credentials": "true", vary: "origin" };
    const site = headers.get("sec-fetch-site");
    // Behind a proxy only the browser knows the name that it has called.
    const isOwn = site
      ? site === "same-origin" || site === "none"
      : origin === null || origin.replace(/^https?:\/\//, "") === host;
    if (!isOwn)
      throw new Problem(403, "The gateway takes no request from a page of another origin, unless origins lists it.");
    return this.#origins.length > 0 ? { vary: "origin" } : {};
  }
}
