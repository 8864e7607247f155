// A browser's own parser refuses the control characters that WCF sends, and a record may be cut short.
import { html } from "./dom.ts";

const TOKEN = /<!--.*?-->|<!\[CDATA\[.*?\]\]>|<(?:[^<>"']|"[^"]*"|'[^']*')*>|[^<]+|</gs;
const HIDDEN = /(?![\t\n])[\p{Cc}\u061c\u200e\u200f\u2028-\u202e\u2066-\u2069]/gu;
const MAX_TOKENS = 30_000;
const MAX_TEXT = 20_000;
const MAX_DEPTH = 200;

function text(raw: string, words: readonly string[]): (Node | string)[] {
  const shown = (raw.length > MAX_TEXT ? `${raw.slice(0, MAX_TEXT)}… (Copy XML has the rest)` : raw).replace(
    HIDDEN,
    (char) => `&#x${char.charCodeAt(0).toString(16).toUpperCase()};`,
  );
  const sought = words.map((word) => `|${word.replace(/[\\^$.*+?()[\]{}|]/g, "\\$&")}`).join("");
  return shown
    .split(new RegExp(`(&#x?[0-9a-f]+;${sought})`, "i"))
    .map((part, index) =>
      index % 2 === 0 ? part : part.startsWith("&#") ? html("span", "reference", part) : html("mark", "", part),
    );
}

function piece(token: string, words: readonly string[]): Node {
  const span = (className: string, content: string): Node => html("span", className, ...text(content, words));
  if (token.startsWith("<!--")) return span("aside", token);
  if (!/^<[^!]/.test(token)) return span("", token);
  const parts = token.split(/\s+([^\s=]+\s*=\s*(?:"[^"]*"|'[^']*'))/);
  return html(
    "span",
    "",
    ...parts.map((part, index) =>
      index % 2 === 0 ? span("tag", part) : span(part.startsWith("xmlns") ? "aside" : "attribute", ` ${part}`),
    ),
  );
}

/** Lays XML out as a tree whose elements fold, with the sought words marked. */
export function drawXml(xml: string, words: readonly string[], headerOpen: boolean): Node {
  const all = xml.replace(/\r\n/g, "\n").match(TOKEN) ?? [];
  const tokens = all.slice(0, MAX_TOKENS);
  const root = document.createDocumentFragment();
  const open: (HTMLElement | undefined)[] = [];
  const line = (...parts: string[]): HTMLElement => html("div", "", ...parts.map((part) => piece(part, words)));
  for (let index = 0; index < tokens.length; index++) {
    const token = tokens[index] as string;
    const parent = open.findLast(Boolean) ?? root;
    const opens = /^<[^/!?]/.test(token) && !token.endsWith("/>");
    const leaf = opens
      ? [1, 2].find((n) => tokens[index + n]?.startsWith("</") && (n === 1 || tokens[index + 1]?.[0] !== "<"))
      : undefined;
    if (leaf) {
      parent.append(line(...tokens.slice(index, index + leaf + 1)));
      index += leaf;
    } else if (opens && open.length < MAX_DEPTH) {
      const inner = html("article", "inner");
      const element = html("details", "", html("summary", "", line(token)), inner);
      const isHeader = open.length === 1 && /^<(?:[\w.-]+:)?Header[\s>]/.test(token);
      element.open = !isHeader || headerOpen;
      if (isHeader) element.className = "header";
      parent.append(element);
      open.push(inner);
    } else if (token.startsWith("</")) {
      (open.pop()?.parentNode ?? parent).append(line(token));
    } else if (!/^(?:\s|&#x[9AD];)+$/.test(token)) {
      parent.append(line(token));
      if (opens) open.push(undefined);
    }
  }
  if (all.length > tokens.length) root.append(html("div", "aside", "The rest is not shown. Copy XML has all of it."));
  return root;
}
