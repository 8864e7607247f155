/** A parsed `Content-Type`. The media type and the parameters' names are in lower case. */
export interface ContentType {
  readonly mediaType: string;
  readonly parameters: ReadonlyMap<string, string>;
}

// Unquoted values may hold more than tokens, because real clients send action=http://… without quotes.
const PARAMETER = /;\s*([^\s;=]+)\s*=\s*(?:"((?:[^"\\]|\\.)*)"|([^;]*))/g;

/** Parses a `Content-Type` header, regardless of case, quoting, spacing and parameter order. */
export function parseContentType(header: string): ContentType {
  const end = header.indexOf(";");
  const parameters = new Map<string, string>();
  for (const [, name = "", quoted, bare = ""] of header.matchAll(PARAMETER)) {
    parameters.set(name.toLowerCase(), quoted?.replace(/\\(.)/g, "$1") ?? bare.trim().replace(/^'(.*)'$/, "$1"));
  }
  return { mediaType: (end < 0 ? header : header.slice(0, end)).trim().toLowerCase(), parameters };
}
