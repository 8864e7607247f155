import { transportSuite } from "@indigojs/conformance";
import { Binding } from "@indigojs/core";
import { compositeDuplex } from "@indigojs/duplex";
import { binaryEncoder } from "@indigojs/encoder-binary";
import { textEncoder } from "@indigojs/encoder-text";
import { oneWay } from "@indigojs/one-way";
import { httpTransport } from "@indigojs/transport-http";
import { memoryTransport } from "@indigojs/transport-memory";
import { tcpTransport } from "@indigojs/transport-tcp";
import { describe, it } from "vitest";
import { memoryStore, reliableSession } from "./index.ts";

const stacks = {
  "net.tcp": [binaryEncoder(), tcpTransport()],
  http: [textEncoder(), httpTransport()],
  "http with SOAP 1.1": [textEncoder({ soap: "1.1", addressing: "2004/08" }), httpTransport()],
  "composite duplex": [compositeDuplex(), oneWay(), textEncoder(), httpTransport()],
  "sessions in memory": [textEncoder(), memoryTransport({ shapes: ["request-reply-session", "duplex-session"] })],
};

function check(title, below, options, skip = /^$/) {
  const suite = () => {
    const binding = new Binding([reliableSession({ maxTransferWindowSize: 16, ...options() }), ...below]);
    return transportSuite({ binding, address: `${binding.transport.schemes[0]}://127.0.0.1:0/conformance` });
  };
  // Each check has a store of its own, or its listener would resume the dialogs of the others.
  describe.concurrent(title, () => {
    for (const [index, { name }] of suite().entries()) if (!skip.test(name)) it(name, () => suite()[index].run());
  });
}

for (const [name, below] of Object.entries(stacks))
  for (const version of ["2005/02", "1.1"]) check(`${version} over ${name}`, below, () => ({ version }));

// A durable dialog that is aborted is only suspended, so its peer is not told.
for (const name of ["net.tcp", "http"])
  check(
    `with a store over ${name}`,
    stacks[name],
    () => ({ store: memoryStore(), maxPendingMessages: 16 }),
    /when the client aborts/,
  );
