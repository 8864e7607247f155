import { fileURLToPath } from "node:url";
import { promisify } from "node:util";
import grpc from "@grpc/grpc-js";
import { loadSync } from "@grpc/proto-loader";
import { type Contender, fromWire, toWire, type WireItem } from "./workload.ts";

type Wire = { records: WireItem[] };
type Unary<In, Out> = (request: In, done: (error: Error | null, reply: Out) => void) => void;

const definition = loadSync(fileURLToPath(new URL("../../assets/bench.proto", import.meta.url)), {
  keepCase: true,
  defaults: true,
});
const Bench = (grpc.loadPackageDefinition(definition).bench as grpc.GrpcObject).Bench as grpc.ServiceClientConstructor;

export const grpcJs: Contender = {
  async serve() {
    const server = new grpc.Server();
    const Add: Unary<{ request: { n1: number; n2: number } }, object> = ({ request }, done) =>
      done(null, { result: request.n1 + request.n2 });
    const Echo: Unary<{ request: Wire }, Wire> = ({ request }, done) => done(null, request);
    server.addService(Bench.service, { Add, Echo });
    return `127.0.0.1:${await promisify(server.bindAsync.bind(server))("127.0.0.1:0", grpc.ServerCredentials.createInsecure())}`;
  },
  async connect(address) {
    const client = new Bench(address, grpc.credentials.createInsecure(), { "grpc.enable_http_proxy": 0 });
    const add = promisify((client.Add as Unary<object, { result: number }>).bind(client));
    const echo = promisify((client.Echo as Unary<Wire, Wire>).bind(client));
    return {
      add: async (n1, n2) => (await add({ n1, n2 })).result,
      echo: async (items) => (await echo({ records: items.map(toWire) })).records.map(fromWire),
    };
  },
};
