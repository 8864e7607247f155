import { once } from "node:events";
import { readFileSync } from "node:fs";
import { Agent, createServer } from "node:http";
import type { AddressInfo } from "node:net";
import { fileURLToPath } from "node:url";
import soap from "soap";
import type { Contender, Item } from "./workload.ts";

const WSDL = fileURLToPath(new URL("../../assets/bench.wsdl", import.meta.url));

// soap reads a dateTime as a Date, but writes a Date as nil.
function sendable(items: Item[]): object {
  return { Record: items.map((item) => ({ ...item, Created: item.Created.toISOString() })) };
}

export const nodeSoap: Contender = {
  async serve() {
    const server = createServer({ keepAliveTimeout: 0 }).listen(0, "127.0.0.1");
    await once(server, "listening");
    const port = {
      Add: ({ n1, n2 }: { n1: number; n2: number }) => ({ AddResult: n1 + n2 }),
      Echo: ({ records }: { records: { Record: Item[] } }) => ({ EchoResult: sendable(records.Record) }),
    };
    await new Promise((ready) =>
      soap.listen(server, "/bench", { Bench: { BenchPort: port } }, readFileSync(WSDL, "utf8"), ready),
    );
    return `http://127.0.0.1:${(server.address() as AddressInfo).port}/bench`;
  },
  async connect(endpoint) {
    const client = await soap.createClientAsync(WSDL, { endpoint });
    // Without these, soap opens a connection for every call.
    const options = { httpAgent: new Agent({ keepAlive: true }), forever: true, proxy: false };
    return {
      add: async (n1, n2) => (await client.AddAsync({ n1, n2 }, options))[0].AddResult,
      echo: async (items) => (await client.EchoAsync({ records: sendable(items) }, options))[0].EchoResult.Record,
    };
  },
};
