import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { signatureOf } from "@indigojs/metadata";
import { onTestFinished } from "vitest";
import { importDotnet } from "./index.ts";

export const USINGS = "using System.Runtime.Serialization; using System.ServiceModel; ";

export function folderOf(files) {
  const folder = mkdtempSync(join(tmpdir(), "indigo-dotnet-"));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  for (const [name, content] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    writeFileSync(join(folder, name), content);
  }
  return folder;
}

/** The description of one file, A.cs. */
export const read = (code, options) => importDotnet(join(folderOf({ "A.cs": USINGS + code }), "A.cs"), options);

/** A contract that takes a type. */
export const taking = (type, name = "IA") =>
  `[ServiceContract] interface ${name} { [OperationContract] void Take(${type} value); }`;

export const signaturesOf = ({ contracts }) => contracts.flatMap(({ operations }) => operations.map(signatureOf));
export const membersOf = ({ types }, name) =>
  types.find((type) => type.name.localName === name).fields.map(({ key }) => key);
