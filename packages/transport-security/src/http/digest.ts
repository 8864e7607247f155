import { randomBytes, timingSafeEqual } from "node:crypto";
import { ConfigurationError, type Credentials } from "@indigojs/core";
import type { HttpAuthentication, HttpChallenge, HttpLegs, OutgoingHttpRequest } from "@indigojs/core/security";
import { checkedUser } from "@indigojs/trust";
import { digestResponse, headerBytes, rankOf } from "./digest-response.ts";
import { Nonces } from "./nonces.ts";
import { loginOf, refusal } from "./users.ts";

const OFFERED = ["SHA-256", "MD5"];

const quoted = (text: string): string => `"${text.replace(/["\\]/g, "\\$&")}"`;
const newNonce = (): string => randomBytes(16).toString("hex");
const algorithmOf = ({ parameters }: HttpChallenge): string => parameters.get("algorithm") ?? "MD5";

function canAnswer(challenge: HttpChallenge): boolean {
  const { scheme, parameters } = challenge;
  const protects = /(?:^|,)\s*auth\s*(?:,|$)/i.test(parameters.get("qop") ?? "auth");
  return scheme === "digest" && parameters.has("nonce") && protects && rankOf(algorithmOf(challenge)) >= 0;
}

function client(credentials: Credentials): (request: OutgoingHttpRequest) => HttpLegs {
  const { name, password } = loginOf(credentials, "Digest");
  const username = headerBytes(name);
  // The last challenge serves the requests that follow, which saves each of them a leg.
  let last: { origin: string; challenge: HttpChallenge; count: number; cnonce: string } | undefined;
  return ({ url, method }) => {
    let answered = false;
    return {
      next(challenges) {
        if (challenges) {
          const [challenge] = challenges
            .filter(canAnswer)
            .sort((a, b) => rankOf(algorithmOf(a)) - rankOf(algorithmOf(b)));
          if (!challenge || (answered && challenge.parameters.get("stale")?.toLowerCase() !== "true")) return undefined;
          answered = true;
          last = { origin: url.origin, challenge, count: 0, cnonce: newNonce() };
        }
        if (last?.origin !== url.origin) return undefined;
        const { realm = "", nonce = "", opaque, qop } = Object.fromEntries(last.challenge.parameters);
        const algorithm = algorithmOf(last.challenge);
        const uri = url.pathname + url.search;
        const nc = (++last.count).toString(16).padStart(8, "0");
        // A session's key is made once, from the first answer's nonce (RFC 7616, section 3.4.2).
        const counted = qop ? { nc, cnonce: /-sess$/i.test(algorithm) ? last.cnonce : newNonce() } : undefined;
        const response = digestResponse({ algorithm, username, realm, nonce, method, uri, counted }, password);
        const texts = Object.entries({ username, realm, nonce, uri, response, opaque, cnonce: counted?.cnonce });
        const fields = texts.flatMap(([key, value]) => (value === undefined ? [] : `${key}=${quoted(value)}`));
        return `Digest ${fields.join(", ")}, algorithm=${algorithm}${counted ? `, qop=auth, nc=${nc}` : ""}`;
      },
    };
  };
}

// RFC 8187, which .NET uses for a name outside ASCII.
function extendedValue(value: string | undefined): string {
  return (value ?? "")
    .replace(/^utf-8'[^']*'/i, "")
    .replace(/%([\da-f]{2})/gi, (_, hex) => String.fromCharCode(Number.parseInt(hex, 16)));
}

/** RFC 7616, with the quality of protection `auth`. */
export function digest(realm: string): HttpAuthentication {
  return {
    schemes: ["digest"],
    client,
    service({ passwordOf }) {
      if (!passwordOf)
        throw new ConfigurationError("A service with Digest authentication needs credentials: { passwordOf }.");
      const nonces = new Nonces();
      const challenge = (more = ""): string[] => {
        const nonce = nonces.issue(performance.now());
        return OFFERED.map(
          (algorithm) =>
            `Digest realm="${realm}", nonce="${nonce}", qop="auth", algorithm=${algorithm}, charset=UTF-8${more}`,
        );
      };
      return async ({ authorization, method, target }) => {
        if (!authorization) return { challenges: challenge() };
        const { parameters } = authorization;
        const { nonce = "", nc = "", cnonce = "", response = "" } = Object.fromEntries(parameters);
        const username = parameters.get("username") ?? extendedValue(parameters.get("username*"));
        const name = Buffer.from(username, "latin1").toString();
        const algorithm = algorithmOf(authorization).toUpperCase();
        if (!OFFERED.includes(algorithm) || !/^[\da-f]{8}$/i.test(nc) || name === "")
          return {
            challenges: challenge(),
            error: refusal("A client's Digest credentials do not answer this service's challenge."),
          };

        // The request's own target and this service's realm go in, so a response that was made for others fails.
        const fields = { algorithm, username, realm, nonce, method, uri: target, counted: { nc, cnonce } };

        const given = Buffer.from(response.toLowerCase());
        const proved = await checkedUser(name, passwordOf, {}, async (user) => {
          const password = await passwordOf(user);
          const known = typeof password === "string";
          const expected = Buffer.from(digestResponse(fields, known ? password : ""));
          return given.length === expected.length && timingSafeEqual(given, expected) && known;
        });
        if (proved === undefined)
          return {
            challenges: challenge(),
            error: refusal(`The user ${JSON.stringify(name)} is unknown, or gave a wrong password.`),
          };
        if (!nonces.use(nonce, Number.parseInt(nc, 16), performance.now()))
          return { challenges: challenge(", stale=true") };
        return { identity: { name: proved, kind: "username" } };
      };
    },
  };
}
