import { once } from "node:events";
import { createServer } from "node:http";
import { text } from "node:stream/consumers";
import { operation, serviceContract, t } from "@indigojs/contract";
import { XmlElement } from "@indigojs/xml";
import { onTestFinished } from "vitest";
import { EventPublisher } from "./index.ts";

export const Weather = serviceContract({
  name: "IWeather",
  namespace: "urn:sky",
  operations: {
    Wind: operation({ input: { knots: t.int }, oneWay: true }),
    Note: operation({ input: { text: t.string }, oneWay: true }),
  },
});

export async function openSource(binding, options) {
  const errors = [];
  const address = `${binding.transport.schemes[0]}://127.0.0.1:0/weather`;
  const source = new EventPublisher(Weather, { address, binding, onError: (error) => errors.push(error), ...options });
  onTestFinished(() => source.abort());
  await source.open();
  return Object.assign(source, { errors });
}

/** A plain HTTP server that keeps the envelopes that it is sent, and answers with what `answer` gives. */
export async function recorder({ host = "127.0.0.1", answer = () => "" } = {}) {
  const envelopes = [];
  const server = createServer(async (request, response) => {
    const envelope = XmlElement.parse(await text(request));
    envelopes.push(envelope);
    const body = answer(envelope);
    response.writeHead(body ? 200 : 202, { "content-type": "application/soap+xml" }).end(body);
  });
  onTestFinished(() => void server.close().closeAllConnections());
  await once(server.listen(0, host), "listening");
  return { envelopes, address: `http://${host}:${server.address().port}/sink` };
}
