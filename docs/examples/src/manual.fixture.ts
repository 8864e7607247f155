// The names that the manual's code takes for granted. A block gets these, and any export of indigojs.
import assert from "node:assert";
import type { RequestListener } from "node:http";
import { Agent } from "node:https";
import { postgresResource } from "@indigojs/store-postgres";
import type { sqliteStore } from "@indigojs/store-sqlite";
import * as indigo from "indigojs";
import selfsigned from "selfsigned";
import * as soap from "soap";

const { basicHttp, createClient, dataContract, implement, netTcp, operation, ServiceHost, serviceContract, t } = indigo;
const { cert, private: key } = await selfsigned.generate([{ name: "commonName", value: "localhost" }], {
  algorithm: "sha256",
  extensions: [{ name: "subjectAltName", altNames: [{ type: 7, ip: "127.0.0.1" }] }],
});

const Add = operation({ input: { n1: t.double, n2: t.double }, output: t.double });
const Place = operation({ input: { item: t.string }, oneWay: true });
const MathFault = dataContract({ name: "MathFault", members: { Problem: t.string } });
const contract = <Operations extends Record<string, indigo.Operation>>(name: string, operations: Operations) =>
  serviceContract({ name, operations });

export const Calculator = contract("ICalculator", { Add });
export const calculator = implement(Calculator, { Add: ({ n1, n2 }) => n1 + n2 });
const Orders = contract("IOrders", { Place });
const Divider = contract("IDivider", {
  Divide: operation({ input: { n1: t.double, n2: t.double }, output: t.double, faults: [MathFault] }),
});
const Prices = contract("IPrices", {
  Changed: operation({ input: { symbol: t.string, price: t.double }, oneWay: true }),
});
const Bank = contract("IBank", { Book: operation({ input: { amount: t.int }, transactionFlow: "allowed" }) });
const methods = { Place() {} };
const orders = implement(Orders, methods);

export async function serve(service: indigo.Service, binding: indigo.Binding): Promise<string> {
  const host = new ServiceHost(service, { behaviors: [indigo.serviceMetadata()] });
  const endpoint = host.addEndpoint({ address: `${binding.transport.schemes[0]}://127.0.0.1:0/served`, binding });
  await host.open();
  return endpoint.address;
}

const divide = implement(Divider, {
  Divide: () => Promise.reject(new indigo.FaultError("No", { type: MathFault, detail: { Problem: "n2" } })),
});
const [address, dividerAddress] = [await serve(calculator, basicHttp()), await serve(divide, basicHttp())];
const anyone = async (..._names: (string | undefined)[]) => "ann";
const people = {
  check: (..._words: (string | undefined)[]) => true,
  secret: anyone,
  find: anyone,
  rolesOf: async (_name: string) => ["owner"],
};

/** Makes them anew, since a host or a port opens only once. */
export function given() {
  const binding = netTcp({ security: "none" });
  const newPort = () => new indigo.Port({ identity: "net.tcp://127.0.0.1:0/port", binding });
  const host = new ServiceHost(calculator);
  const bank = createClient(Bank, { address, binding: basicHttp() });
  return {
    ...{ Calculator, calculator, Orders, orders, methods, Divider, MathFault, Prices },
    ...{ address, binding, host, identity: "net.tcp://127.0.0.1:0/port", port: newPort(), caller: newPort() },
    ...{ cert, key, ca: cert, clientCert: cert, clientKey: key, serviceCertificate: cert },
    ...{ domain: "CORP", username: "ann", password: "example", credentials: { cert, key }, checkPassword: () => true },
    ...{ users: people, accounts: people, owners: people, tokens: { current: () => "token" } },
    ...{ north: bank, south: bank, signal: new AbortController().signal, log: console, audit: {} },
    Chat: serviceContract({ name: "IChat", session: true, operations: { Place }, callback: Orders }),
    Cart: Orders,
    ShoppingCart: class {
      Place() {}
    },
    Line: dataContract({ name: "Line", members: { Sku: t.string } }),
    Order: indigo.complexType({ name: "Order", namespace: "urn:shop", members: { Id: t.int } }),
    client: createClient(Calculator, { address, binding: basicHttp() }),
    divider: createClient(Divider, { address: dividerAddress, binding: basicHttp() }),
    endpoint: new ServiceHost(calculator).addEndpoint({ address, binding: basicHttp() }),
    input: { n1: 1, n2: 2 },
    item: "tea",
    items: ["tea"],
    bytes: Buffer.from('<order xmlns="urn:shop"><qty>2</qty></order>'),
    message: new indigo.Message({ action: "urn:say" }),
    answerTo: (message: indigo.Message) => message.createReply({ action: "urn:answer" }),
    routes: [{ to: { address, binding: basicHttp() } }],
    subscribers: new Map(),
    url: "postgres://127.0.0.1/bank",
    stamp: () => indigo.logging(),
    verify: async (_token: string) => ({ sub: "ann" }),
    app: { use(_handler: RequestListener) {}, addHook(_name: string, _hook: indigo.HttpMount["fastify"]) {} },
    it(_name: string, _run: () => Promise<void>) {},
  };
}

