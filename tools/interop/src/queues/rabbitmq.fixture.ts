import { randomUUID } from "node:crypto";
import { netQueue } from "@indigojs/bindings/net-queue";
import { createClient, implement, operation, ServiceHost, serviceContract, t } from "indigojs";
import { onTestFinished } from "vitest";

export const BROKER = process.env.INDIGO_RABBITMQ_URL ?? "";
export const RABBITMQ = {
  name: "RabbitMQ",
  probe: ["test", "-n", BROKER],
  install: "apt-get install rabbitmq-server, and then in bash: source .ci/broker.sh",
};

export const Orders = serviceContract({
  name: "IOrders",
  operations: { Place: operation({ input: { id: t.int, text: t.string.optional() }, oneWay: true }) },
});

export function queue(options = {}, { broker = BROKER, path = (name) => name, credentials = {} } = {}) {
  const name = `q-${randomUUID()}`;
  const [address, binding] = [`${broker}/${path(name)}`, netQueue(options)];
  const [got, errors] = [[], []];
  const client = (more = {}) => {
    const made = createClient(Orders, { address, binding, credentials, ...more });
    onTestFinished(() => made.$abort());
    return made;
  };
  const host = async (Place = ({ id }, _context) => got.push(id)) => {
    const made = new ServiceHost(implement(Orders, { Place }), { credentials, onError: (error) => errors.push(error) });
    made.addEndpoint({ address, binding });
    onTestFinished(() => made.abort());
    await made.open();
    return made;
  };
  return { name, got, errors, client, host };
}
