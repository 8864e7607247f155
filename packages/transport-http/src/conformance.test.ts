import { transportSuite } from "@indigojs/conformance";
import { Binding } from "@indigojs/core";
import { textEncoder } from "@indigojs/encoder-text";
import { it } from "vitest";
import { httpTransport } from "./index.ts";

const binding = new Binding([textEncoder(), httpTransport()]);
for (const { name, run } of transportSuite({ binding, address: "http://127.0.0.1:0/conformance" })) it(name, run);
