import { encoderSuite } from "@indigojs/conformance";
import { describe, it } from "vitest";
import { protobufEncoder } from "./index.ts";

describe.each([{}, { soap: "1.1", addressing: "none" }])("protobufEncoder(%j)", (options) => {
  for (const { name, run } of encoderSuite({ encoder: protobufEncoder(options) })) it(name, run);
});
