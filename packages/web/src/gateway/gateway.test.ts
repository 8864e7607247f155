import { gate, hosted } from "@indigojs/testing/hosting";
import {
  basicHttp,
  createClient,
  dataContract,
  FaultError,
  implement,
  netTcp,
  operation,
  serviceContract,
  t,
} from "indigojs";
import { describe, expect, it, onTestFinished } from "vitest";
import { jsonGateway } from "../index.ts";

const Problem = dataContract({ name: "Problem", members: { Id: t.long } });
const Line = dataContract({ name: "Line", members: { Qty: t.int, Price: t.decimal } });
const Shop = serviceContract({
  name: "IShop",
  operations: {
    Place: operation({ input: { id: t.long, lines: t.list(Line) }, output: t.map(t.string, t.decimal) }),
    Echo: operation({ input: { tags: t.map(t.string, t.int) }, output: t.map(t.string, t.int) }),
    Fail: operation({ input: { how: t.string }, faults: [Problem] }),
    Note: operation({ input: { text: t.string }, oneWay: true }),
    Delete: operation({}),
  },
});

function post(handle, path, body, headers = {}, origin = "http://localhost:3000") {
  const text = typeof body === "string" || body instanceof Uint8Array ? body : JSON.stringify(body);
  return handle(
    new Request(origin + path, {
      method: "POST",
      headers: { "content-type": "application/json", ...headers },
      body: text,
    }),
  );
}

const outcome = async (pending) => {
  const response = await pending;
  return [response.status, response.body && (await response.json())];
};

async function shop(options) {
  const calls = [];
  const service = implement(Shop, {
    Place: ({ id, lines }) => calls.push(id) && new Map([[`${id}`, lines[0].Price]]),
    Echo: ({ tags }) => tags,
    Fail({ how }) {
      if (how === "slow") return new Promise(() => {});
      if (how === "crash") throw new Error("At /srv/secret");
      const typed = how !== "plain" && { type: Problem, detail: { Id: 7n } };
      throw new FaultError("No", { ...typed, faultCode: how === "receiver" ? "Receiver" : "Sender" });
    },
    Note: ({ text }) => void calls.push(text),
    Delete: () => void calls.push("Delete"),
  });
  const { connect, host } = await hosted(service, basicHttp(), { includeExceptionDetail: true });
  const errors = [];
  const handle = jsonGateway(connect(), { onError: (error) => errors.push(error.message), ...options });
  return {
    handle,
    calls,
    errors,
    host,
    call: (name, body, headers, origin) => outcome(post(handle, `/IShop/${name}`, body, headers, origin)),
  };
}

it("calls an operation with every digit, and answers by its kind", async () => {
  const { call, calls } = await shop();
  expect(await call("Place", '\ufeff{"id": 9007199254740993, "lines": [{"Qty": 1, "Price": 1.50}]}')).toEqual([
    200,
    { "9007199254740993": "1.50" },
  ]);
  expect([await call("Note", { text: "n" }), await call("Delete", "")]).toEqual([
    [202, null],
    [204, null],
  ]);
  await expect.poll(() => new Set(calls)).toEqual(new Set([9007199254740993n, "n", "Delete"]));
});

it.each([
  [undefined, "nobody"],
  [true, "ann"],
])("with shareSession: %s, a second caller of a binding with sessions is %s", async (shareSession, who) => {
  const Desk = serviceContract({
    name: "IDesk",
    operations: { Login: operation({ input: { user: t.string } }), Who: operation({ output: t.string }) },
  });
  const create = () => ({
    user: "nobody",
    Login({ user }) {
      this.user = user;
    },
    Who() {
      return this.user;
    },
  });
  const { connect } = await hosted(
    implement(Desk, create, { instancing: "per-session" }),
    netTcp({ security: "none" }),
  );
  const handle = jsonGateway(connect(), { shareSession });
  await post(handle, "/IDesk/Login", { user: "ann" });
  expect(await outcome(post(handle, "/IDesk/Who", {}))).toEqual([200, who]);
});

it("keeps __proto__ as data", async () => {
  const { handle } = await shop();
  expect(await (await post(handle, "/IShop/Echo", '{"tags":{"__proto__":1}}')).text()).toBe('{"__proto__":1}');
});

