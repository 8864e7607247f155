import { Binding } from "@indigojs/core";
import { compositeDuplex } from "@indigojs/duplex";
import { textEncoder } from "@indigojs/encoder-text";
import { oneWay } from "@indigojs/one-way";
import { httpTransport } from "@indigojs/transport-http";
import { tcpTransport } from "@indigojs/transport-tcp";
import { expect, it, onTestFinished } from "vitest";
import { memoryStore, reliableSession } from "./index.ts";

/** A text encoder that notes each message that it reads. */
function listening(heard) {
  const element = textEncoder();
  return {
    ...element,
    createEncoder(options) {
      const encoder = element.createEncoder(options);
      for (const name of ["decode", "decodeReply"]) {
        const decode = encoder[name].bind(encoder);
        encoder[name] = (...given) => {
          const message = decode(...given);
          return heard.add(message) && message;
        };
      }
      return encoder;
    },
  };
}

async function opened(object) {
  onTestFinished(() => object.abort());
  await object.open();
  return object;
}

const STACKS = {
  http: ["request-reply-session", 1, (encoder) => [encoder, httpTransport()]],
  "net.tcp": ["duplex-session", 2, (encoder) => [encoder, tcpTransport()]],
  "composite duplex": ["duplex-session", 2, (encoder) => [compositeDuplex(), oneWay(), encoder, httpTransport()]],
};
const CASES = Object.keys(STACKS).flatMap((stack) => ["client", "service", "both"].map((side) => [stack, side]));

it.each(CASES)("answers the first TerminateSequence over %s, with a store on the side: %s", async (stack, side) => {
  const [shape, sequences, below] = STACKS[stack];
  const heard = new Set();
  const bindingOf = (own) => {
    const store = side === own || side === "both" ? memoryStore() : undefined;
    return new Binding([
      reliableSession({ version: "1.1", store, retryIntervalMs: 600_000 }),
      ...below(listening(heard)),
    ]);
  };
  const binding = bindingOf("service");
  const listener = await opened(binding.buildChannelListener(shape, `${binding.transport.schemes[0]}://127.0.0.1:0/a`));
  const factory = await opened(bindingOf("client").buildChannelFactory(shape));
  const [client, service] = await Promise.all([
    opened(factory.createChannel(`${listener.uri}`)),
    listener.accept().then(opened),
  ]);
  await Promise.all([client.close(), service.receive().then(() => service.close())]);
  const actions = [...heard].map(({ headers }) => headers.action?.split("/").at(-1));
  expect(actions.filter((action) => action?.startsWith("Terminate")).sort()).toEqual([
    ...Array(sequences).fill("TerminateSequence"),
    ...Array(sequences).fill("TerminateSequenceResponse"),
  ]);
});
