import {
  binaryEncoder,
  compositeDuplex,
  createClient,
  customBinding,
  httpTransport,
  implement,
  netHttp,
  oneWay,
  operation,
  ServiceHost,
  serviceContract,
  t,
  tcpTransport,
  textEncoder,
} from "indigojs";
import { expect, it, onTestFinished } from "vitest";

const Greeter = serviceContract({
  name: "IGreeter",
  operations: { Greet: operation({ output: t.string }) },
  callback: serviceContract({ name: "IGuest", operations: { Name: operation({ output: t.string }) } }),
});
const greeter = implement(Greeter, { Greet: async (_, { callback }) => `Hello, ${await callback.Name()}` });

async function opened(host) {
  onTestFinished(() => host.abort());
  await host.open();
}

it.each([
  customBinding(compositeDuplex(), oneWay(), textEncoder(), httpTransport()),
  customBinding(compositeDuplex(), oneWay(), binaryEncoder(), tcpTransport()),
  netHttp(),
])("calls each client back in the middle of its call, and closes cleanly (%#)", async (binding) => {
  const errors = [];
  const host = new ServiceHost(greeter, { onError: (error) => errors.push(error) });
  const endpoint = host.addEndpoint({ address: `${binding.transport.schemes[0]}://127.0.0.1:0/greeter`, binding });
  await opened(host);
  const clients = ["Ann", "Bo"].map((name) =>
    createClient(Greeter, { address: endpoint.address, binding, callbacks: { Name: () => name } }),
  );
  expect(await Promise.all(clients.map((client) => client.Greet()))).toEqual(["Hello, Ann", "Hello, Bo"]);
  await Promise.all(clients.map((client) => client.$close()));
  await host.close();
  expect(errors).toEqual([]);
});

it("serves HTTP and WebSocket on one port, and even one path", async () => {
  const Probe = serviceContract({ name: "IProbe", operations: { HasSession: operation({ output: t.boolean }) } });
  const host = new ServiceHost(implement(Probe, { HasSession: (_, { sessionId }) => sessionId !== undefined }));
  const endpoints = [netHttp(), netHttp({ webSocket: "always" })].map((binding) =>
    host.addEndpoint({ address: "http://127.0.0.1:0/probe", binding }),
  );
  await opened(host);
  expect(endpoints[1].address).toBe(endpoints[0].address);
  const clients = endpoints.map(({ address, binding }) => createClient(Probe, { address, binding }));
  expect(await Promise.all(clients.map((client) => client.HasSession()))).toEqual([false, true]);
  await Promise.all(clients.map((client) => client.$close()));
});

it("frees the instance of a WebSocket client that is cut off, and fails the callback that waits for it", async () => {
  const seen = [];
  const perSession = implement(Greeter, () => ({
    Greet: (_, { callback }) => callback.Name().catch((error) => `${seen.push(error.code)}`),
    [Symbol.dispose]: () => seen.push("disposed"),
  }));
  const host = new ServiceHost(perSession);
  const endpoint = host.addEndpoint({ address: "http://127.0.0.1:0/greeter", binding: netHttp() });
  await opened(host);
  const Name = () => new Promise(() => client.$abort());
  const client = createClient(Greeter, { address: endpoint.address, binding: netHttp(), callbacks: { Name } });
  await expect(client.Greet()).rejects.toMatchObject({ code: "ABORTED" });
  await expect.poll(() => seen).toEqual(["CONNECTION_LOST", "disposed"]);
});