it.each([
  ['{"id": 1, "lines": [{"Qty": "x", "Price": 1}]}', 400, { path: "lines[0].Qty" }],
  ['{"id": 1}', 400, { path: "lines" }],
  ['{"id": 1,', 400, { detail: expect.stringContaining("not valid JSON") }],
  [Buffer.from('{"id": "\xff"}', "latin1"), 400, { detail: "The body is not UTF-8." }],
  [`${"[".repeat(300)}${"]".repeat(300)}`, 400, { limit: 256, detail: expect.stringContaining("maxDepth") }],
  [`"${"x".repeat(2000)}"`, 413, { limit: 1000, detail: expect.stringContaining("maxBodySize") }],
])("refuses bad input before anything is sent (%#)", async (body, status, problem) => {
  const { call, calls } = await shop({ maxBodySize: 1000 });
  expect(await call("Place", body)).toMatchObject([status, { status, ...problem }]);
  expect(calls).toEqual([]);
});

it("tells a caller's fault from the service's failure, and hides what the service did not declare", async () => {
  const { call, errors, host } = await shop({ timeoutMs: 2000 });
  const typed = { type: "urn:indigo:fault:ProblemFault", title: "ProblemFault", detail: "No", data: { Id: "7" } };
  expect(await call("Fail", { how: "sender" })).toEqual([422, { ...typed, status: 422 }]);
  expect(await call("Fail", { how: "receiver" })).toEqual([502, { ...typed, status: 502 }]);
  expect(await call("Fail", { how: "plain" })).toMatchObject([422, { type: "about:blank", detail: "No" }]);
  expect(errors).toEqual([]);
  const crashed = await call("Fail", { how: "crash" });
  expect([crashed[0], JSON.stringify(crashed).includes("secret"), errors]).toEqual([502, false, ["At /srv/secret"]]);
  expect((await call("Fail", { how: "slow" }))[0]).toBe(504);
  host.abort();
  const gone = await call("Delete", {});
  expect([gone[0], JSON.stringify(gone).includes("127.0.0.1")]).toEqual([502, false]);
});

describe("holds the service's credentials, so it", () => {
  it.each([
    ["another host name", {}, "http://rebound.example:3000"],
    ["another Host header", { host: "rebound.example" }],
    ["another origin", { origin: "https://evil.example" }],
    ["another port of loopback", { origin: "http://localhost:4000" }],
    ["an opaque origin", { origin: "null" }],
    ["a cross-site request with no origin", { "sec-fetch-site": "cross-site" }],
  ])("refuses %s", async (_name, headers, origin) => {
    const { call, calls } = await shop();
    expect([(await call("Delete", {}, headers, origin))[0], calls]).toEqual([403, []]);
  });

  it("refuses a form's content type, and takes its own origin and those that are listed", async () => {
    const { call, handle } = await shop({ origins: ["https://shop.example"] });
    expect((await call("Delete", {}, { "content-type": "text/plain" }))[0]).toBe(415);
    expect((await call("Delete", {}, { origin: "http://localhost:3000" }))[0]).toBe(204);
    const response = await post(handle, "/IShop/Delete", {}, { origin: "https://shop.example" });
    expect([response.status, response.headers.get("access-control-allow-origin")]).toEqual([
      204,
      "https://shop.example",
    ]);
  });

  it("answers under any name with a hook, which lets in only by true", async () => {
    const asked = [];
    const verdicts = { yes: async () => true, truthy: () => "yes", broken: () => Promise.reject(new Error("Down")) };
    const authorize = ({ headers }, call) => asked.push(call) && verdicts[headers.get("who")]();
    const { call, calls } = await shop({ authorize });
    const statuses = [];
    for (const who of Object.keys(verdicts))
      statuses.push((await call("Delete", {}, { who }, "https://api.example"))[0]);
    expect([statuses, calls, asked[0]]).toEqual([
      [204, 403, 500],
      ["Delete"],
      { contract: "IShop", operation: "Delete" },
    ]);
  });

  it("leaves operations out, and refuses a name that would leave out nothing", async () => {
    const { call, handle } = await shop({ omit: ["IShop.Delete"] });
    expect([(await call("Delete", {}))[0], (await call("$close", {}))[0]]).toEqual([404, 404]);
    expect(Object.keys(handle.openApi.paths)).toEqual(
      ["Place", "Echo", "Fail", "Note"].map((name) => `/IShop/${name}`),
    );
    const client = createClient(Shop, { address: "http://127.0.0.1:1/", binding: basicHttp() });
    expect(() => jsonGateway(client, { omit: ["Delte"] })).toThrow("Did you mean Delete?");
  });
});

