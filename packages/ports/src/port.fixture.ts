import { Binding, Message } from "@indigojs/core";
import { binaryEncoder } from "@indigojs/encoder-binary";
import { textEncoder } from "@indigojs/encoder-text";
import { oneWay } from "@indigojs/one-way";
import { httpTransport } from "@indigojs/transport-http";
import { memoryTransport } from "@indigojs/transport-memory";
import { tcpTransport } from "@indigojs/transport-tcp";
import { onTestFinished } from "vitest";
import { Port } from "./index.ts";

export const bindings = {
  tcp: new Binding([binaryEncoder(), tcpTransport()]),
  http: new Binding([textEncoder(), httpTransport()]),
  "one-way http": new Binding([oneWay(), textEncoder({ addressing: "2004/08" }), httpTransport()]),
  memory: new Binding([textEncoder(), memoryTransport()]),
};

export const note = (text, to) => new Message({ action: "urn:note", body: `<note>${text}</note>`, to });
export const textOf = (message) => message.fault?.reason ?? message.body.elements()[0].text;

/** An open port that records what it receives and reports. With `host: null` it is anonymous. */
export async function openPort(stack, { host = "127.0.0.1", handler, prepare, ...options } = {}) {
  const binding = bindings[stack];
  const seen = { received: [], errors: [] };
  const identity = host === null ? undefined : `${binding.transport.schemes[0]}://${host}:0/port`;
  const port = new Port({ binding, identity, onError: (error) => seen.errors.push(error), ...options });
  port.receiveChannel.handler = (message) => {
    seen.received.push(message);
    return handler?.(message, port);
  };
  prepare?.(port);
  onTestFinished(() => port.abort());
  await port.open();
  return Object.assign(port, seen);
}

export function echo(message, port) {
  return port.sendChannel.send(message.createReply({ action: "urn:echo", body: `<re>re ${textOf(message)}</re>` }));
}
