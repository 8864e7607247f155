// Lists the declarations that a built package exports, and those of its own that they mention.
import { join, sep } from "node:path";
import ts from "typescript";
import { published } from "./workspace.mjs";

const entriesOf = (folder, { name, exports }) =>
  Object.entries(exports).flatMap(([path, { types }]) => (types ? [[name + path.slice(1), join(folder, types)]] : []));

const program = ts.createProgram(
  published.flatMap(({ folder, manifest }) => entriesOf(folder, manifest).map(([, file]) => file)),
  { module: ts.ModuleKind.NodeNext, types: [] },
);
const checker = program.getTypeChecker();
const printer = ts.createPrinter({ removeComments: true });

const resolved = (symbol) =>
  symbol && symbol.flags & ts.SymbolFlags.Alias ? checker.getAliasedSymbol(symbol) : symbol;
const statementOf = (node) => (ts.isVariableDeclaration(node) ? node.parent.parent : node);
const print = (node) =>
  printer
    .printNode(ts.EmitHint.Unspecified, node, node.getSourceFile())
    .replace(/^(?:export )?(?:declare )?/, "")
    .replace(/^ *#private;\n/m, "")
    .replace(/^( +(?:\w+ )?)override /gm, "$1");

export function apiReport(folder, manifest) {
  const homeOf = (node) =>
    published.find((each) => join(node.getSourceFile().fileName).startsWith(join(each.folder, "dist") + sep));
  const ownStatements = (symbol) =>
    (symbol?.declarations ?? [])
      .map(statementOf)
      .filter((node) => node.parent && ts.isSourceFile(node.parent) && homeOf(node)?.folder === folder);
  const reached = new Set();
  const sections = entriesOf(folder, manifest).map(([entry, file]) => {
    const exported = checker.getExportsOfModule(checker.getSymbolAtLocation(program.getSourceFile(file)));
    const lines = exported
      .sort((a, b) => (a.name < b.name ? -1 : 1))
      .flatMap((alias) => {
        const symbol = resolved(alias);
        const own = ownStatements(symbol);
        const typeOnly = symbol.flags & ts.SymbolFlags.Value && alias.declarations.some(ts.isTypeOnlyExportDeclaration);
        const lead = `${typeOnly ? "(as a type) " : ""}${alias.name === symbol.name ? "" : `(as ${alias.name}) `}`;
        if (own.length === 0)
          return `${lead}${alias.name}, from ${homeOf(symbol.declarations[0])?.manifest.name ?? "a dependency"}`;
        for (const node of own) reached.add(node);
        return own.map((node) => lead + print(node));
      });
    return `== ${entry}\n\n${lines.join("\n")}\n`;
  });
  const count = reached.size;
  const visit = (node) => {
    if (ts.isIdentifier(node))
      for (const each of ownStatements(resolved(checker.getSymbolAtLocation(node)))) reached.add(each);
    ts.forEachChild(node, visit);
  };
  for (const node of reached) visit(node);
  const mentioned = [...reached].slice(count).map(print).sort();
  return [
    ...sections,
    ...(mentioned.length > 0 ? [`== Mentioned, and not exported\n\n${mentioned.join("\n")}\n`] : []),
  ].join("\n");
}
