import type { Credentials, TransportSecurity } from "@indigojs/core";
import { windows } from "@indigojs/security-windows";
import type { HttpResponse } from "@indigojs/transport-http";
import { httpAuthentication } from "@indigojs/transport-security";

/** The security with which some credentials can answer a 401. Secrets that travel as they are need https. */
export function securityFor(response: HttpResponse, { password, token }: Credentials): TransportSecurity | undefined {
  const offers = (scheme: string): boolean => schemesOffered(response).includes(scheme);
  const secure = response.url.protocol === "https:";
  if (secure && token && offers("bearer")) return httpAuthentication("bearer");
  if (password === undefined) return offers("negotiate") ? windows() : undefined;
  if (offers("negotiate") || offers("ntlm")) return windows();
  if (offers("digest")) return httpAuthentication("digest");
  return secure && offers("basic") ? httpAuthentication("basic") : undefined;
}

/** The schemes of a response's challenges, in lower case. */
export function schemesOffered({ headers }: HttpResponse): string[] {
  const offer = `${headers["www-authenticate"] ?? ""}`.replace(/"(?:[^"\\]|\\.)*"/g, '""').toLowerCase();
  return Array.from(offer.matchAll(/(?:^|,)\s*([\w-]+)(?=,|$|\s+(?!=))/g), ([, scheme]) => scheme as string);
}
