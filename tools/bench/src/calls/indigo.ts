import { dataContract, operation, serviceContract, t } from "@indigojs/contract";
import type { Binding, Credentials } from "@indigojs/core";
import { type Behavior, createClient, implement, ServiceHost } from "@indigojs/service-model";
import type { Contender } from "./workload.ts";

const Records = t.list(
  dataContract({
    name: "Record",
    namespace: "urn:bench",
    members: {
      Id: t.int,
      Name: t.string,
      Email: t.string,
      Price: t.double,
      Quantity: t.int,
      Active: t.boolean,
      Created: t.dateTime,
    },
  }),
);

const Bench = serviceContract({
  name: "IBench",
  namespace: "urn:bench",
  operations: {
    Add: operation({ input: { n1: t.double, n2: t.double }, output: t.double }),
    Echo: operation({ input: { records: Records }, output: Records }),
    Put: operation({ input: { text: t.string }, oneWay: true }),
    Count: operation({ output: t.int }),
  },
});

export function indigo(binding: Binding, behaviors: Behavior[] = [], credentials?: Credentials): Contender {
  return {
    async serve() {
      let count = 0;
      const host = new ServiceHost(
        implement(Bench, {
          Add: ({ n1, n2 }) => n1 + n2,
          Echo: ({ records }) => records,
          Put: () => void count++,
          Count: () => count,
        }),
        { behaviors, credentials },
      );
      const endpoint = host.addEndpoint({ address: `${binding.transport.schemes[0]}://127.0.0.1:0/bench`, binding });
      await host.open();
      return endpoint.address;
    },
    async connect(address) {
      const client = createClient(Bench, { address, binding, behaviors, credentials });
      return {
        add: (n1, n2) => client.Add({ n1, n2 }),
        echo: (records) => client.Echo({ records }),
        put: (text) => client.Put({ text }),
        count: () => client.Count(),
      };
    },
  };
}
