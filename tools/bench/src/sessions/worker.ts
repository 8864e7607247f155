import { setTimeout as sleep } from "node:timers/promises";
import {
  type CallbackProxy,
  type Client,
  createClient,
  implement,
  netTcp,
  operation,
  ServiceHost,
  serviceContract,
  t,
} from "indigojs";
import { answer } from "../harness.ts";

export type Question =
  | { do: "serve" | "measure" | "disconnect" }
  | { do: "connect"; address: string; count: number }
  | { do: "broadcast" | "hear"; round: number };

/** The host's memory in bytes, after a collection. */
export interface Memory {
  readonly resident: number;
  readonly heap: number;
  readonly sessions: number;
}

const Feed = serviceContract({
  name: "IFeed",
  session: true,
  operations: { Join: operation() },
  callback: serviceContract({
    name: "IListener",
    operations: { Tick: operation({ input: { round: t.int, text: t.string }, oneWay: true }) },
  }),
});

const CONNECTING_AT_ONCE = 100;
const binding = netTcp({ security: "none" });
const listeners = new Set<CallbackProxy<typeof Feed>>();
const clients: Client<typeof Feed>[] = [];
const heard = new Map<number, { count: number; at: number }>();

// The same clock in every process.
const now = (): number => Number(process.hrtime.bigint()) / 1e6;

class Member {
  #listener: CallbackProxy<typeof Feed> | undefined;

  Join(_input: unknown, { callback }: { callback: CallbackProxy<typeof Feed> }): void {
    this.#listener = callback;
    listeners.add(callback);
  }

  [Symbol.dispose](): void {
    if (this.#listener) listeners.delete(this.#listener);
  }
}

async function serve(): Promise<object> {
  const host = new ServiceHost(implement(Feed, () => new Member()));
  const endpoint = host.addEndpoint({ address: "net.tcp://127.0.0.1:0/feed", binding });
  await host.open();
  return { address: endpoint.address };
}

async function measure(): Promise<Memory> {
  for (let pass = 0; pass < 3; pass++) {
    globalThis.gc?.();
    await sleep(200);
  }
  const { rss, heapUsed, external } = process.memoryUsage();
  return { resident: rss, heap: heapUsed + external, sessions: listeners.size };
}

async function connect(address: string, count: number): Promise<void> {
  const callbacks = {
    Tick({ round }: { round: number }): void {
      heard.set(round, { count: (heard.get(round)?.count ?? 0) + 1, at: now() });
    },
  };
  const lane = async (): Promise<void> => {
    while (clients.length < count) {
      const client = createClient(Feed, { address, binding, callbacks });
      clients.push(client);
      await client.Join();
    }
  };
  await Promise.all(Array.from({ length: CONNECTING_AT_ONCE }, lane));
}

/** Gives the time at which the last client got a round's callback. */
async function hear(round: number): Promise<object> {
  for (const start = now(); heard.get(round)?.count !== clients.length; await sleep(10)) {
    if (now() - start > 60_000) throw new Error(`Only ${heard.get(round)?.count ?? 0} clients were called back.`);
  }
  return { at: heard.get(round)?.at };
}

async function broadcast(round: number): Promise<object> {
  const at = now();
  await Promise.all([...listeners].map((listener) => listener.Tick({ round, text: "The price of tea has changed." })));
  return { at };
}

answer(async (question: Question) => {
  if (question.do === "serve") return serve();
  if (question.do === "measure") return measure();
  if (question.do === "hear") return hear(question.round);
  if (question.do === "broadcast") return broadcast(question.round);
  if (question.do === "connect") await connect(question.address, question.count);
  else await Promise.all(clients.splice(0).map((client) => client.$close()));
  return {};
});
