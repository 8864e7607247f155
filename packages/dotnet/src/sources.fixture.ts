import { join } from "node:path";
import { signatureOf } from "@indigojs/metadata";
import { files } from "@indigojs/testing/documents";
import { importDotnet } from "./index.ts";

export const USINGS = "using System.Runtime.Serialization; using System.ServiceModel; ";

export const folderOf = (contents) => files(contents)();

/** The description of one file, A.cs. */
export const read = (code, options) => importDotnet(join(folderOf({ "A.cs": USINGS + code }), "A.cs"), options);

/** A contract that takes a type. */
export const taking = (type, name = "IA") =>
  `[ServiceContract] interface ${name} { [OperationContract] void Take(${type} value); }`;

export const signaturesOf = ({ contracts }) => contracts.flatMap(({ operations }) => operations.map(signatureOf));
export const membersOf = ({ types }, name) =>
  types.find((type) => type.name.localName === name).fields.map(({ key }) => key);
