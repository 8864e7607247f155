import { randomUUID } from "node:crypto";
import { netQueue } from "@indigojs/bindings/net-queue";
import amqp from "amqplib";
import { createClient, implement, operation, ServiceHost, serviceContract, t } from "indigojs";
import { answer } from "../harness.ts";

const [side, broker = ""] = process.argv.slice(2);
const IN_FLIGHT = 256;
const PREFETCH = 64;

const Orders = serviceContract({
  name: "IOrders",
  operations: { Place: operation({ input: { id: t.int, item: t.string, quantity: t.int }, oneWay: true }) },
});
type Order = { id: number; item: string; quantity: number };

interface Driver {
  send(order: Order): Promise<unknown>;
  consume(handle: (order: Order) => void): Promise<unknown>;
  close(): Promise<unknown>;
}

const connect = () => amqp.connect(broker.replace("net.", ""), { noDelay: true });

// It sends JSON, as its users would, which is a fraction of an envelope's size.
async function bare(queue: string): Promise<Driver> {
  const connection = await connect();
  const channel = await connection.createConfirmChannel();
  await channel.prefetch(PREFETCH);
  return {
    send: (order) =>
      new Promise((resolve, reject) => {
        const properties = {
          persistent: true,
          mandatory: true,
          messageId: randomUUID(),
          contentType: "application/json",
        };
        channel.sendToQueue(queue, Buffer.from(JSON.stringify(order)), properties, (error) =>
          error ? reject(error) : resolve(undefined),
        );
      }),
    consume: (handle) =>
      channel.consume(queue, (message) => {
        if (message === null) return;
        handle(JSON.parse(`${message.content}`));
        channel.ack(message);
      }),
    close: () => channel.close().then(() => connection.close()),
  };
}

async function indigo(queue: string): Promise<Driver> {
  const endpoint = { address: `${broker}/${queue}`, binding: netQueue({ prefetch: PREFETCH, retryDelaysMs: [] }) };
  const client = createClient(Orders, endpoint);
  await client.$open();
  let host: ServiceHost | undefined;
  return {
    send: (order) => client.Place(order),
    consume(Place) {
      host = new ServiceHost(implement(Orders, { Place }));
      host.addEndpoint(endpoint);
      return host.open();
    },
    close: () => Promise.all([client.$close(), host?.close()]),
  };
}

answer<{ messages: number }>(async ({ messages }) => {
  const queue = `bench-${randomUUID()}`;
  // Both sides use a queue that the transport has made.
  await (await indigo(queue)).close();
  const driver = await (side === "indigo" ? indigo : bare)(queue);
  let next = 0;
  const lane = async (): Promise<void> => {
    while (next < messages) await driver.send({ id: next++, item: "Green tea, 250 g", quantity: 3 });
  };
  const start = performance.now();
  await Promise.all(Array.from({ length: IN_FLIGHT }, lane));
  const sent = performance.now();
  const seen = new Set<number>();
  await new Promise((resolve, reject) => {
    driver.consume(({ id }) => void (seen.add(id).size === messages && resolve(undefined))).catch(reject);
  });
  const end = performance.now();
  await driver.close();
  const connection = await connect();
  const channel = await connection.createChannel();
  for (const name of [queue, `${queue}.dead`]) await channel.deleteQueue(name);
  await connection.close();
  const rate = (ms: number): number => (1000 * messages) / ms;
  return { send: rate(sent - start), receive: rate(end - sent), both: rate(end - start) };
});
