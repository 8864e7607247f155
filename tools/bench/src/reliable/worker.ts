import { equal } from "node:assert/strict";
import { sqliteStore } from "@indigojs/store-sqlite";
import {
  type Client,
  createClient,
  implement,
  netTcp,
  operation,
  reliableSession,
  ServiceHost,
  serviceContract,
  t,
} from "indigojs";
import { answer, rate } from "../harness.ts";

export type Question =
  { do: "serve" } | { do: "connect"; address: string } | { do: "add" | "put"; inFlight: number; durationMs: number };

const Work = serviceContract({
  name: "IWork",
  operations: {
    Add: operation({ input: { n1: t.double, n2: t.double }, output: t.double }),
    Put: operation({ input: { text: t.string }, oneWay: true }),
    Count: operation({ output: t.int }),
  },
});

const [kind, file] = process.argv.slice(2);
const reliable =
  kind === "plain"
    ? undefined
    : reliableSession({ store: kind === "sqlite" ? sqliteStore(file as string) : undefined });
const binding = netTcp({ security: "none", reliable });
const text = "0123456789abcdef".repeat(64);
let client: Client<typeof Work>;
let count = 0;

answer(async (question: Question) => {
  if (question.do === "serve") {
    const host = new ServiceHost(
      implement(Work, { Add: ({ n1, n2 }) => n1 + n2, Put: () => count++, Count: () => count }),
    );
    const endpoint = host.addEndpoint({ address: "net.tcp://127.0.0.1:0/work", binding });
    await host.open();
    return { address: endpoint.address };
  }
  if (question.do === "connect") {
    client = createClient(Work, { address: question.address, binding });
    equal(await client.Add({ n1: 100, n2: 15.99 }), 115.99);
    return {};
  }
  const { inFlight, durationMs } = question;
  if (question.do === "add")
    return { rate: await rate(() => client.Add({ n1: 100, n2: 15.99 }), inFlight, durationMs) };
  // A message counts once the service has handled it, so the time runs until the service has said so.
  const [start, before] = [performance.now(), count];
  await rate(() => client.Put({ text }).then(() => count++), inFlight, durationMs);
  equal(await client.Count(), count);
  return { rate: ((count - before) * 1000) / (performance.now() - start) };
});