it("lies below its base path", async () => {
  const { handle } = await shop({ basePath: "/api/" });
  expect((await outcome(handle(new Request("http://localhost/api/openapi.json"))))[1].servers).toEqual([
    { url: "/api" },
  ]);
  expect([
    (await post(handle, "/api/IShop/Delete", {})).status,
    (await post(handle, "/IShop/Delete", {})).status,
  ]).toEqual([204, 404]);
  expect((await handle(new Request("http://localhost/api/IShop/Delete"))).headers.get("allow")).toBe("POST");
});

describe("a contract with callbacks", () => {
  const Cart = serviceContract({
    name: "ICart",
    session: true,
    operations: { Add: operation({ input: { price: t.long }, output: t.long }), Pay: operation({ output: t.boolean }) },
    callback: serviceContract({
      name: "IEvents",
      operations: {
        Changed: operation({ input: { total: t.long }, oneWay: true }),
        Confirm: operation({ output: t.boolean }),
      },
    }),
  });

  async function cart(options) {
    const disposed = gate();
    const create = () => ({
      total: 0n,
      async Add({ price }, { callback }) {
        this.total += price;
        await callback.Changed({ total: this.total });
        return this.total;
      },
      Pay: (_input, { callback }) => callback.Confirm(),
      [Symbol.dispose]: disposed.open,
    });
    const { connect } = await hosted(
      implement(Cart, create, { instancing: "per-session" }),
      netTcp({ security: "none" }),
    );
    const handle = jsonGateway(connect({ callbacks: { Changed() {}, Confirm: () => true } }), {
      onError() {},
      ...options,
    });
    onTestFinished(handle.close);
    const open = async () => {
      const response = await handle(new Request("http://localhost/ICart/events"));
      if (!response.ok) return response;
      const reader = response.body.getReader();
      const next = async () =>
        JSON.parse(/^event: \w+\ndata: (.*)\n\n$/.exec(Buffer.from((await reader.read()).value).toString())[1]);
      const headers = { "indigo-session": (await next()).id };
      return {
        next,
        cancel: () => reader.cancel(),
        call: (name, body) => outcome(post(handle, `/ICart/${name}`, body, headers)),
      };
    };
    return { handle, open, disposed };
  }

  it("gives each caller its own session and events, until it stops reading", async () => {
    const { handle, open, disposed } = await cart();
    const [ann, bob] = [await open(), await open()];
    expect([
      await ann.call("Add", { price: 1 }),
      await ann.call("Add", { price: 2 }),
      await bob.call("Add", { price: 9 }),
    ]).toEqual([
      [200, "1"],
      [200, "3"],
      [200, "9"],
    ]);
    expect([await ann.next(), await ann.next(), await bob.next()]).toEqual(
      ["1", "3", "9"].map((total) => ({ operation: "Changed", input: { total } })),
    );
    await ann.cancel();
    await disposed.opened;
    await expect.poll(async () => (await ann.call("Add", { price: 1 }))[0]).toBe(410);
    for (const price of [4, 5]) expect(await outcome(post(handle, "/ICart/Add", { price }))).toEqual([200, `${price}`]);
  });

  it("takes a callback's result from its own session alone", async () => {
    const { open } = await cart();
    const [ann, bob] = [await open(), await open()];
    const paid = ann.call("Pay", {});
    const { id } = await ann.next();
    const statuses = [
      await bob.call(`events/${id}`, true),
      await ann.call(`events/${id}`, '"maybe"'),
      await ann.call(`events/${id}`, false),
    ];
    expect([statuses.map(([status]) => status), await paid]).toEqual([
      [410, 400, 204],
      [200, false],
    ]);
  });

  it("fails a callback that no one can answer, bounds its sessions, and says when one ends", async () => {
    const { handle, open } = await cart({ maxSessions: 2 });
    expect((await post(handle, "/ICart/Pay", {})).status).toBeGreaterThan(400);
    const first = await open();
    await expect.poll(async () => (await open()).next).toBeDefined();
    expect((await open()).status).toBe(503);
    await handle.close();
    expect(await first.next()).toEqual({ orderly: true });
  });
});
