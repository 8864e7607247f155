import { toError } from "@indigojs/core";
import { decodeXmlText, formatName, TextXmlReader, XmlElement } from "@indigojs/xml";
import { MetadataError } from "../errors.ts";
import { isXsd, MEX, WSDL } from "../namespaces.ts";

/** What a document is. */
export type DocumentKind = "wsdl" | "schema" | "mex" | "policy";

/** The kind of a root element, or `undefined` when it is no metadata. */
export function kindOf({ localName, namespace }: { localName: string; namespace: string }): DocumentKind | undefined {
  if (localName === "definitions" && namespace === WSDL) return "wsdl";
  if (localName === "schema" && isXsd(namespace)) return "schema";
  if (localName === "Policy" && namespace.endsWith("policy")) return "policy";
  return localName === "Metadata" && namespace === MEX ? "mex" : undefined;
}

const MAX_ENTITY_LENGTH = 256;

/**
 * The W3C's own schemas begin with a DTD, which the reader refuses. It is blanked out, so that lines keep their
 * numbers. Short entities of plain text are filled in; no other is read.
 */
function withoutDoctype(text: string): string {
  const root = text.slice(0, 65_536).search(/<!DOCTYPE\s+(?:\w+:)?(?:schema|definitions)\b/);
  if (root < 0) return text;
  const [open, close] = [text.indexOf("[", root), text.indexOf(">", root)];
  const end = open >= 0 && open < close ? open + text.slice(open).search(/\]\s*>/) : close;
  const after = text.indexOf(">", end) + 1;
  if (end < root || after === 0) return text;
  const doctype = text.slice(root, after);
  const entities = new Map<string, string>();
  for (const [, name = "", , value = ""] of doctype.matchAll(/<!ENTITY\s+([\w.-]+)\s+(["'])([^<&%"']*)\2/g)) {
    if (value.length <= MAX_ENTITY_LENGTH) entities.set(name, value);
  }
  const rest = text.slice(after).replace(/&([\w.-]+);/g, (whole, name) => entities.get(name) ?? whole);
  return text.slice(0, root) + doctype.replace(/[^\n]/g, "") + rest;
}

/** Parses a WSDL, a schema or a MEX reply, and says what the bytes are when they are none of those. */
export function parseDocument(document: string, bytes: Uint8Array, charset?: string): XmlElement {
  const refuse = (problem: string, line?: number, cause?: unknown) =>
    new MetadataError("METADATA_INVALID", { document, line }, problem, cause ? { cause } : {});
  let root: XmlElement;
  try {
    root = XmlElement.parse(withoutDoctype(decodeXmlText(bytes, charset)));
  } catch (thrown) {
    const start = Buffer.from(bytes.subarray(0, 65_536)).toString().replaceAll("\0", "");
    const html = /<!doctype html|<html[\s>]|<body[\s>]|<form\s/i.exec(start);
    if (html && !/<(?:\w+:)?(?:definitions|schema)\s/.test(start))
      throw refuse(webPage(start), start.slice(0, html.index).split("\n").length);
    if (start.trim() === "") throw refuse("The document is empty, where a WSDL or a schema was expected.", 1);
    const { message } = toError(thrown);
    throw refuse(message, Number(/\bline (\d+)/.exec(message)?.[1]), thrown);
  }
  if (kindOf(root)) return root;
  if (root.localName.toLowerCase() === "html") throw refuse(webPage(`${root}`), root.line);
  if (root.localName === "description" && root.namespace.includes("wsdl"))
    throw refuse("This is WSDL 2.0. Indigo reads WSDL 1.1, which most such services also give at ?wsdl.", root.line);
  // A saved MEX reply still has its envelope.
  const inner = root.element("Body")?.element("Metadata", MEX);
  if (inner) return inner;
  throw refuse(`The root element is ${formatName(root)}, where a WSDL or a schema was expected.`, root.line);
}

function webPage(text: string): string {
  const title = /<title[^<>]*>([^<]{1,120})/i.exec(text)?.[1]?.replace(/\s+/g, " ").trim();
  return (
    `This is an HTML page${title ? ` (${JSON.stringify(title)})` : ""}, not a WSDL. ` +
    "If it is a login page, pass the credentials or the cookie as a header, or save the WSDL from a browser and import the file."
  );
}

/** The kind and the target namespace of a document, from its first tag alone. */
export function sniff(bytes: Uint8Array): { kind: DocumentKind; namespace: string } | undefined {
  try {
    const reader = new TextXmlReader(withoutDoctype(decodeXmlText(bytes)));
    const kind = kindOf(reader);
    return kind && { kind, namespace: reader.attribute("targetNamespace") ?? "" };
  } catch {
    return undefined;
  }
}
