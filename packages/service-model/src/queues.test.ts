import { once } from "node:events";
import { createServer } from "node:net";
import { netQueue } from "@indigojs/bindings/net-queue";
import { hosted } from "@indigojs/testing/hosting";
import {
  createClient,
  customBinding,
  implement,
  memoryTransport,
  messageSecurity,
  operation,
  Router,
  serviceContract,
  t,
  textEncoder,
  tls,
  windows,
} from "indigojs";
import { expect, it, onTestFinished, vi } from "vitest";

const Orders = serviceContract({ name: "IOrders", operations: { Place: operation({ oneWay: true }) } });
const address = "net.amqp://127.0.0.1:0/orders";

it("refuses a request-reply contract, and names the operation", () => {
  const contract = serviceContract({ name: "IOrders", operations: { Count: operation({ output: t.int }) } });
  expect(() => createClient(contract, { address, binding: netQueue() })).toThrow(
    /needs replies.*give Count oneWay: true/,
  );
});

it("says on both sides that the broker cannot be reached", async () => {
  const server = createServer().listen(0, "127.0.0.1");
  await once(server, "listening");
  const closed = `net.amqp://127.0.0.1:${server.address().port}/orders`;
  await once(server.close(), "close");
  const error = {
    code: "ENDPOINT_NOT_FOUND",
    message: expect.stringMatching(/cannot be reached.*RabbitMQ is running/),
  };
  await expect(createClient(Orders, { address: closed, binding: netQueue() }).Place()).rejects.toMatchObject(error);
  await expect(
    hosted(implement(Orders, { Place() {} }), netQueue(), { endpoint: { address: closed } }),
  ).rejects.toMatchObject(error);
});

it.each([
  [{ prefetch: 70_000 }, /prefetch/],
  [{ retryDelaysMs: [0] }, /retryDelaysMs/],
  [{ timeToLiveMs: 0.5 }, /timeToLiveMs/],
  [{ inbox: {} }, /store\.inbox/],
  [{ retries: 3 }, /has no option retries/],
  [{ security: windows() }, /must be tls\(\)/],
  [{ security: messageSecurity("certificate") }, /takes no message security/],
])("refuses an option that cannot work (%#)", (options, message) => {
  expect(() => netQueue(options)).toThrow(message);
});

it("never sends in plain text when it has tls()", () => {
  expect(() => createClient(Orders, { address, binding: netQueue({ security: tls() }) })).toThrow(/takes net\.amqps/);
});

it("does not let a router listen on a queue, since it would acknowledge nothing", () => {
  expect(() =>
    new Router({ routes: [{ to: { address, binding: netQueue() } }] }).addEndpoint({ address, binding: netQueue() }),
  ).toThrow(/Receive them with a ServiceHost/);
});

it.each([
  [{ queued: true }, 1],
  [{}, 0],
])("logs a transport's trouble when it has no hook, if that is a queue's: %o", async (kind, times) => {
  const log = vi.spyOn(console, "error").mockImplementation(() => undefined);
  onTestFinished(() => log.mockRestore());
  const memory = memoryTransport();
  const buildChannelListener = (shape, uri, context) => {
    context.reportError(new Error("The broker is gone."));
    return memory.buildChannelListener(shape, uri, context);
  };
  const binding = customBinding(textEncoder(), { ...memory, ...kind, buildChannelListener });
  await hosted(implement(Orders, { Place() {} }), binding, { onError: undefined });
  expect(log).toHaveBeenCalledTimes(times);
});
