import { transportSuite } from "@indigojs/conformance";
import { Binding } from "@indigojs/core";
import { binaryEncoder } from "@indigojs/encoder-binary";
import { it } from "vitest";
import { tcpTransport } from "./index.ts";

const binding = new Binding([binaryEncoder(), tcpTransport()]);
for (const { name, run } of transportSuite({ binding, address: "net.tcp://127.0.0.1:0/conformance" })) it(name, run);