const reliable = (store?: ReturnType<typeof indigo.memoryStore>) =>
  netTcp({ security: "none", reliable: indigo.reliableSession({ store }) });

const overHttps = async () => ({ address: "https://127.0.0.1:0/orders" });
const overTcp = async () => ({ address: "net.tcp://127.0.0.1:0/orders" });

async function besideSoap() {
  const overTls = async (security: indigo.BasicHttpOptions["security"]) => {
    const host = new ServiceHost(calculator, { credentials: { cert, key, ca: cert, checkPassword: () => true } });
    const endpoint = host.addEndpoint({ address: "https://127.0.0.1:0/calc", binding: basicHttp({ security }) });
    await host.open();
    return endpoint.address;
  };
  const Files = contract("IFiles", {
    Upload: operation({ input: { data: t.bytes } }),
    Download: operation({ output: t.bytes }),
  });
  const bytes = Buffer.alloc(1000, 7);
  const files = implement(Files, { Upload: ({ data }) => assert(bytes.equals(data)), Download: () => bytes });
  const filesAddress = await serve(files, basicHttp({ encoder: indigo.mtomEncoder() }));
  const wsdlUrl = `${address}?wsdl`;
  return {
    ...{ soap, Agent, wsdlUrl, Files, bytes, filesAddress, filesWsdlUrl: `${filesAddress}?wsdl` },
    apiKey: "an-api-key",
    port: 0,
    wsdlXml: await (await fetch(wsdlUrl)).text(),
    soapClient: await soap.createClientAsync(wsdlUrl),
    soapDivider: await soap.createClientAsync(`${dividerAddress}?wsdl`),
    loginAddress: await overTls([indigo.messageCredential("username"), indigo.tls()]),
    httpsAddress: await overTls(indigo.tls({ client: "certificate" })),
  };
}

/** Where a page means something else by a name. */
export const scenes = {
  "docs/bindings.md": async () => ({ key: "an-api-key" }),
  "docs/patterns.md": async () => {
    const { Chat } = given();
    return { Chat, host: new ServiceHost([calculator, implement(Chat, methods)]) };
  },
  "docs/transactions.md": async () => ({ accounts: postgresResource("postgres://127.0.0.1/bank") }),
  "docs/queues.md": async () => ({ host: new ServiceHost(orders), address: "net.amqp://127.0.0.1/orders" }),
  "docs/authorization.md": async () => {
    const input = { customer: t.string };
    const Orders = contract("IOrders", { Refund: operation({ input }), GetOrders: operation({ input }) });
    return {
      Orders,
      orders: implement(Orders, { Refund() {}, GetOrders() {} }),
    };
  },
  "docs/security.md": overHttps,
  "docs/issued-tokens.md": overHttps,
  "docs/from-soap.md": besideSoap,
  "docs/transport-security.md": overTcp,
  "docs/windows.md": overTcp,
  "packages/transport-security/README.md": overTcp,
  "packages/security-windows/README.md": overTcp,

  "docs/sessions.md": overTcp,
  "docs/diagnostics.md": overTcp,
  "docs/streaming.md": async () => {
    const Files = contract("IFiles", {
      Upload: operation({ input: { data: t.stream } }),
      Download: operation({ output: t.stream }),
    });
    const files = implement(Files, { Upload() {}, Download: () => Buffer.from("data") });
    return { address: await serve(files, basicHttp({ encoder: indigo.mtomEncoder(), streamed: true })) };
  },
  "docs/dialogs.md": async () => {
    const store = indigo.memoryStore();
    const { port, caller } = given();
    const other = new indigo.DialogManager(caller, {
      reliable: indigo.reliableSession(),
      accept: () => true,
      onDialog: (dialog) => void dialog.doneSending(),
    });
    await Promise.all([port.open(), caller.open()]);
    await other.open();
    return {
      store,
      port,
      binding: reliable(store),
      address: await serve(orders, reliable()),
      otherAddress: `${other.address}`,
    };
  },
  "packages/core/README.md": async () => ({ binding: basicHttp() }),
  "packages/eventing/README.md": async () => ({ binding: indigo.wsHttp({ security: "none" }) }),
  "packages/service-model/README.md": async () => ({ binding: basicHttp() }),

  "packages/store-postgres/README.md": overTcp,
  "packages/transactions/README.md": async () => ({ store: {} as ReturnType<typeof sqliteStore> }),
};
