import { encoderSuite } from "@indigojs/conformance";
import { describe, it } from "vitest";
import { textEncoder } from "./index.ts";

describe.each([
  {},
  { soap: "1.1", addressing: "none" },
  { soap: "1.1", addressing: "2004/08", charset: "utf-16be" },
  { charset: "utf-16le" },
])("textEncoder(%j)", (options) => {
  for (const { name, run } of encoderSuite({ encoder: textEncoder(options) })) it(name, run);
});
