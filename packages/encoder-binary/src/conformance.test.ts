import { encoderSuite } from "@indigojs/conformance";
import { describe, it } from "vitest";
import { binaryEncoder } from "./index.ts";

describe.each([{}, { soap: "1.1", addressing: "none" }, { compression: "gzip" }])("binaryEncoder(%j)", (options) => {
  for (const { name, run } of encoderSuite({ encoder: binaryEncoder(options) })) it(name, run);
});
