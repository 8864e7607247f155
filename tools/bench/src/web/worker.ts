// A server whose two routes give the same JSON under either framework.
import { ITEMS } from "../calls/workload.ts";
import { answer } from "../harness.ts";

const RECORDS = ITEMS.map(({ Active, Email, Id, Name, Price, Quantity }) => ({
  Active,
  Email,
  Id,
  Name,
  Price,
  Quantity,
}));

async function fastify(): Promise<string> {
  const app = (await import("fastify")).default();
  app.get<{ Params: { id: string } }>("/items/:id", async ({ params }) => RECORDS[Number(params.id)]);
  app.get("/items", async () => RECORDS);
  return app.listen({ host: "127.0.0.1", port: 0 });
}

async function indigo(): Promise<string> {
  const { dataContract, implement, operation, ServiceHost, serviceContract, t, webHttp } = await import("indigojs");
  const members = { Id: t.int, Name: t.string, Email: t.string, Price: t.double, Quantity: t.int, Active: t.boolean };
  const Item = dataContract({ name: "Item", members });
  const Items = serviceContract({
    name: "IItems",
    operations: {
      Get: operation({
        input: { id: t.int },
        output: Item.nullable(),
        web: { method: "GET", uriTemplate: "items/{id}" },
      }),
      List: operation({ output: t.list(Item), web: { method: "GET", uriTemplate: "items" } }),
    },
  });
  const host = new ServiceHost(implement(Items, { Get: ({ id }) => RECORDS[id] ?? null, List: () => RECORDS }));
  const endpoint = host.addEndpoint({ address: "http://127.0.0.1:0/", binding: webHttp({ responseFormat: "json" }) });
  await host.open();
  return endpoint.address;
}

answer(async () => ({ address: await (process.argv[2] === "Fastify" ? fastify() : indigo()) }));
