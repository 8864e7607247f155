import { once } from "node:events";
import { Agent, createServer } from "node:http";
import type { AddressInfo } from "node:net";
import { create, createFileRegistry, type DescService } from "@bufbuild/protobuf";
import {
  FileDescriptorSetSchema,
  FieldDescriptorProto_Label as Label,
  FieldDescriptorProto_Type as Type,
} from "@bufbuild/protobuf/wkt";
import { createClient } from "@connectrpc/connect";
import { connectNodeAdapter, createConnectTransport } from "@connectrpc/connect-node";
import { type Contender, fromWire, toWire, type WireItem } from "./workload.ts";

// assets/bench.proto as a descriptor, which is all that Connect's generated code holds.
const message = (name: string, fields: Record<string, Type>) => ({
  name,
  field: Object.entries(fields).map(([field, type], index) => ({
    name: field,
    jsonName: field,
    number: index + 1,
    type,
    ...(type === Type.MESSAGE ? { label: Label.REPEATED, typeName: ".bench.Record" } : { label: Label.OPTIONAL }),
  })),
});
const { DOUBLE, INT32, STRING, BOOL, MESSAGE } = Type;
const file = {
  name: "bench.proto",
  package: "bench",
  syntax: "proto3",
  messageType: [
    message("AddRequest", { n1: DOUBLE, n2: DOUBLE }),
    message("AddReply", { result: DOUBLE }),
    message("Records", { records: MESSAGE }),
    message("Record", {
      Id: INT32,
      Name: STRING,
      Email: STRING,
      Price: DOUBLE,
      Quantity: INT32,
      Active: BOOL,
      Created: DOUBLE,
    }),
  ],
  service: [
    {
      name: "Bench",
      method: [
        { name: "Add", inputType: ".bench.AddRequest", outputType: ".bench.AddReply" },
        { name: "Echo", inputType: ".bench.Records", outputType: ".bench.Records" },
      ],
    },
  ],
};
const Bench = createFileRegistry(create(FileDescriptorSetSchema, { file: [file] })).getService(
  "bench.Bench",
) as DescService;

interface Methods {
  add(request: { n1: number; n2: number }): Promise<{ result: number }>;
  echo(request: { records: WireItem[] }): Promise<{ records: WireItem[] }>;
}

/** Connect's own protocol with binary protobuf, over HTTP/1.1 with keep-alive and no compression. */
export const connect: Contender = {
  async serve() {
    const methods: Methods = { add: async ({ n1, n2 }) => ({ result: n1 + n2 }), echo: async (request) => request };
    const routes = connectNodeAdapter({ routes: (router) => router.service(Bench, methods as never) });
    const server = createServer({ keepAliveTimeout: 0 }, routes).listen(0, "127.0.0.1");
    await once(server, "listening");
    return `http://127.0.0.1:${(server.address() as AddressInfo).port}`;
  },
  async connect(baseUrl) {
    const nodeOptions = { agent: new Agent({ keepAlive: true }) };
    const transport = createConnectTransport({ baseUrl, httpVersion: "1.1", acceptCompression: [], nodeOptions });
    const client = createClient(Bench, transport) as unknown as Methods;
    return {
      add: async (n1, n2) => (await client.add({ n1, n2 })).result,
      echo: async (items) => (await client.echo({ records: items.map(toWire) })).records.map(fromWire),
    };
  },
};
