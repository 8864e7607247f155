import { Message } from "@indigojs/core";
import { expect, it } from "vitest";
import { settingsOf } from "../settings.ts";
import { RequestSession } from "./request-session.ts";
import { begin } from "./saved.ts";

const turn = () => new Promise(setImmediate);

it("needs no timer for a service that, like WCF, takes requests only in order", async () => {
  const clock = { now: () => 0, after: () => () => undefined, soon: (run) => queueMicrotask(run) };
  const saved = begin({ version: "1.1", shape: "request-reply-session", inId: "urn:in", outId: "urn:out" });
  const onTheWay = [];
  const link = (packet) => new Promise((resolve) => onTheWay.push({ packet, resolve }));
  const session = new RequestSession(settingsOf({}), clock, { saved }, link);
  const answered = [];
  const call = (number) => session.enqueue({ message: new Message(), onReply: () => answered.push(number) });
  let taken = 0;
  let requests = 0;
  // The latest request always overtakes the others.
  async function serve() {
    for (await turn(); onTheWay.length > 0; await turn()) {
      const { packet, resolve } = onTheWay.pop();
      requests++;
      if (packet.sequence.number !== taken + 1) resolve(undefined);
      else {
        const ack = { id: "urn:out", ranges: [[1, ++taken]], final: false, bufferRemaining: 8 };
        resolve({ sequence: { id: "urn:in", number: taken, last: false }, payload: new Message(), ack });
      }
    }
  }

  const numbers = Array.from({ length: 50 }, (_, index) => index + 1);
  call(1);
  await serve();
  for (const number of numbers.slice(1)) call(number);
  await serve();
  expect(answered).toEqual(numbers);
  expect(requests).toBeLessThan(2 * numbers.length);
});
