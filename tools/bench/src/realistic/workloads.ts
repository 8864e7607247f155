// Data as real services send it. Each workload is one operation with a request and a reply.
import { join } from "node:path";
import {
  complexType,
  type DataSet,
  dataContract,
  importMetadata,
  type MemberSpec,
  operation,
  type ServiceContract,
  sampleOf,
  serviceContract,
  t,
} from "indigojs";

/** One call. */
export interface Workload {
  readonly contract: ServiceContract;
  readonly operation: ServiceContract["operations"][number];
  readonly request: unknown;
  readonly reply: unknown;
  /** The WSDL that the contract came from. */
  readonly wsdl?: string;
}

const namespace = "urn:bench";
const NAMES = ["Müller & Söhne", "Société Générale", "東京電機", "Smith, Jones & Co", "Øresund Trading", "ООО Восток"];
const hundred = <T>(make: (index: number) => T): T[] => Array.from({ length: 100 }, (_, index) => make(index));
const nameOf = (index: number): string => `${NAMES[index % NAMES.length]} ${index}`;
const dateOf = (index: number): Date => new Date(Date.UTC(2024, 0, 1 + index, 12, 30, 15, 123));
const guidOf = (index: number): string => `6f9619ff-8b86-d011-b42d-00c04fc9${`${1000 + index}`}`;

/** A value that travels each way. */
function echo(type: MemberSpec, value: unknown): Workload {
  const operations = { Echo: operation({ input: { value: type }, output: type }) };
  const contract: ServiceContract = serviceContract({ name: "IBench", namespace, operations });
  return { contract, operation: contract.operations[0] as Workload["operation"], request: { value }, reply: value };
}

function records(): Workload {
  const Record = complexType({
    name: "Record",
    namespace,
    members: {
      id: t.int.attribute(),
      region: t.string.attribute(),
      Name: t.string,
      Email: t.string,
      Price: t.double,
      Quantity: t.int,
      Active: t.boolean,
      Created: t.dateTime,
      Note: t.string,
    },
  });
  const Record100 = hundred((index) => ({
    id: 1000 + index,
    region: `EU-${index % 7}`,
    Name: nameOf(index),
    Email: `customer${index}@example.com`,
    Price: 19.99 + index,
    Quantity: index * 3,
    Active: index % 2 === 0,
    Created: dateOf(index),
    Note: `Terms & conditions, § ${index}`,
  }));
  return echo(complexType({ name: "Records", namespace, members: { Record: Record.repeated() } }), {
    Record: Record100,
  });
}

function graph(): Workload {
  const shop = "http://schemas.datacontract.org/2004/07/Shop";
  const Customer = dataContract({
    name: "Customer",
    namespace: shop,
    isReference: true,
    members: { Key: t.guid, Name: t.string.nullable(), Phone: t.string.nullable() },
  });
  const Payment = dataContract({ name: "Payment", namespace: shop, members: { Amount: t.decimal } });
  dataContract({ name: "Card", namespace: shop, extends: Payment, members: { Last4: t.string.nullable() } });
  dataContract({ name: "Transfer", namespace: shop, extends: Payment, members: { Iban: t.string.nullable() } });
  const Order = dataContract({
    name: "Order",
    namespace: shop,
    members: {
      Key: t.guid,
      Customer: Customer.nullable(),
      Payment: Payment.nullable(),
      Placed: t.dateTime,
      Shipped: t.dateTime.nullable(),
      Note: t.string.nullable(),
      Total: t.decimal,
    },
  });
  const customers = hundred((index) => ({ Key: guidOf(index), Name: nameOf(index), Phone: null }));
  const orders = hundred((index) => ({
    Key: guidOf(100 + index),
    Customer: customers[index % 30],
    Payment:
      index % 2 === 0
        ? { $type: "Card", Amount: `${index}.50`, Last4: `${4000 + index}` }
        : { $type: "Transfer", Amount: `${index}.25`, Iban: `DE893704004405320130${index}` },
    Placed: dateOf(index),
    Shipped: index % 3 === 0 ? dateOf(index + 2) : null,
    Note: index % 4 === 0 ? "Ring twice & wait" : null,
    Total: `${index * 13}.9900`,
  }));
  return echo(t.list(Order), orders);
}

function dataSet(): Workload {
  const types = {
    Id: "int",
    Customer: "string",
    Email: "string",
    Placed: "dateTime",
    Total: "decimal",
    Paid: "boolean",
    Note: "string",
  } as const;
  const columns = Object.entries(types).map(([name, type]) => ({ name, type }));
  const rows = hundred((index) => ({
    Id: index,
    Customer: nameOf(index),
    Email: `customer${index}@example.com`,
    Placed: dateOf(index),
    Total: `${index}.50`,
    Paid: index % 3 === 0,
    Note: index % 4 === 0 ? null : "Ring twice & wait",
  }));
  return echo(t.dataSet, { name: "Shop", tables: { Order: { columns, rows } } } satisfies DataSet);
}

const DEPTH = 8;

/** The operation with the largest sample reply of a WSDL in the corpus. */
async function sampled(path: string): Promise<Workload> {
  const wsdl = join(process.env.INDIGO_CORPUS as string, "wsdl", path);
  const [contract] = (await importMetadata(wsdl, { offline: true })).contracts as [ServiceContract];
  const candidates = contract.operations.flatMap((operation) => {
    if (!operation.reply) return [];
    const reply = sampleOf(operation.reply, { depth: DEPTH });
    return { operation, reply, size: `${operation.reply.toMessage(reply)}`.length };
  });
  const { operation, reply } = candidates.reduce((a, b) => (b.size > a.size ? b : a));
  return { contract, operation, request: sampleOf(operation.request, { depth: 0 }), reply, wsdl };
}

export const BUILT_IN: Readonly<Record<string, () => Workload>> = { records, graph, DataSet: dataSet };

/** These need `INDIGO_CORPUS`. */
export const FROM_CORPUS: Readonly<Record<string, () => Promise<Workload>>> = {
  Workday: () => sampled("workday/workday.wsdl"),
  "Bing Ads": () => sampled("bingads-campaign/campaignmanagement_service.xml"),
  Exchange: () => sampled("exchange-ews/services.wsdl"),
};

export async function workloadNamed(name: string): Promise<Workload> {
  return ((BUILT_IN[name] ?? FROM_CORPUS[name]) as () => Workload | Promise<Workload>)();
}
