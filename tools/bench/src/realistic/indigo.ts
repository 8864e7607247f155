import { basicHttp, createClient, type DynamicClient, implement, ServiceHost } from "indigojs";
import type { Side } from "./worker.ts";
import { workloadNamed } from "./workloads.ts";

export async function indigo(name: string): Promise<Side> {
  const { contract, operation, request, reply } = await workloadNamed(name);
  const binding = basicHttp();
  return {
    async serve() {
      const service = Object.fromEntries(contract.operations.map(({ key }) => [key, () => reply]));
      const host = new ServiceHost(implement(contract, service as never));
      const endpoint = host.addEndpoint({ address: "http://127.0.0.1:0/bench", binding });
      await host.open();
      return endpoint.address;
    },
    async connect(address) {
      const client = createClient(contract, { address, binding }) as DynamicClient;
      const call = async () => client[operation.key]?.(request);
      const written = (value: unknown): string => `${operation.reply?.toMessage(value)}`;
      if (written(await call()) !== written(reply)) throw new Error(`Indigo does not return the reply of ${name}.`);
      return call;
    },
  };
}
