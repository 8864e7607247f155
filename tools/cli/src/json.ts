import { parseJson } from "@indigojs/contract";
import { IndigoError } from "@indigojs/core";
import { decodeXmlText } from "@indigojs/xml";
import { UsageError } from "./command.ts";

/** Parses JSON in any of the encodings in which Windows saves it. */
export function readJson(input: string | Uint8Array): unknown {
  try {
    return parseJson((typeof input === "string" ? input : decodeXmlText(input)).replace(/^\ufeff/, ""));
  } catch (cause) {
    if (!(cause instanceof IndigoError)) throw cause;
    throw new UsageError(`${cause.message} Put it in single quotes, or in a file as @input.json.`);
  }
}
