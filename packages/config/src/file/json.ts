import { ConfigurationError } from "@indigojs/core";
// jsonc-parser: bundlers cannot follow its CommonJS build, and Node cannot load its other one.
import { type Node, type ParseError, parseTree, printParseErrorCode } from "#jsonc";
import { ConfigNode } from "./node.ts";

/** Parses JSON, which may have comments, into the nodes that the same settings would give as XML. */
export function parseJson(text: string, file: string): ConfigNode {
  const breaks = [...text.matchAll(/\r\n?|\n/g)].map(({ index }) => index);
  const lineAt = (offset: number): number => breaks.findLastIndex((index) => index < offset) + 2;
  const errors: ParseError[] = [];
  const root = parseTree(text, errors, { allowTrailingComma: true });
  const [error] = errors;
  if (error || root?.type !== "object") {
    const problem = error ? printParseErrorCode(error.error).replace(/\B[A-Z]/g, " $&") : "an object expected";
    throw new ConfigurationError(
      `${file}:${lineAt(error?.offset ?? 0)}: The JSON is not well formed: ${problem.toLowerCase()}.`,
    );
  }
  const convert = (name: string, value: Node, offset: number): ConfigNode => {
    const node = new ConfigNode(name, { file, line: lineAt(offset) });
    node.isJson = true;
    if (value.type === "array") {
      node.isArray = true;
      node.children = (value.children ?? []).map((item) => convert(name, item, item.offset));
    } else if (value.type !== "object") node.text = `${value.value}`;
    for (const property of value.type === "object" ? (value.children ?? []) : []) {
      const [{ value: key }, member] = property.children as [Node, Node];
      if (key === "$schema" || member.type === "null") continue;
      const line = lineAt(property.offset);
      if (member.children) node.children.push(convert(key, member, property.offset));
      else if (node.attributes.has(key)) node.report("mistake", `${key} occurs twice.`, { line });
      else node.set(key, `${member.value}`, line);
    }
    return node;
  };
  return convert("system.serviceModel", root, 0);
}
