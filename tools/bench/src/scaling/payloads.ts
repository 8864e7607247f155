// What the calls carry: many small values, or one long one.
import { createHash } from "node:crypto";
import { type Binding, createClient, implement, operation, ServiceHost, serviceContract, t } from "indigojs";
import { indigo } from "../calls/indigo.ts";
import { ITEMS, type Item } from "../calls/workload.ts";

/** A service that gives back what it gets, and a client of it. */
export interface Echoing<Value> {
  serve(): Promise<string>;
  connect(address: string): Promise<{ echo(value: Value): Promise<Value> }>;
}

/** One kind of value, in any length. */
export interface Payload<Value extends ArrayLike<unknown>> {
  /** The length that warms the code up. */
  readonly warmUp: number;
  make(length: number): Value;
  /** A new value like it, which is the least that a decoder must do. */
  remake(value: Value): Value;
  over(binding: Binding): Echoing<Value>;
}

const records: Payload<Item[]> = {
  warmUp: ITEMS.length,
  make: (length) => Array.from({ length }, (_, Id) => ({ ...(ITEMS[Id % ITEMS.length] as Item), Id })),
  remake: (items) =>
    items.map(({ Id, Name, Email, Price, Quantity, Active, Created }) => ({
      Id,
      Name: Name.toUpperCase(),
      Email: Email.toUpperCase(),
      Price,
      Quantity,
      Active,
      Created: new Date(+Created),
    })),
  over: indigo,
};

const Blobs = serviceContract({
  name: "IBlobs",
  namespace: "urn:bench",
  operations: { Echo: operation({ input: { data: t.bytes }, output: t.bytes }) },
});

const bytes: Payload<Uint8Array> = {
  warmUp: 10_000,
  // They look random, as those of an image or an archive do.
  make: (outputLength) => createHash("shake128", { outputLength }).digest(),
  remake: (data) => new Uint8Array(data),
  over: (binding) => ({
    async serve() {
      const host = new ServiceHost(implement(Blobs, { Echo: ({ data }) => data }));
      const endpoint = host.addEndpoint({ address: "net.tcp://127.0.0.1:0/bench", binding });
      await host.open();
      return endpoint.address;
    },
    async connect(address) {
      const client = createClient(Blobs, { address, binding });
      return { echo: (data) => client.Echo({ data }) };
    },
  }),
};

export const PAYLOADS: Readonly<Record<"records" | "bytes", Payload<ArrayLike<unknown>>>> = { records, bytes };
