import { transportSuite } from "@indigojs/conformance";
import { Binding } from "@indigojs/core";
import { textEncoder } from "@indigojs/encoder-text";
import { it } from "vitest";
import { memoryTransport } from "./index.ts";

const binding = new Binding([textEncoder(), memoryTransport()]);
for (const { name, run } of transportSuite({ binding, address: "memory://127.0.0.1:0/conformance" })) it(name, run);
