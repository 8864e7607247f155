// soap sends what it has itself read from Indigo's messages, so both libraries carry the same data.
import { once } from "node:events";
import { readFileSync } from "node:fs";
import { Agent, createServer } from "node:http";
import type { AddressInfo } from "node:net";
import soap from "soap";
import type { Side } from "./worker.ts";

/** A workload as files and text. */
export interface Prepared {
  readonly wsdl: string;
  readonly operation: string;
  readonly request: string;
  readonly reply: string;
}

const elementsIn = (xml: string): number => xml.match(/<[^/?]/g)?.length ?? 0;

export async function nodeSoap(file: string): Promise<Side> {
  const { wsdl, operation, request, reply } = JSON.parse(readFileSync(file, "utf8")) as Prepared;
  const client = await soap.createClientAsync(wsdl, { handleNilAsNull: true });
  // soap reads a dateTime as a Date, but cannot write one.
  const parsed = (xml: string): unknown =>
    JSON.parse(JSON.stringify(Object.values(client.wsdl.xmlToObject(xml).Body)[0] ?? {}));
  return {
    async serve() {
      const result = parsed(reply);
      const ports = (service: object) =>
        Object.fromEntries(Object.keys(service).map((port) => [port, { [operation]: () => result }]));
      const services = Object.entries<object>(client.describe()).map(([name, service]) => [name, ports(service)]);
      const server = createServer({ keepAliveTimeout: 0 }).listen(0, "127.0.0.1");
      await once(server, "listening");
      const options = {
        path: "/bench",
        services: Object.fromEntries(services),
        xml: readFileSync(wsdl, "utf8"),
        uri: wsdl,
        handleNilAsNull: true,
      };
      await new Promise((callback) => soap.listen(server, { ...options, callback }));
      return `http://127.0.0.1:${(server.address() as AddressInfo).port}/bench`;
    },
    async connect(address) {
      client.setEndpoint(address);
      const input = parsed(request);
      // Without these, soap opens a connection for every call.
      const options = { httpAgent: new Agent({ keepAlive: true }), forever: true, proxy: false };
      const call = () => client[`${operation}Async`](input, options);
      const [, raw] = await call();
      const [theirs, ours] = [elementsIn(raw), elementsIn(reply)];
      if (Math.abs(theirs - ours) > 0.05 * ours)
        throw new Error(`soap's reply has ${theirs} elements, and Indigo's ${ours}.`);
      return call;
    },
  };
}
