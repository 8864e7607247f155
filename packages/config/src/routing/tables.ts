import { type Message, normalizePath, toError } from "@indigojs/core";
import type { Endpoint } from "../endpoints.ts";
import { reportUnknown } from "../file/nearest.ts";
import { obstaclesIn } from "../file/node.ts";
import type { Reader } from "../file/reader.ts";

/** A test of a message, and of the router's endpoint that it came in by. */
type Filter = (message: Message, endpoint: { readonly name: string | undefined; readonly address: string }) => boolean;

/** A `<filterTable>`. */
export interface Table {
  readonly entries: readonly { filter: Filter; priority: number | undefined; to: Endpoint; backups: Endpoint[] }[];
  readonly obstacles: readonly string[];
}

const TYPES = [
  "Action",
  "EndpointAddress",
  "PrefixEndpointAddress",
  "EndpointAddressPrefix",
  "EndpointName",
  "MatchAll",
  "And",
  "XPath",
  "Custom",
];

/** What WCF compares of an address: not its host, which may be a proxy's. Nor its port here, which may be chosen late. */
function pathOf(address: string): string {
  return normalizePath(URL.canParse(address) ? new URL(address).pathname : address);
}

/** Finds what an attribute names. A bad name is its element's problem. */
function lookUp<T>(reader: Reader, attribute: string, among: ReadonlyMap<string, T>, what: string): T | undefined {
  const name = reader.text(attribute) ?? "";
  if (!among.has(name))
    reportUnknown(
      reader.node,
      `There is no ${what} named ${name}.`,
      name,
      [...among.keys()],
      reader.node.attributes.get(attribute),
    );
  return among.get(name);
}

class Filters {
  readonly readers: ReadonlyMap<string, Reader>;
  readonly #namespaces: Record<string, string>;

  constructor(routing: Reader) {
    this.readers = new Map(
      routing
        .child("filters")
        .list("filter")
        .map((filter) => [filter.text("name") ?? "", filter]),
    );
    const prefixes = routing.child("namespaceTable").list("add");
    this.#namespaces = Object.fromEntries(prefixes.map((add) => [add.text("prefix"), add.text("namespace")]));
  }

  /** @param used Gathers the filters that this one is made of. */
  async read(reader: Reader, used: Set<Reader>, outer: readonly Reader[] = []): Promise<Filter | undefined> {
    if (outer.includes(reader)) return reader.refuse("It is a part of itself.");
    used.add(reader);
    const [written = "", data = ""] = [reader.text("filterType"), reader.text("filterData")];
    const type = TYPES.find((each) => each.toLowerCase() === written.toLowerCase());
    if (type === "MatchAll") return () => true;
    if (type === "Action") return ({ headers }) => headers.action === data;
    if (type === "EndpointName") return (_message, { name }) => name === data;
    if (type === "EndpointAddress") return ({ headers }, { address }) => pathOf(headers.to ?? address) === pathOf(data);
    if (type?.includes("Prefix"))
      return ({ headers }, { address }) => `${pathOf(headers.to ?? address)}/`.startsWith(`${pathOf(data)}/`);
    if (type === "Custom")
      return reader.refuse(
        "It is .NET code. Make the router in code, where a route can match by a function.",
        "filterType",
      );
    if (type === "XPath") {
      try {
        return (await import("./xpath.ts")).xpathFilter(data, this.#namespaces);
      } catch (thrown) {
        return reader.refuse(toError(thrown).message, "filterData");
      }
    }
    if (type === undefined)
      return void reportUnknown(
        reader.node,
        `There is no filterType ${written}.`,
        written,
        TYPES,
        reader.node.attributes.get("filterType"),
      );
    const both: (Filter | undefined)[] = [];
    for (const attribute of ["filter1", "filter2"]) {
      const part = lookUp(reader, attribute, this.readers, "filter");
      both.push(part && (await this.read(part, used, [...outer, reader])));
    }
    return (message, endpoint) => both.every((filter) => filter?.(message, endpoint));
  }
}

/** Reads `<routing>`. Its tables send messages to the endpoints of `<client>`. */
export async function readTables(routing: Reader, clients: readonly Endpoint[]): Promise<Map<string, Table>> {
  const filters = new Filters(routing);
  for (const reader of filters.readers.values()) await filters.read(reader, new Set());
  const destinations = new Map(clients.map((endpoint) => [endpoint.name ?? "", endpoint]));
  const lists = new Map(
    routing
      .child("backupLists")
      .list("backupList")
      .map((list) => [list.text("name") ?? "", list]),
  );
  const destinationOf = (add: Reader): Endpoint[] =>
    [lookUp(add, "endpointName", destinations, "endpoint in <client>") ?? []].flat();
  const backupsOf = new Map([...lists.values()].map((list) => [list, list.list("add").flatMap(destinationOf)]));
  const tables = new Map<string, Table>();
  for (const table of ["filterTable", "table"].flatMap((name) => routing.child("filterTables").list(name))) {
    const used = new Set([table]);
    const entries: Table["entries"][number][] = [];
    for (const add of [...table.list("add"), ...table.child("filters").list("add")]) {
      const named = lookUp(add, "filterName", filters.readers, "filter");
      const filter = named && (await filters.read(named, used));
      const list = add.text("backupList") ? lookUp(add, "backupList", lists, "backup list") : undefined;
      const [[to], priority] = [destinationOf(add), add.number("priority")];
      if (list) used.add(list);
      if (filter && to) entries.push({ filter, priority, to, backups: (list && backupsOf.get(list)) ?? [] });
    }
    const reached = entries.flatMap(({ to, backups }) => [to, ...backups]);
    const obstacles = [
      ...obstaclesIn(...[...used].map(({ node }) => node)),
      ...reached.flatMap((each) => each.obstacles),
    ];
    tables.set(table.text("name") ?? "", { entries, obstacles });
  }
  return tables;
}
