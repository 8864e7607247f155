import { CommunicationError } from "@indigojs/core";
import type { HttpChallenge } from "@indigojs/core/security";

const WORD = "[\\w!#$%&'*+.^`|~-]+";
const PARAMETER = new RegExp(`[\\s,]*(${WORD})\\s*=\\s*(?:"((?:[^"\\\\]|\\\\.)*)"|([^\\s,"=][^\\s,]*))`, "y");
const SCHEME = new RegExp(`[\\s,]*(${WORD})(?: +([^\\s,"=]+=*)\\s*(?=,|$))?`, "y");

/** Reads `WWW-Authenticate` or `Authorization` (RFC 9110, section 11). A line counts as far as it can be read. */
export function parseChallenges(header: string | readonly string[] | undefined): HttpChallenge[] {
  const challenges: HttpChallenge[] = [];
  for (const line of [header ?? []].flat()) {
    let parameters: Map<string, string> | undefined;
    for (let offset = 0; offset < line.length; ) {
      PARAMETER.lastIndex = SCHEME.lastIndex = offset;
      const parameter = parameters && PARAMETER.exec(line);
      if (parameter) {
        const [, name = "", quoted = "", bare] = parameter;
        parameters?.set(name.toLowerCase(), bare ?? quoted.replace(/\\(.)/g, "$1"));
        offset = PARAMETER.lastIndex;
        continue;
      }
      const [, scheme, token] = SCHEME.exec(line) ?? [];
      if (scheme === undefined) break;
      parameters = new Map();
      challenges.push({ scheme: scheme.toLowerCase(), token, parameters });
      offset = SCHEME.lastIndex;
    }
  }
  return challenges;
}

const WINDOWS = new Set(["negotiate", "ntlm"]);

/** Creates the error for a 401, 403 or 407 response. */
export function accessRefused(
  message: string,
  status: number,
  headers: Readonly<Record<string, string | string[] | undefined>>,
): CommunicationError {
  const error = new CommunicationError("ACCESS_DENIED", message);
  if (status === 401) error.challenges = parseChallenges(headers["www-authenticate"]).map(({ scheme }) => scheme);
  return error;
}

/** Returns advice on how to fix a 401, 403 or 407 response. */
export function accessAdvice(
  url: URL,
  status: number,
  headers: Readonly<Record<string, string | string[] | undefined>>,
): string {
  const offer = headers["www-authenticate"] ?? headers["proxy-authenticate"];
  const schemes = parseChallenges(headers["www-authenticate"]).map(({ scheme }) => scheme);
  const secure = url.protocol === "https:";
  const common = schemes.find((scheme) => ["basic", "digest", "bearer"].includes(scheme));
  let wanted: string | undefined;
  if (schemes.some((scheme) => WINDOWS.has(scheme))) wanted = secure ? "[windows(), tls()]" : "windows()";
  else if (common) wanted = secure ? `tls({ client: "${common}" })` : `httpAuthentication("${common}")`;
  const lead = offer ? `It offers: ${[offer].flat().join(", ")}. ` : "";
  if (status === 407) {
    const byWindows = parseChallenges(offer).some(({ scheme }) => WINDOWS.has(scheme));
    return `${lead}Check the user name and the password in the proxy's URL or in credentials.proxy${byWindows ? ", and that the binding has proxySecurity: windows()" : ""}.`;
  }
  if (wanted) return `${lead}Check the credentials, and that the binding has security: ${wanted}.`;
  const certificate =
    ' If it asks for a certificate, pass security: tls({ client: "certificate" }) and credentials: { cert, key }.';
  return `${lead}Check the credentials and the binding's security.${secure && status === 403 ? certificate : ""}`;
}
