import { fileURLToPath } from "node:url";
import ts from "typescript";
import { expect, it } from "vitest";

it("infers the types of contracts, and makes a wrong call a compile error", { timeout: 180_000 }, () => {
  const program = ts.createProgram([fileURLToPath(new URL("./inference.fixture.ts", import.meta.url))], {
    strict: true,
    target: ts.ScriptTarget.ESNext,
    module: ts.ModuleKind.NodeNext,
    types: ["node"],
    customConditions: ["@indigojs/source"],
    allowImportingTsExtensions: true,
    paths: { indigojs: [fileURLToPath(new URL("../../indigojs/src/index.ts", import.meta.url))] },
    noEmit: true,
  });
  const file = program.getSourceFile(program.getRootFileNames()[0]);
  const problems = program
    .getSemanticDiagnostics(file)
    .map(
      ({ start, messageText }) =>
        `line ${file.getLineAndCharacterOfPosition(start).line + 1}: ${ts.flattenDiagnosticMessageText(messageText, " ").slice(0, 300)}`,
    );
  expect(problems).toEqual([]);
  const checker = program.getTypeChecker();
  const client = checker
    .getExportsOfModule(checker.getSymbolAtLocation(file))
    .find(({ name }) => name === "tillClient");
  expect(
    checker.typeToString(
      checker.getTypeOfSymbol(client),
      undefined,
      ts.TypeFormatFlags.NoTruncation | ts.TypeFormatFlags.UseAliasDefinedOutsideCurrentScope,
    ),
  ).toMatch(/^Client<ServiceContract<"ITill", \{ Add: Operation<\{ n1: number; n2: number; \}, number>; Name: /);
});
