// Runs the migration in docs/moving.md, with the page's own commands.
import { cpSync, mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { main } from "@indigojs/cli";
import {
  basicHttp,
  createClient,
  customBinding,
  importMetadata,
  memoryTransport,
  ServiceHost,
  serviceMetadata,
  textEncoder,
  withLogging,
} from "indigojs";
import { expect, it, onTestFinished } from "vitest";
import { IShop } from "./moving/contract.ts";
import { shadowing } from "./moving/front.ts";
import { shopMethods, shopService } from "./moving/shop.ts";

const PAGE = readFileSync(new URL("../../moving.md", import.meta.url), "utf8");
const squeezed = (text) => text.replace(/[\s,]/g, "");

function inMemory() {
  const rows = [];
  const add = async (order) => rows[rows.push({ Id: rows.length + 1, rowVersion: 7, ...order }) - 1];
  return { add, latest: async (count) => rows.toReversed().slice(0, count) };
}

async function open(object, endpoint) {
  const added = object.addEndpoint({ address: "http://127.0.0.1:0/Shop.svc", binding: basicHttp(), ...endpoint });
  onTestFinished(() => object.abort());
  await object.open();
  return added.address;
}

it("moves the shop: generate, diff, replay, shadow, switch", { timeout: 120_000 }, async () => {
  // Below the examples, so that the generated module finds indigojs.
  mkdirSync(join(import.meta.dirname, "../dist"), { recursive: true });
  const folder = mkdtempSync(join(import.meta.dirname, "../dist/moving-"));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  cpSync(join(import.meta.dirname, "moving/Shop.cs"), join(folder, "Shop.cs"));
  const addresses = {};
  const indigo = async (name) => {
    const [, line] = new RegExp(`^\\$ npx --no-install indigo (${name} .*)`, "m").exec(PAGE);
    const args = line
      .replaceAll("'", "")
      .split(" ")
      .map((arg) => addresses[arg] ?? (/\.(?:cs|ts|svclog)$/.test(arg) ? join(folder, arg) : arg));
    let text = "";
    const write = (more) => {
      text += more;
    };
    return [await main(args, { out: write, err: write }), text];
  };
  const start = (now, endpoint, options) =>
    open(new ServiceHost(shopService({ orders: inMemory(), now }), options), endpoint);

  expect((await indigo("generate"))[0]).toBe(0);
  const read = (...path) => squeezed(readFileSync(join(...path), "utf8"));
  expect(read(folder, "contract.ts")).toBe(read(import.meta.dirname, "moving/contract.ts"));
  expect(read(folder, "ShopService.ts")).toContain(squeezed(/^```js\n(.*?)```/ms.exec(PAGE)[1]));

  // Indigo stands in for the old service here.
  const binding = withLogging(basicHttp(), { file: join(folder, "messages.svclog") });
  const old = await start(() => new Date(2020, 1, 1), { binding }, { behaviors: [serviceMetadata()] });
  addresses["http://old/Shop.svc"] = old;
  expect(await indigo("diff")).toEqual([0, "No differences.\n"]);

  const client = createClient(IShop, { address: old, binding: basicHttp() });
  await client.Place({ sku: "tea", count: 2 });
  await expect(client.Place({ sku: "tea", count: 0 })).rejects.toThrow("Order at least one.");
  await client.Recent({ count: 5 });
  await expect.poll(() => readFileSync(join(folder, "messages.svclog"), "utf8")).toContain("RecentResult");
  const fresh = await start(() => new Date());
  addresses["http://new/Shop.svc"] = fresh;
  const [code, printed] = await indigo("replay");
  expect(PAGE).toContain(printed.replace(fresh, "http://new/Shop.svc"));
  expect(code).toBe(0);

  const reports = [];
  const front = createClient(IShop, {
    address: await open(shadowing(old, fresh, (line) => reports.push(line))),
    binding: basicHttp(),
  });
  expect(await front.Place({ sku: "tea", count: 1 })).toMatchObject({ Id: 2, Created: new Date(2020, 1, 1) });
  const direct = createClient(IShop, { address: fresh, binding: basicHttp() });
  await expect.poll(async () => (await direct.Recent({ count: 5 })).Items.length).toBe(2);
  await direct.Place({ sku: "tea", count: 1 });
  await front.Place({ sku: "tea", count: 1 });
  await expect.poll(() => reports).toEqual(['Place: [{"path":"result.Id","old":3,"new":4}]']);

  writeFileSync(join(folder, "Shop.wsdl"), await (await fetch(`${old}?singleWsdl`)).text());
  const moved = await start(
    () => new Date(),
    {},
    { behaviors: [serviceMetadata({ documents: [join(folder, "Shop.wsdl")] })] },
  );
  const description = await importMetadata(moved);
  expect(description.endpoints.map(({ address }) => address)).toEqual([moved]);
  expect(await description.createClient().Place({ sku: "tea", count: 4 })).toMatchObject({ Id: 1, Total: "10.00" });
});

it("tests a service's methods with no host", async () => {
  const shop = shopMethods({ orders: inMemory(), now: () => new Date(0) });
  expect(await shop.Place({ sku: "tea", count: 2 })).toMatchObject({ Total: "5.00", Created: new Date(0) });
});

it("tests a service through its contract, with no network", async () => {
  const endpoint = { address: "memory://shop", binding: customBinding(textEncoder(), memoryTransport()) };
  const host = new ServiceHost(shopService({ orders: inMemory(), now: () => new Date(0) }));
  host.addEndpoint(endpoint);
  await host.open();
  const client = createClient(IShop, endpoint);
  expect(await client.Place({ count: 2 })).toEqual({ Id: 1, Total: "5.00", Created: new Date(0) });
  await host.close();
});
