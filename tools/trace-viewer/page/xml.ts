// A browser's own parser refuses the control characters that WCF sends, and a record may be cut short.
import { html } from "./dom.ts";

type Hits = readonly (readonly [start: number, end: number])[];

/** A piece of the XML, and where it starts. */
interface Token {
  readonly text: string;
  readonly at: number;
}

const TOKEN = /<!--.*?-->|<!\[CDATA\[.*?\]\]>|<(?:[^<>"']|"[^"]*"|'[^']*')*>|[^<]+|</gs;
const HIDDEN = /(?![\t\n])[\p{Cc}\u061c\u200e\u200f\u2028-\u202e\u2066-\u2069]/gu;
const MAX_TOKENS = 30_000;
const MAX_TEXT = 20_000;
const MAX_DEPTH = 200;
/** Past those limits, this many characters are still shown on each side of a hit. */
const AROUND_HIT = 200;
const LEFT_OUT = "… (Copy XML has the rest) …";

function visible(raw: string): (Node | string)[] {
  return raw
    .replace(/\r\n/g, "\n")
    .replace(HIDDEN, (char) => `&#x${char.charCodeAt(0).toString(16).toUpperCase()};`)
    .split(/(&#x?[0-9a-f]+;)/i)
    .map((part, index) => (index % 2 === 0 ? part : html("span", "reference", part)));
}

function text({ text: raw, at }: Token, hits: Hits): (Node | string)[] {
  const nodes: (Node | string)[] = [];
  let done = 0;
  const unmarked = (to: number, isLast: boolean): void => {
    const [head, tail] = [Math.max(MAX_TEXT, done + AROUND_HIT), isLast ? to : to - AROUND_HIT];
    if (tail <= head) nodes.push(...visible(raw.slice(done, to)));
    else
      nodes.push(...visible(raw.slice(done, head)), html("span", "aside", LEFT_OUT), ...visible(raw.slice(tail, to)));
  };
  for (const [start, end] of hits) {
    if (end <= at || start >= at + raw.length) continue;
    const from = Math.max(0, start - at);
    unmarked(from, false);
    done = Math.min(raw.length, end - at);
    nodes.push(html("mark", "", ...visible(raw.slice(from, done))));
  }
  unmarked(raw.length, true);
  return nodes;
}

function piece(token: Token, hits: Hits): Node {
  if (!/^<[^!]/.test(token.text))
    return html("span", token.text.startsWith("<!--") ? "aside" : "", ...text(token, hits));
  let { at } = token;
  const parts = token.text.split(/(\s[^\s=]+\s*=\s*(?:"[^"]*"|'[^']*'))/).map((part, index) => {
    const className = index % 2 === 0 ? "tag" : part.startsWith("xmlns", 1) ? "aside" : "attribute";
    at += part.length;
    return html("span", className, ...text({ text: part, at: at - part.length }, hits));
  });
  return html("span", "", ...parts);
}

/** Lays XML out as a tree whose elements fold, with the hits of a search marked. */
export function drawXml(xml: string, hits: Hits, headerOpen: boolean): Node {
  const tokens = Array.from(xml.matchAll(TOKEN), ({ 0: text, index: at }) => ({ text, at }));
  const root = document.createDocumentFragment();
  const open: (HTMLElement | undefined)[] = [];
  let nextHit = 0;
  let isSkipping = false;
  const line = (...parts: Token[]): HTMLElement => html("div", "", ...parts.map((part) => piece(part, hits)));
  for (let index = 0; index < tokens.length; index++) {
    const token = tokens[index] as Token;
    const parent = open.findLast(Boolean) ?? root;
    const opens = /^<[^/!?]/.test(token.text) && !token.text.endsWith("/>");
    const isEnd = (n: number): boolean => tokens[index + n]?.text.startsWith("</") ?? false;
    const leaf = !opens ? 0 : isEnd(1) ? 1 : isEnd(2) && tokens[index + 1]?.text[0] !== "<" ? 2 : 0;
    while ((hits[nextHit]?.[1] ?? Infinity) + AROUND_HIT < token.at) nextHit++;
    const end = tokens[index + leaf + 1]?.at ?? xml.length;
    const isShown = index < MAX_TOKENS || (hits[nextHit]?.[0] ?? Infinity) - AROUND_HIT < end;
    const closed = isEnd(0) ? open.pop() : undefined;
    if (!isShown) {
      if (!isSkipping) (closed ?? parent).append(html("div", "aside", LEFT_OUT));
      if (opens && !leaf) open.push(undefined);
    } else if (opens && !leaf && open.length < MAX_DEPTH) {
      const inner = html("article", "inner");
      const element = html("details", "", html("summary", "", line(token)), inner);
      const isHeader = open.length === 1 && /^<(?:[\w.-]+:)?Header[\s>]/.test(token.text);
      element.open = !isHeader || headerOpen;
      if (isHeader) element.className = "header";
      parent.append(element);
      open.push(inner);
    } else if (!/^(?:\s|&#x[9AD];)+$/.test(token.text)) {
      (closed?.parentNode ?? parent).append(line(...tokens.slice(index, index + leaf + 1)));
      if (opens && !leaf) open.push(undefined);
    }
    isSkipping = !isShown;
    index += leaf;
  }
  return root;
}
