import * as indigo from "indigojs";
import { expect, it, onTestFinished } from "vitest";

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

const route = (more) => () => new indigo.Router({ routes: [{ to: where, ...more }] });
const behaving = (behaviors) => () => new ServiceHost(service, { behaviors });
const levels = indigo.wsHttp({ security: indigo.messageSecurity("none", { protectionLevels: { Pnig: "sign" } }) });

it.each([
  ["has no option behaviors[0].allow.", behaving([{ allow: () => false }])],
  ["has no option behaviors[0].check.", behaving([{ check: () => false, intercept: (_call, next) => next() }])],
  [
    "has no option behaviors[0].inspectIncomming.",
    behaving([
      new (class {
        inspectIncomming() {}
      })(),
    ]),
  ],
  ["behaviors[0] of a host must be an object with one of allows", behaving([behaviours])],
  ["not the function authorize. Call it", behaving([authorize])],
  ["not a promise. Await it", behaving([Promise.resolve(behaviours[0])])],
  ["behaviors[0] of a host must be", behaving([{}])],
  ["behaviors[0] of a host must be", behaving([undefined])],
  ["behaviors[0].allows of a host must be a function", behaving([{ allows: false }])],
  ["behaviors of a host must be an array", behaving(behaviours[0])],
  ["was given no behaviors[0].operations", behaving([{ operations: [], allows: () => false }])],
  [
    "credentials.checkPassword of a host must be a function",
    () => new ServiceHost(service, { credentials: { checkPassword: "hunter2" } }),
  ],
  ["must be true or false", () => new ServiceHost(service, { includeExceptionDetail: "false" })],
  ["has no value for action", route({ match: { action: undefined } })],
  [
    "has no value for routes[0].match.header.text",
    route({ match: { header: { localName: "Key", namespace: "", text: undefined } } }),
  ],
  ["match.body.localName of a router must be a string", route({ match: { body: "" } })],
  ["has no value for behaviors[0].allows", behaving([{ allows: undefined, inspectIncoming() {} }])],
  [
    "has no value for identity.certificate",
    () => createClient(Ping, { ...where, identity: { certificate: undefined } }),
  ],
  ["has no value for match", route({ match: undefined })],
  ["has no option credentails", () => createClient(Ping, { ...where, contract: Ping, credentails: {} })],
  [
    "name Pnig, which is neither the action of an operation here nor its last part. Did you mean Ping?",
    () => createClient(Ping, { ...where, binding: levels }),
  ],
])("says that it %s", (problem, make) => {
  expect(make).toThrow(indigo.ConfigurationError);
  expect(make).toThrow(problem);
  expect(make).not.toThrow("hunter2");
});

it("uses the binding that a description's client is given", async () => {
  const binding = basicHttp({ security: indigo.httpAuthentication("bearer") });
  const host = new ServiceHost(service, {
    behaviors: [indigo.serviceMetadata()],
    credentials: { checkToken: () => ({ name: "ann" }) },
    onError() {},
  });
  host.addEndpoint({ ...where, binding });
  await host.open();
  onTestFinished(() => host.abort());
  const description = await indigo.importMetadata(host.endpoints[0].address);
  const call = async (options) => {
    await using client = description.createClient({ ...options, credentials: { token: "a" } });
    return await client.Ping();
  };
  await expect(call({})).rejects.toThrow("401");
  await expect(call({ binding })).resolves.toBeUndefined();
});
