// Compares the records of a message. Prefixes, declarations, indentation and escapes differ between the two sides.

import { hash } from "node:crypto";
import { asksForDocument, isHidden, isProtocol, type LogRecord, TRANSPORT } from "../read/records.ts";
import { ENTITIES } from "../text.ts";
import type { Sighting } from "./model.ts";

/** What a record shows of a body. */
export interface Content {
  readonly kind: "whole" | "partial" | "encrypted" | "absent";
  /** Equal for two records that show the same. */
  readonly key: string;
  /** What lies between its gaps, once that has been needed. */
  pieces?: readonly string[];
}

/** Stands for what is masked or left out. */
const GAP = "\0";
const MAX_KEY = 1024;
const ABSENT: Content = { kind: "absent", key: "" };
const LEFT_OUT = /<!-- (?:cut at|the rest cannot|a stream)[^>]*>.*/s;
const HIDDEN =
  /<!--\s*Removed\s*-->|\.\.\. stream \.\.\.|<(?:[\w.-]+:)?Include\s[^>]*>(?:<\/[\w.:-]*Include>)?|\*\*\*/g;
const TOKEN =
  /<!\[CDATA\[(.*?)\]\]>|<!--.*?-->|<\/[^>]*>|<(?:[\w.-]+:)?([^\s/>]+)((?:"[^"]*"|'[^']*'|[^>"'])*)>|([^<]+)/gs;
const DETAIL = /<(?:[\w.-]+:)?[Dd]etail(?:\s[^<>]*)?>(.*)/s;
const ONLY_DECLARATIONS = /^(?: xmlns(?::[\w.-]+)?="[^"]*")*\s*\/?$/;
const ATTRIBUTE = /([^\s=]+)\s*=\s*(?:"([^"]*)"|'([^']*)')/g;
const REFERENCE = /&(?:#x([0-9a-f]{1,6})|#(\d{1,7})|(\w+));/gi;

function unescaped(text: string): string {
  if (!/[&\r]/.test(text)) return text;
  return text
    .replace(REFERENCE, (all, hex?: string, decimal?: string, name?: string) => {
      if (name) return Object.hasOwn(ENTITIES, name) ? (ENTITIES[name] as string) : all;
      const code = Math.min(hex ? Number.parseInt(hex, 16) : Number(decimal), 0x10ffff);
      return Buffer.from(String.fromCodePoint(code)).toString("latin1");
    })
    .replace(/\r\n?/g, "\n");
}

const withoutPrefix = (text: string): string => text.replace(/^[A-Za-z_][\w.-]*:/, "");

function attributesOf(markup: string): string {
  const all: string[] = [];
  for (const [, name = "", double, single] of markup.matchAll(ATTRIBUTE)) {
    if (/^xmlns(?::|$)/.test(name)) continue;
    const [localName, value] = [withoutPrefix(name), unescaped(double ?? single ?? "")];
    all.push(` ${localName}=${localName === "type" ? withoutPrefix(value) : value}`);
  }
  return all.sort().join("");
}

/** The local names, attributes and text of some XML. */
function canonicalXml(xml: string): string {
  let text = "";
  TOKEN.lastIndex = 0;
  for (let token = TOKEN.exec(xml); token; token = TOKEN.exec(xml)) {
    const { 1: data, 2: name, 3: attributes = "", 4: characters } = token;
    if (name !== undefined) text += `<${name}${ONLY_DECLARATIONS.test(attributes) ? "" : attributesOf(attributes)}>`;
    else if (data !== undefined) text += data;
    else if (characters !== undefined) {
      const value = unescaped(characters);
      if (/[^ \t\n]/.test(value)) text += value;
    }
  }
  return text;
}

function canonical({ raw, bodyAt, element, fault = "" }: LogRecord): string {
  const whole = raw.slice(bodyAt);
  const body = /<!--|\*\*\*|\.\.\. |Include/.test(whole) ? whole.replace(LEFT_OUT, GAP).replace(HIDDEN, GAP) : whole;
  if (element !== "Fault") return canonicalXml(body);
  // A fault is logged as it was understood, so its codes and its language may differ from what was sent.
  const detail = DETAIL.exec(body)?.[1];
  if (detail === undefined && body.includes(GAP)) return `<Fault>${GAP}`;
  return `<Fault>${unescaped(fault)}${canonicalXml(detail ?? "")}`;
}

function read(record: LogRecord): Content {
  const { raw, bodyAt, element, action, acknowledged, contexts } = record;
  // All that an acknowledgement says is in its headers.
  if (isProtocol(action) && acknowledged && element === "")
    return { kind: "whole", key: `${contexts?.[0]} ${acknowledged}` };
  if (bodyAt === raw.length || raw.startsWith("<!-- not logged -->", bodyAt)) return ABSENT;
  const text = canonical(record);
  const kind = element === "EncryptedData" ? "encrypted" : text.includes(GAP) ? "partial" : "whole";
  return text === GAP ? ABSENT : { kind, key: text.length > MAX_KEY ? hash("sha256", text, "base64") : text };
}

export function contentOf(sighting: Sighting): Content {
  sighting.content ??= read(sighting.record);
  return sighting.content;
}

function piecesOf(sighting: Sighting): readonly string[] {
  const content = contentOf(sighting);
  // The key of a long body is its hash.
  if (!content.key.startsWith("<")) return canonical(sighting.record).split(GAP);
  content.pieces ??= content.key.split(GAP);
  return content.pieces;
}

/** Whether two bodies with gaps can be the same one. */
function overlap(a: readonly string[], b: readonly string[]): boolean {
  if (a.length === 1) return b.length > 1 && overlap(b, a);
  const [aFirst = "", bFirst = "", aLast = "", bLast = ""] = [a[0], b[0], a.at(-1), b.at(-1)];
  if (b.length > 1)
    return (aFirst.startsWith(bFirst) || bFirst.startsWith(aFirst)) && (aLast.endsWith(bLast) || bLast.endsWith(aLast));
  let at = 0;
  for (const piece of a) {
    at = bFirst.indexOf(piece, at);
    if (at < 0) return false;
    at += piece.length;
  }
  return bFirst.startsWith(aFirst) && bFirst.endsWith(aLast);
}

export function bodiesAgree(a: Sighting, b: Sighting): boolean {
  const x = contentOf(a);
  const y = contentOf(b);
  if (x.kind === "absent" || y.kind === "absent" || x.key === y.key) return true;
  if (x.kind === "encrypted" || y.kind === "encrypted") return x.kind !== y.kind;
  return (x.kind === "partial" || y.kind === "partial") && overlap(piecesOf(a), piecesOf(b));
}

const differ = (a: string, b: string): boolean => a !== b && a !== "" && b !== "";

export function idsConflict(a: LogRecord, b: LogRecord): boolean {
  return (
    differ(a.messageId, b.messageId) ||
    differ(a.relatesTo, b.relatesTo) ||
    differ(a.sequence, b.sequence) ||
    differ(a.number, b.number)
  );
}

/** Whether nothing in two records shows them to be of different messages. */
export function canBeSame(a: Sighting, b: Sighting): boolean {
  const x = a.record;
  const y = b.record;
  if (differ(x.action, y.action) || idsConflict(x, y) || differ(x.correlationId, y.correlationId)) return false;
  if (asksForDocument(x) !== asksForDocument(y)) return false;
  // A layer may add an id, and the network does not.
  const onWire = x.depth === TRANSPORT && y.depth === TRANSPORT;
  if (onWire && (x.messageId !== y.messageId || x.sequence !== y.sequence)) return false;
  if (!isHidden(x) && !isHidden(y) && (x.fault === undefined) !== (y.fault === undefined)) return false;
  return bodiesAgree(a, b);
}

/** Whether two records show the same body or the same id, which is more than not differing. */
export function showSame(a: Sighting, b: Sighting): boolean {
  const [x, y] = [a.record, b.record];
  if ((x.relatesTo !== "" && x.relatesTo === y.relatesTo) || (x.correlationId && x.correlationId === y.correlationId))
    return true;
  return contentOf(a).kind !== "absent" && contentOf(a).key === contentOf(b).key;
}
