// The contracts of the overload soak, and when run as a program, its host: all defaults, in a process of its own.
import { setTimeout as sleep } from "node:timers/promises";
import { getHeapStatistics } from "node:v8";
import * as indigo from "indigojs";

const { binaryEncoder, implement, memoryBudget, operation, ServiceHost, serviceContract, t } = indigo;

export const Work = serviceContract({
  name: "IWork",
  operations: {
    Add: operation({ input: { a: t.int, b: t.int }, output: t.int }),
    Put: operation({ input: { text: t.string, ms: t.int }, output: t.int }),
    Drop: operation({ input: { text: t.string, ms: t.int }, oneWay: true }),
    List: operation({ input: { items: t.list(t.string), ms: t.int }, output: t.int }),
    Get: operation({ input: { size: t.int }, output: t.string }),
  },
});
export const Feed = serviceContract({
  name: "IFeed",
  session: true,
  callback: serviceContract({
    name: "IEvents",
    operations: { Tick: operation({ input: { text: t.string }, oneWay: true }) },
  }),
  operations: { Join: operation({}) },
});
const none = { security: "none" };
export const ENDPOINTS = {
  http: [Work, indigo.basicHttp()],
  tcp: [Work, indigo.netTcp(none)],
  gzip: [Work, indigo.netTcp({ ...none, encoder: binaryEncoder({ compression: "gzip" }) })],
  socket: [Work, indigo.netHttp({ webSocket: "always" })],
  reliable: [Work, indigo.wsHttp({ ...none, reliable: indigo.reliableSession() })],
  tcpFeed: [Feed, indigo.netTcp(none)],
  socketFeed: [Feed, indigo.netHttp()],
  reliableFeed: [Feed, indigo.netTcp({ ...none, reliable: indigo.reliableSession() })],
};

if (process.argv[2] === "host") {
  const subscribers = new Set();
  const counts = { subscribers: 0, ended: 0 };
  const text = (size) => Buffer.alloc(size, "y").toString();
  const host = new ServiceHost([
    implement(Work, {
      Add: ({ a, b }) => a + b,
      // Each keeps its input for as long as it runs.
      Put: (input) => sleep(input.ms).then(() => input.text.length),
      Drop: (input) => sleep(input.ms, input),
      List: ({ items, ms }) => sleep(ms).then(() => items.length),
      Get: ({ size }) => text(size),
    }),
    implement(Feed, {
      Join(_input, { callback, session }) {
        counts.subscribers++;
        subscribers.add(callback);
        session.ended.then((error) => {
          subscribers.delete(callback);
          if (error?.option === "memoryBudget.limit") counts.ended++;
        });
      },
    }),
  ]);
  const added = Object.entries(ENDPOINTS).map(([name, [contract, binding]]) => [
    name,
    host.addEndpoint({ address: `${binding.transport.schemes[0]}://127.0.0.1:0/${name}`, contract, binding }),
  ]);
  await host.open();
  const peaks = { heap: 0, rss: 0, budget: 0 };
  setInterval(() => {
    for (const subscriber of subscribers) subscriber.Tick({ text: text(200_000) });
    peaks.heap = Math.max(peaks.heap, getHeapStatistics().used_heap_size);
    peaks.rss = Math.max(peaks.rss, process.memoryUsage.rss());
    peaks.budget = Math.max(peaks.budget, memoryBudget.used);
  }, 40);
  process.on("disconnect", () => process.exit());
  process.on("message", () => {
    gc();
    process.send({ ...counts, peaks, limit: memoryBudget.limit, used: memoryBudget.used });
  });
  process.send(Object.fromEntries(added.map(([name, { address }]) => [name, address])));
}
