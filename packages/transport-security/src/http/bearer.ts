import { ConfigurationError, type Credentials } from "@indigojs/core";
import type { HttpAuthentication } from "@indigojs/core/security";
import { refusal } from "./users.ts";

/** RFC 6750. */
export function bearer(realm: string): HttpAuthentication {
  const challenge = `Bearer realm="${realm}"`;
  return {
    schemes: ["bearer"],
    client({ token }: Credentials) {
      if (!token) throw new ConfigurationError("Bearer authentication needs credentials: { token }.");
      // A token that was refused when its request had no more tries.
      let untold: string | undefined;
      return () => {
        const sent: string[] = [];
        return {
          // A token may have run out on its way, so a function is asked once more.
          async next() {
            const refused = sent.at(-1) ?? untold;
            untold = sent.length === 2 ? refused : undefined;
            if (sent.length === 2) return undefined;
            const value = typeof token === "function" ? await token({ refused }) : token;
            if (typeof value !== "string" || !/^(?=[!-~]+$)[^,"=]+=*$/.test(value))
              throw new ConfigurationError(
                'The token in credentials must be one word of printable ASCII, with no comma or quotation mark. Leave out the word "Bearer".',
              );
            if (sent.includes(value)) return undefined;
            sent.push(value);
            return `Bearer ${value}`;
          },
        };
      };
    },
    service({ checkToken }: Credentials) {
      if (!checkToken) throw new ConfigurationError("A service with bearer tokens needs credentials: { checkToken }.");
      return async ({ authorization }) => {
        if (!authorization) return { challenges: [challenge] };
        const owner = authorization.token ? await checkToken(authorization.token) : undefined;
        if (typeof owner?.name === "string") return { identity: { ...owner, kind: "bearer" } };
        if (owner) throw new ConfigurationError("checkToken must return the caller as { name }, or undefined.");
        return {
          challenges: [`${challenge}, error="invalid_token"`],
          error: refusal("A client's bearer token is not valid."),
        };
      };
    },
  };
}
