import { ConfigurationError } from "@indigojs/core";
import { SaxesParser } from "saxes";
import { ConfigNode } from "./node.ts";

// They speak to .NET's configuration system, or to a transformation, and say nothing of a service.
const BOOKKEEPING = /^(?:xmlns$|\w+:|lock(?:Item|Attributes|Elements|AllAttributesExcept|AllElementsExcept)$)/;
const MAX_DEPTH = 256;

/** Parses XML with the line of every attribute. Namespaces are kept, but no name is judged by its namespace. */
export function parseXml(text: string, file: string): ConfigNode {
  const parser = new SaxesParser();
  const document = new ConfigNode("", { file, line: 1 });
  const open = [{ node: document, prefixes: new Map<string, string>() }];
  const top = () => open.at(-1) as (typeof open)[number];
  const addText = (piece: string): void => {
    top().node.text += piece;
  };
  parser.on("opentagstart", ({ name }) => {
    if (open.length > MAX_DEPTH) parser.fail(`elements are nested more than ${MAX_DEPTH} deep.`);
    // The character that ended the name has been read, and may have been a line break.
    const line = parser.column === 0 ? parser.line - 1 : parser.line;
    const node = new ConfigNode(name.slice(name.indexOf(":") + 1), { file, line });
    top().node.children.push(node);
    open.push({ node, prefixes: new Map(top().prefixes) });
  });
  parser.on("attribute", ({ name, value }) => {
    if (/^xmlns(?::|$)/.test(name)) top().prefixes.set(name.slice(6), value);
    if (!BOOKKEEPING.test(name)) top().node.set(name, value, parser.line);
  });
  parser.on("opentag", ({ name }) => {
    top().node.namespace = top().prefixes.get(name.slice(0, Math.max(0, name.indexOf(":")))) ?? "";
  });
  parser.on("closetag", () => open.pop());
  parser.on("text", addText);
  parser.on("cdata", addText);
  // People leave blank lines and comments ahead of the declaration, which has already done its work.
  const declaration = /<\?xml\s[^>]*\?>/i;
  try {
    parser.write(text.replace(declaration, (found) => found.replace(/[^\n]/g, " "))).close();
  } catch (cause) {
    const problem = (cause as Error).message.replace(/^\d+:\d+: /, "");
    throw new ConfigurationError(`${file}:${parser.line}: The XML is not well formed: ${problem}`, { cause });
  }
  return document.children[0] as ConfigNode;
}
