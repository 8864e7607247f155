import { expect, it } from "vitest";
import * as indigo from "./index.ts";

const { authorize, basicHttp, createClient, implement, operation, ServiceHost, serviceContract, t } = indigo;
const Ping = serviceContract({ name: "IPing", operations: { Ping: operation() } });
const service = implement(Ping, { Ping() {} });
const where = { address: "http://127.0.0.1:0/", binding: basicHttp() };
const behaviours = [authorize("authenticated")];

it.each([
  ["behaviours", () => new ServiceHost(service, { behaviours })],
  ["behaviours", () => new ServiceHost(service).addEndpoint({ ...where, behaviours })],
  ["credential", () => createClient(Ping, { ...where, credential: {} })],
  ["instanceMode", () => implement(Ping, () => ({ Ping() {} }), { instanceMode: "per-call" })],
  ["isOneWay", () => serviceContract({ name: "I", operations: { Put: operation({ isOneWay: true }) } })],
  ["sessionMode", () => serviceContract({ name: "I", operations: {}, sessionMode: "required" })],
  ["nameSpace", () => indigo.dataContract({ name: "A", nameSpace: "urn:a", members: { B: t.int } })],
  ["base", () => indigo.complexType({ name: "A", namespace: "", members: {}, base: undefined })],
  ["header", () => indigo.messageContract({ name: "A", header: { B: t.int } })],
  ["sendTimeout", () => basicHttp().with({ sendTimeout: 1 })],
  ["shape", () => indigo.memoryTransport({ shape: "one-way" })],
  ["forwards", () => new indigo.Port({ binding: basicHttp(), forwards: true })],
  ["behaviours", () => new indigo.Router({ routes: [], behaviours })],
  ["maxExpires", () => new indigo.EventPublisher(Ping, { ...where, maxExpires: 1 })],
  ["single", () => indigo.exportMetadata({ contracts: [Ping] }, { single: true })],
  ["environment", () => indigo.loadConfig("app.config", { environment: {} })],
])("refuses the misspelt option %s, in case %#", async (name, make) => {
  await expect(async () => make()).rejects.toThrow(`has no option ${name}. It has `);
});

it("takes an endpoint, of a host or as it is generated, as options", () => {
  const generated = { ...where, contract: Ping, identity: { dns: "localhost" } };
  const endpoint = new ServiceHost(service).addEndpoint(generated);
  expect([generated, endpoint].map((options) => createClient(Ping, options).$state)).toEqual(["created", "created"]);
});
