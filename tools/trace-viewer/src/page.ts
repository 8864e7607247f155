// What the viewer's page and the explorer's have in common.

/** The headers of every response. They allow a page only its own scripts and styles, and no markup from strings. */
export const PAGE_HEADERS: Readonly<Record<string, string>> = {
  "cache-control": "no-store",
  "content-security-policy":
    "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self'; connect-src 'self'; base-uri 'none'; form-action 'none'; frame-ancestors 'none'; require-trusted-types-for 'script'",
  "referrer-policy": "no-referrer",
  "x-content-type-options": "nosniff",
};

/** The style sheet with the colours and fonts. */
export const THEME: URL = new URL("../page/theme.css", import.meta.url);
