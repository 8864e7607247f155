import { createContext, runInContext } from "node:vm";
import { hosted } from "@indigojs/testing/hosting";
import { dataContract, httpAuthentication, implement, operation, serviceContract, t } from "indigojs";
import { expect, it } from "vitest";
import { webHttp } from "../index.ts";
import { scriptName } from "./names.ts";

// The expected names follow WCFServiceClientProxyGenerator in .NET Framework's source.
it.each([
  ["http://tempuri.org/", "ICalculator", "tempuri.org.ICalculator"],
  ["", "ICalculator", "ICalculator"],
  ["SimpleAjaxService", "ICalculator", "SimpleAjaxService.ICalculator"],
  ["http://Microsoft.Samples", "ICalculator", "microsoft.samples.icalculator"],
  ["http://my-shop.example/2024/05", "IShop", "myshop.example._2024._05.IShop"],
  ["urn:shop:orders", "IShop", "shop.orders.IShop"],
  ["http://schemas.datacontract.org/2004/07/Shop.Data", "Order", "Shop.Data.Order"],
  ["http://schemas.datacontract.org/2004/07/", "Order", "Order"],
  ["a');run('", "B_x0020_C", "arun.BC"],
])("names %j and %s as WCF does", (namespace, localName, name) => {
  expect(scriptName({ namespace, localName })).toBe(name);
});

// The part of ASP.NET Ajax that a proxy uses. Its _invoke returns its arguments.
const LIBRARY = `
  var Type = { registerNamespace: (name) => name.split(".").reduce((owner, part) => (owner[part] ??= {}), globalThis) };
  var Sys = { Net: { WebServiceProxy: class {
    get_path() { return this._path; }
    set_path(path) { this._path = path; }
    _invoke(...all) { return all; }
    static _generateTypedConstructor = (__type) => function (members) { Object.assign(this, { __type }, members); };
  } } };
  Object.assign(Function.prototype, {
    initializeBase() {},
    registerClass(name, base) { if (base) Object.setPrototypeOf(this.prototype, base.prototype); },
    registerEnum() { Object.assign(this, this.prototype); },
  });`;

async function pageOf(address, globals = {}) {
  const page = createContext(globals);
  const script = await (await fetch(address)).text();
  runInContext(LIBRARY, page);
  runInContext(script, page);
  const evaluate = (code) => JSON.parse(runInContext(`JSON.stringify(${code})`, page));
  async function call(code) {
    const [path, name, isGet, values] = evaluate(code);
    const url = new URL(`${path}/${name}`, address);
    if (isGet) for (const [key, value] of Object.entries(values)) url.searchParams.set(key, JSON.stringify(value));
    const post = { method: "POST", headers: { "content-type": "application/json" }, body: JSON.stringify(values) };
    return (await (await fetch(url, isGet ? {} : post)).json()).d;
  }
  return { script, evaluate, call };
}

const namespace = "urn:shop";
const Color = t.enum({ name: "Color", namespace, values: { red: 1, green: 5 }, dotnetNames: { green: "DarkGreen" } });
const Fill = t.enum({ name: "Fill", namespace, values: ["none", "solid"], dotnetNames: { solid: "Solid" } });
const Shape = dataContract({ name: "Shape", namespace, members: { Fill } });
const Circle = dataContract({ name: "Circle", namespace, extends: Shape, members: { Radius: t.int } });
const Base = serviceContract({
  name: "IBase",
  operations: { Less: operation({ input: { a: t.int, b: t.int }, output: t.int, web: { method: "GET" } }) },
});
const Shop = serviceContract({
  name: "IShop",
  namespace,
  extends: [Base],
  operations: {
    Draw: operation({ input: { shapes: t.list(t.known(Shape, Circle)), color: Color }, output: t.string }),
  },
});
const shop = implement(Shop, {
  Less: ({ a, b }) => a - b,
  Draw: ({ shapes: [shape], color }) => `${color} ${shape.Fill} ${shape.$type} ${shape.Radius}`,
});

it.each(["js", "jsdebug", "JS?v=1"])("the script at /%s calls the host, with its classes and enums", async (name) => {
  const { endpoint } = await hosted(shop, webHttp({ script: true }));
  const { call, evaluate } = await pageOf(`${endpoint.address}/${name}`);
  expect(await call("new shop.IShop().Less(5, 3)")).toBe(2);
  const circle = "new shop.Circle({ Fill: shop.Fill.solid, Radius: 2 })";
  expect(await call(`shop.IShop.Draw([${circle}], shop.Color.DarkGreen)`)).toBe("green solid Circle 2");
  expect(evaluate('shop.IShop.Less(1, 2, "succeeded", "failed", "context")').slice(4)).toEqual([
    "succeeded",
    "failed",
    "context",
  ]);
});

it("a script calls the address that the page loaded it from", async () => {
  const { endpoint } = await hosted(shop, webHttp({ script: true }));
  const document = { currentScript: { src: "https://shop.example/front/Shop.svc/jsdebug?v=/js" } };
  const { evaluate } = await pageOf(`${endpoint.address}/js`, { document });
  expect(evaluate("shop.IShop.get_path()")).toBe("https://shop.example/front/Shop.svc");
});

it("names from a contract stay text in the script", async () => {
  const odd = "\"'});ran=1;//</script>\u2028é\\";
  const Odd = t.enum({ name: "Odd", namespace: odd, values: [odd] });
  const Box = dataContract({ name: "Box", namespace: odd, members: { Odd } });
  const contract = serviceContract({ name: "I", operations: { Put: operation({ input: { class: Box } }) } });
  const { endpoint } = await hosted(implement(contract, { Put() {} }), webHttp({ script: true }));
  const { script, evaluate } = await pageOf(`${endpoint.address}/js`);
  expect(script).not.toMatch(/<\/|[^\n -~]/);
  expect(evaluate("[typeof ran, Object.keys(ran1.scripté.Odd), tempuri.org.I.Put(new ran1.scripté.Box())[3]]")).toEqual(
    ["undefined", [odd], { class: { __type: `Box:${odd}` } }],
  );
});

it("only a script endpoint serves a script, to a GET that passes its login", async () => {
  const status = async (service, options, init) => {
    const credentials = { checkPassword: () => true };
    const { endpoint } = await hosted(service, webHttp(options), { credentials });
    const response = await fetch(`${endpoint.address}/js`, init);
    return `${response.status} ${response.headers.get("content-type")}`;
  };
  const own = serviceContract({ name: "I", operations: { js: operation({ output: t.int, web: { method: "GET" } }) } });
  expect([
    await status(shop, { script: true }),
    await status(shop, { script: true }, { method: "POST" }),
    await status(shop, { bodyStyle: "wrapped" }),
    await status(shop, { script: true, security: httpAuthentication("basic") }),
    await status(implement(own, { js: () => 1 }), { script: true }),
  ]).toEqual([
    "200 application/x-javascript; charset=utf-8",
    expect.stringMatching(/^404/),
    expect.stringMatching(/^404/),
    expect.stringMatching(/^401/),
    "200 application/json; charset=utf-8",
  ]);
});
