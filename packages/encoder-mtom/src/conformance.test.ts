import { encoderSuite } from "@indigojs/conformance";
import { describe, it } from "vitest";
import { mtomEncoder } from "./index.ts";

describe.each([{}, { soap: "1.1", addressing: "none" }])("mtomEncoder(%j)", (options) => {
  for (const { name, run } of encoderSuite({ encoder: mtomEncoder(options) })) it(name, run);
});
