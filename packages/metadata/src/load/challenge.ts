import type { FetchedDocument } from "@indigojs/core/plugins";

/** The schemes of a response's challenges, in lower case. */
export function schemesOffered({ headers }: FetchedDocument): string[] {
  const offer = `${headers["www-authenticate"] ?? ""}`.replace(/"(?:[^"\\]|\\.)*"/g, '""').toLowerCase();
  return Array.from(offer.matchAll(/(?:^|,)\s*([\w-]+)(?=,|$|\s+(?!=))/g), ([, scheme]) => scheme as string);
}
