import { mkdtempSync, readFileSync, rmSync } from "node:fs";
import { request } from "node:http";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { buffer } from "node:stream/consumers";
import { hosted } from "@indigojs/testing/hosting";
import {
  authorize,
  basicHttp,
  createClient,
  dataContract,
  FaultError,
  httpAuthentication,
  httpHeaders,
  httpStatus,
  implement,
  loadConfig,
  Message,
  messageSecurity,
  operation,
  ServiceHost,
  serviceContract,
  serviceMetadata,
  t,
  withLogging,
} from "indigojs";
import { describe, expect, it, onTestFinished } from "vitest";
import { webFault, webFormat, webHttp } from "../index.ts";

const Order = dataContract({ name: "Order", namespace: "urn:s", members: { Id: t.long, Note: t.string.nullable() } });
const Problem = dataContract({ name: "Problem", namespace: "urn:s", members: { Why: t.string } });
const json = { requestFormat: "json", responseFormat: "json" };
const at = (method, uriTemplate, more) => ({ method, uriTemplate, ...json, ...more });
const Shop = serviceContract({
  name: "IShop",
  namespace: "urn:s",
  operations: {
    Get: operation({
      input: { id: t.long, note: t.string.nullable() },
      output: Order.nullable(),
      web: at("GET", "orders/{id}?note={note}"),
    }),
    Put: operation({ input: { id: t.long, order: Order }, output: Order, web: at("PUT", "orders/{id}") }),
    Add: operation({
      input: { a: t.int, b: t.int },
      output: t.int,
      out: { odd: t.boolean },
      web: at("POST", "add", { bodyStyle: "wrapped" }),
    }),
    Sum: operation({ input: { a: t.int, b: t.int }, output: t.int, web: { method: "GET" } }),
    Echo: operation({ input: { order: Order }, output: Order }),
    Wrap: operation({
      input: { id: t.int, order: Order },
      output: Order,
      web: { method: "POST", uriTemplate: "wrap/{id}", bodyStyle: "wrapped" },
    }),
    File: operation({ input: { path: t.string, data: t.stream }, output: t.stream, web: at("POST", "files/{*path}") }),
    Fail: operation({ input: { how: t.string }, faults: [Problem], web: at("DELETE", "fail/{how}/") }),
    Note: operation({ input: { text: t.string }, oneWay: true, web: at("POST", "note") }),
    Raw: operation({ input: Message, output: Message, web: at("*", "raw/*") }),
  },
});
const methods = {
  Get: ({ id, note }) => (id === 0n ? null : { Id: id, Note: note }),
  Put({ id, order }, { replyProperties }) {
    replyProperties.set(httpStatus, 201).set(httpHeaders, { location: `/orders/${id}` });
    if (order.Note === "xml") replyProperties.set(webFormat, "xml");
    return order.Note === "bad" ? { Id: "x" } : { ...order, Id: id };
  },
  Add: ({ a, b }) => ({ result: a + b, odd: (a + b) % 2 === 1 }),
  Sum: ({ a, b }) => a + b,
  Echo: ({ order }) => order,
  Wrap: ({ id, order }) => ({ ...order, Id: id }),
  async *File({ path, data }) {
    yield Buffer.from(`${path}:`);
    yield* data;
  },
  Fail({ how }) {
    if (how === "crash") throw new Error("At /srv/secret");
    if (how === "plain") throw new FaultError("Not today");
    if (how === "declared") throw new FaultError("No", { type: Problem, detail: { Why: "declared" } });
    throw how === "gone"
      ? webFault(410)
      : how === "text"
        ? webFault(409, { type: t.string, detail: "taken" })
        : webFault(Number(how), { type: Problem, detail: { Why: "so" } });
  },
  Note() {},
  Raw: (message) => new Message({ body: message.body }),
};

/** A request whose target is sent as it is. */
function send(address, line, body, headers = {}) {
  const [method, target] = line.split(" ");
  const { pathname, port } = new URL(address);
  const type = body !== undefined && { "content-type": body[0] === "<" ? "text/xml" : "application/json" };
  return new Promise((resolve, reject) => {
    const options = { host: "127.0.0.1", port, method, path: pathname + target, headers: { ...type, ...headers } };
    request(options, async (response) =>
      resolve(
        Object.defineProperty([response.statusCode, `${await buffer(response)}`], "headers", {
          value: response.headers,
        }),
      ),
    )
      .on("error", reject)
      .end(body);
  });
}

async function shop(options, more) {
  const { connect, endpoint } = await hosted(implement(Shop, methods), webHttp(options), more);
  return { connect, call: (...rest) => send(endpoint.address, ...rest) };
}

const ORDER = '<Order xmlns="urn:s"><Id>1</Id><Note>a</Note></Order>';

it.each([
  ["GET /orders/9007199254740993?NOTE=a/b+%C3%A9", undefined, 200, '{"Id":9007199254740993,"Note":"a\\/b é"}'],
  ["GET /ORDERS/1", undefined, 200, '{"Id":1,"Note":null}'],
  ["GET /orders/0", undefined, 200, ""],
  ["PUT /orders/2", '\ufeff{"Note":"a","More":[1],"Id":"7"}', 201, '{"Id":2,"Note":"a"}'],
  ["PUT /orders/2", ORDER, 201, '{"Id":2,"Note":"a"}'],
  ["PUT /orders/2", '{"Id":1,"Note":"xml"}', 201, '<Order xmlns="urn:s"><Id>2</Id><Note>xml</Note></Order>'],
  ["POST /add", '{"b":2,"a":1}', 200, '{"AddResult":3,"odd":true}'],
  ["GET /Sum?a=4", undefined, 200, '<int xmlns="http://schemas.microsoft.com/2003/10/Serialization/">4</int>'],
  ["POST /Echo", ORDER, 200, ORDER],
  [
    "POST /wrap/5",
    '{"order":{"Id":1,"Note":"a"}}',
    200,
    expect.stringMatching(/^<WrapResponse xmlns="urn:s".*<WrapResult><Id>5</),
  ],
  ["POST /files/a/b%20c.txt", "{bytes", 200, "a/b c.txt:{bytes"],
  ["POST /note", '"hi"', 202, ""],
  ["PATCH /raw/x", "<a>1</a>", 200, "<a>1</a>"],
  ["PATCH /raw/x", "{}", 200, "{}"],
  ["DELETE /fail/404/", undefined, 404, '{"Why":"so"}'],
  ["DELETE /fail/text/", undefined, 409, '"taken"'],
  ["DELETE /fail/gone/", undefined, 410, ""],
  ["DELETE /fail/declared/", undefined, 400, '{"Why":"declared"}'],
  ["DELETE /fail/plain/", undefined, 400, "Not today\n"],
  ["DELETE /fail/crash/", undefined, 500, expect.not.stringContaining("secret")],
  ["PUT /orders/2", '{"Id":1,"Note":"bad"}', 500, expect.stringContaining("internal error")],
  ["GET /nothing", undefined, 404, "No operation has this address.\n"],
  ["GET /orders/1/", undefined, 404, "No operation has this address.\n"],
  ["DELETE /orders/1", undefined, 405, "Use GET, PUT.\n"],
  ["GET /orders/x", undefined, 400, expect.stringContaining("id must be an integer")],
  ["PUT /orders/2", '{"Id":1.5,"Note":null}', 400, expect.stringContaining("order.Id must be")],
  ["PUT /orders/2", '{"Note":null}', 400, expect.stringContaining("order.Id is missing")],
  ["PUT /orders/2", '{"Id":', 400, expect.stringContaining("not valid JSON")],
  ["PUT /orders/2", "", 400, expect.stringContaining("order is missing")],
  ["PUT /orders/2", ORDER.slice(0, -3), 400, expect.stringContaining("not valid XML")],
  ["PUT /orders/2", "[".repeat(300) + "]".repeat(300), 400, expect.stringContaining("maxDepth")],
  ["PUT /orders/2", `"${"x".repeat(3000)}"`, 413, expect.stringContaining("maxMessageSize")],
  ["PATCH /raw/x", "<a>", 400, expect.stringContaining("could not be read")],
  ["POST /files/a/../../x", "x", 400, expect.stringContaining('".."')],
  ["POST /files/a%2F%2e%2e%5Cx", "x", 400, expect.stringContaining('".."')],
])("a host answers %s (%#)", async (line, body, status, text) => {
  const { call } = await shop({ maxMessageSize: 2000 });
  expect(await call(line, body)).toEqual([status, text]);
});

it("a host sets headers, adds a missing slash, and reads no form or plain text as JSON", async () => {
  const { call } = await shop();
  expect((await call("PUT /orders/2", ORDER)).headers).toMatchObject({
    location: "/orders/2",
    "content-type": "application/json; charset=utf-8",
    "x-content-type-options": "nosniff",
  });
  expect((await call("DELETE /fail/a?b=c")).headers.location).toBe("./a/?b=c");
  expect(await call("POST /add", '{"a":1,"b":2}', { "content-type": "text/plain" })).toEqual([
    400,
    expect.stringContaining('"text/plain"'),
  ]);
});

it.each([
  [{ accept: "application/json" }, "{"],
  [{ accept: "application/json;q=0.5, text/xml" }, "<"],
  [{ accept: "text/html, application/xhtml+xml, application/json" }, "{"],
  [{ accept: "*/*" }, "<"],
  [{ accept: "image/png" }, "{"],
  [{}, "{"],
])("automatic format selection answers JSON with %j in %s", async (headers, first) => {
  const { call } = await shop({ automaticFormatSelection: true });
  expect((await call("POST /Echo", '{"Id":1,"Note":null}', headers))[1][0]).toBe(first);
});

it("a client makes each kind of call, the first of them from a copy", async () => {
  const { connect } = await shop({ compression: "gzip" });
  const order = { Id: 9007199254740993n, Note: "a&b=/?#%+ \u{1F600}" };
  const calls = [
    [(client) => client.Get({ id: order.Id, note: order.Note }), order],
    [(client) => client.Get({ id: 0, note: null }), null],
    [(client) => client.Put({ id: 1, order }), { ...order, Id: 1n }],
    [(client) => client.Add({ a: 1, b: 2 }), { result: 3, odd: true }],
    [(client) => client.Sum({ a: 1, b: 2 }), 3],
    [(client) => client.Echo({ order }), order],
    [(client) => client.Wrap({ id: 3, order }), { ...order, Id: 3n }],
    [async (client) => `${await buffer(await client.File({ path: "a/b?", data: Buffer.from("c") }))}`, "a/b?:c"],
    [(client) => client.Note({ text: "n" }), undefined],
    [async (client) => (await client.Raw(new Message({ body: "<a>1</a>" }))).body.elements()[0].text, "1"],
  ];
  for (const [call, result] of calls) {
    const client = connect();
    expect([await call(client), await call(client)]).toEqual([result, result]);
  }
});

it("a client gets a status as a fault, typed where the operation declares it", async () => {
  const client = (await shop()).connect();
  for (const status of [404, 403, 503])
    await expect(client.Fail({ how: `${status}` })).rejects.toMatchObject({
      type: Problem,
      detail: { Why: "so" },
      http: { status },
    });
  await expect(client.Fail({ how: "gone" })).rejects.toMatchObject({
    code: "FAULT",
    detail: undefined,
    http: { status: 410 },
  });
  await expect(client.Fail({ how: "plain" })).rejects.toThrow("Not today");
});

it("a client refuses a value that would lead to another address", async () => {
  const client = (await shop()).connect();
  for (const how of ["", ".", ".."]) await expect(client.Fail({ how })).rejects.toThrow("how cannot stand in the path");
  await expect(client.File({ path: "a/../../x", data: Buffer.alloc(0) })).rejects.toThrow(
    "path cannot stand in the path",
  );
});

it("a client's error does not show a sensitive parameter", async () => {
  const Login = serviceContract({
    name: "I",
    operations: { In: operation({ input: { pin: t.string.sensitive() }, web: { method: "GET" } }) },
  });
  const { connect, host } = await hosted(implement(Login, { In() {} }), webHttp());
  await host.close();
  const error = await connect()
    .In({ pin: "hunter2" })
    .catch((thrown) => thrown);
  expect([error.message, error.stack.includes("hunter2")]).toEqual([expect.stringContaining("127.0.0.1"), false]);
});

it("a client follows no redirect to another origin, and does not show a secret in one", async () => {
  const Login = serviceContract({
    name: "I",
    operations: { In: operation({ input: { pin: t.string.sensitive() }, web: { method: "GET" } }) },
  });
  let arrived = 0;
  const other = await hosted(implement(Login, { In: () => void arrived++ }), webHttp());
  const In = ({ pin }, { replyProperties }) =>
    void replyProperties
      .set(httpStatus, 302)
      .set(httpHeaders, { location: `${other.endpoint.address.slice(5)}/In?pin=${pin}` });
  const { connect } = await hosted(implement(Login, { In }), webHttp());
  await expect(connect().In({ pin: "hunter2" })).rejects.toThrow(/^(?!.*hunter2).*302/);
  expect(arrived).toBe(0);
});

it.each([
  ["a redirect within the origin", 307, "./again/hunter2?pin=hunter2", /redirects more than/],
  ["an error page that repeats the address", 503, "", /answered 503/],
])("a client's error does not show a parameter in the path, after %s", async (_, status, location, reason) => {
  const web = { method: "GET", uriTemplate: "{*pin}" };
  const Login = serviceContract({
    name: "I",
    operations: { In: operation({ input: { pin: t.string }, output: t.stream, web }) },
  });
  const In = ({ pin }, { replyProperties }) => {
    replyProperties.set(httpStatus, status).set(httpHeaders, { location });
    return Buffer.from(pin);
  };
  const { connect, endpoint } = await hosted(implement(Login, { In }), webHttp());
  const error = await connect()
    .In({ pin: "hunter2" })
    .catch((thrown) => thrown);
  expect(error.message).toMatch(reason);
  expect(error.message).toContain(endpoint.address);
  expect(error.stack).not.toContain("hunter2");
});

it("JSON that XML cannot hold passes async inspectors, and a fault gets the contract that fits it", async () => {
  const [A, B] = ["A", "B"].map((name) => dataContract({ name, members: { [name]: t.string.optional() } }));
  const Any = serviceContract({
    name: "I",
    operations: { Echo: operation({ input: { x: t.anyType }, output: t.anyType, faults: [A, B], web: at("POST") }) },
  });
  const Echo = ({ x }) => (x.value === "fail" ? Promise.reject(webFault(409, { type: B, detail: { B: "why" } })) : x);
  const behaviors = [{ async inspectIncoming() {}, async inspectOutgoing() {} }];
  const client = (await hosted(implement(Any, { Echo }), webHttp(), { behaviors })).connect({ behaviors });
  const x = { $type: "array", value: [{ $type: "string", value: "a\ud83d" }] };
  expect(await client.Echo({ x })).toEqual(x);
  await expect(client.Echo({ x: "fail" })).rejects.toMatchObject({ type: B, detail: { B: "why" } });
});

it("a log has each operation's values, masked", async () => {
  const Login = serviceContract({
    name: "I",
    operations: { In: operation({ input: { user: t.string, pin: t.string.sensitive() }, web: { method: "GET" } }) },
  });
  const file = join(mkdtempSync(join(tmpdir(), "indigo-web-")), "a.svclog");
  onTestFinished(() => rmSync(dirname(file), { recursive: true }));
  const { endpoint } = await hosted(implement(Login, { In() {} }), withLogging(webHttp(), { file }));
  await send(endpoint.address, "GET /In?user=ann&pin=hunter2");
  await expect.poll(() => readFileSync(file, "utf8")).toMatch(/<user>ann<.*InResponse/s);
  expect(readFileSync(file, "utf8")).not.toContain("hunter2");
});

it("every method needs a login, and behaviours see the caller", async () => {
  const security = httpAuthentication("basic");
  const { call, connect } = await shop(
    { security },
    { credentials: { checkPassword: ({ password }) => password === "p" }, behaviors: [authorize({ name: "ann" })] },
  );
  for (const method of ["GET", "HEAD", "PUT"]) expect((await call(`${method} /orders/1`))[0]).toBe(401);
  expect((await call("GET /orders/1", undefined, { authorization: `Basic ${btoa("bob:p")}` }))[0]).toBe(403);
  expect(await connect({ credentials: { username: "ann", password: "p" } }).Sum({ a: 1, b: 1 })).toBe(2);
});

it("a SOAP endpoint below a web one keeps its path, and is alone in the metadata", async () => {
  const host = new ServiceHost(implement(Shop, methods), { behaviors: [serviceMetadata()] });
  onTestFinished(() => host.abort());
  const web = host.addEndpoint({ address: "http://127.0.0.1:0/", binding: webHttp() });
  const soap = host.addEndpoint({ address: "http://127.0.0.1:0/raw/soap", binding: basicHttp() });
  await host.open();
  for (const endpoint of [web, soap]) {
    await using client = createClient(Shop, { address: endpoint.address, binding: endpoint.binding });
    expect(await client.Sum({ a: 1, b: 2 })).toBe(3);
    await expect(client.Fail({ how: "404" })).rejects.toMatchObject({ detail: { Why: "so" } });
  }
  expect((await (await fetch(`${soap.address}?singleWsdl`)).text()).match(/:port /g)).toHaveLength(1);
});

const Ajax = serviceContract({
  name: "IAjax",
  operations: {
    Get: operation({ input: { order: Order, name: t.string }, output: Order, web: { method: "GET" } }),
    Add: operation({ input: { a: t.int, b: t.int }, output: t.int }),
    Fail: operation({ input: { really: t.boolean } }),
  },
});
const ajax = implement(Ajax, {
  Get: ({ order, name }) => ({ ...order, Note: name }),
  Add: ({ a, b }) => a + b,
  Fail: ({ really }) => (really ? Promise.reject(new FaultError("No")) : undefined),
});

it("a script's results lie in d, and its errors are marked", async () => {
  const { connect, endpoint } = await hosted(ajax, webHttp({ script: true }));
  const call = (...rest) => send(endpoint.address, ...rest);
  const failed = await call("POST /Fail", '{"really":true}');
  expect([
    await call('GET /Get?order={"Id":1,"Note":null}&name="a"'),
    await call("POST /Add", '{"a":"1","b":2}'),
    await call("POST /Fail", '{"really":false}'),
    failed,
    failed.headers.jsonerror,
  ]).toEqual([
    [200, '{"d":{"__type":"Order:urn:s","Id":1,"Note":"a"}}'],
    [200, '{"d":3}'],
    [200, '{"d":null}'],
    [500, '{"ExceptionDetail":null,"ExceptionType":null,"Message":"No","StackTrace":null}'],
    "true",
  ]);
  const client = connect();
  expect(await client.Get({ order: { Id: 2, Note: null }, name: '"q' })).toEqual({ Id: 2n, Note: '"q' });
  await expect(client.Fail({ really: true })).rejects.toThrow(/^No$/);
});

it.each([
  [{ input: { a: t.int, b: t.int } }, "a bare body holds one value"],
  [{ input: { a: t.int }, web: at("GET", "x") }, "is a GET, which has no body"],
  [{ web: at("GET", "{x}") }, "no such parameter"],
  [{ input: { a: Order }, web: { method: "GET" } }, "an address cannot hold"],
  [{ input: { a: t.int, b: t.stream }, web: at("PUT", "x", { bodyStyle: "wrapped" }) }, "must be its whole body"],
  [{ web: at("POST", "OTHER") }, "No request tells the operations"],
])("a host does not open with an operation that HTTP cannot carry (%#)", async (definition, problem) => {
  const Bad = serviceContract({ name: "I", operations: { Op: operation(definition), Other: operation() } });
  await expect(hosted(implement(Bad, { Op() {}, Other() {} }), webHttp())).rejects.toThrow(problem);
});

it("has no message security", () => {
  expect(() => webHttp({ security: messageSecurity("username") })).toThrow("no envelope");
});

describe("in a configuration file", () => {
  async function configured(endpoint, model = "", outer = "", choice = {}) {
    const content = `<configuration>${outer}<system.serviceModel><services><service name="Ajax">${endpoint && `<endpoint contract="IAjax" ${endpoint}/>`}</service></services>${model}</system.serviceModel></configuration>`;
    const config = await loadConfig("web.config", { content, onWarning() {} });
    const host = await config.createHost(ajax, {
      baseAddresses: ["http://127.0.0.1:0/A.svc"],
      onError() {},
      ...choice,
    });
    onTestFinished(() => host.abort());
    await host.open();
    return (...rest) => send(host.endpoints[0].address, ...rest);
  }
  const behavior = (xml) => `<behaviors><endpointBehaviors><behavior>${xml}</behavior></endpointBehaviors></behaviors>`;
  const SCRIPT = behavior("<enableWebScript/>");

  it.each([
    ['binding="webHttpBinding"', SCRIPT],
    ['kind="webScriptEndpoint"', ""],
    [
      'kind="webScriptEndpoint" endpointConfiguration="a"',
      '<standardEndpoints><webScriptEndpoint><standardEndpoint name="a" maxReceivedMessageSize="99"/></webScriptEndpoint></standardEndpoints>',
    ],
    [
      'binding="customBinding"',
      `${SCRIPT}<bindings><customBinding><binding><webMessageEncoding/><httpTransport manualAddressing="true"/></binding></customBinding></bindings>`,
    ],
    ["", `${SCRIPT}<protocolMapping><add scheme="http" binding="webHttpBinding"/></protocolMapping>`],
    [
      "",
      '<serviceHostingEnvironment><serviceActivations><add relativeAddress="A.svc" service="Ajax" factory="System.ServiceModel.Activation.WebScriptServiceHostFactory"/></serviceActivations></serviceHostingEnvironment>',
    ],
  ])("serves scripts (%#)", async (endpoint, model) => {
    expect(await (await configured(endpoint, model))("POST /Add", '{"a":1,"b":2}')).toEqual([200, '{"d":3}']);
  });

  it("warns of what a factory's standard endpoint asks for in vain", async () => {
    const content =
      '<configuration><system.serviceModel><standardEndpoints><webScriptEndpoint><standardEndpoint crossDomainScriptAccessEnabled="true"/></webScriptEndpoint></standardEndpoints></system.serviceModel></configuration>';
    expect((await loadConfig("web.config", { content, onWarning() {} })).warnings).toEqual([
      expect.stringContaining("no JSONP"),
    ]);
  });

  it("takes the defaults of <webHttp>", async () => {
    const Sum = serviceContract({
      name: "IAjax",
      operations: { Add: operation({ input: { a: t.int, b: t.int }, output: t.int }) },
    });
    const { endpoint } = await hosted(
      implement(Sum, { Add: ({ a, b }) => a + b }),
      webHttp({ bodyStyle: "wrapped-request", responseFormat: "json" }),
    );
    const content = `<configuration><system.serviceModel><client><endpoint address="${endpoint.address}" binding="webHttpBinding" contract="IAjax"/></client>${behavior('<webHttp defaultBodyStyle="WrappedRequest"/>')}</system.serviceModel></configuration>`;
    await using client = await (await loadConfig("app.config", { content })).createClient(Sum);
    expect(await client.Add({ a: 1, b: 2 })).toBe(3);
  });

  it("applies the security of a standard endpoint, and IIS's rules for each method", async () => {
    const secured =
      '<standardEndpoints><webScriptEndpoint><standardEndpoint><security mode="Transport"/></standardEndpoint></webScriptEndpoint></standardEndpoints>';
    await expect(configured("", secured, "", { kind: "webScriptEndpoint" })).rejects.toThrow(/https/);
    const deny = (verbs) =>
      `<system.web><authorization><deny users="*" verbs="${verbs}"/></authorization></system.web>`;
    const call = await configured('kind="webScriptEndpoint"', "", deny("GET"));
    expect([
      (await call("POST /Add", '{"a":1,"b":2}'))[1],
      (await call('GET /Get?order={"Id":1,"Note":null}&name=a'))[1],
    ]).toEqual(['{"d":3}', expect.stringContaining("Access is denied")]);
    await expect(
      configured('kind="webScriptEndpoint"', "", `<location path="A.svc/Add">${deny("*")}</location>`),
    ).rejects.toThrow("guards a part of a web endpoint");
    const removal =
      '<system.webServer><security><authorization><remove users="*" verbs="GET"/></authorization></security></system.webServer>';
    await expect(
      configured('kind="webScriptEndpoint"', "", `<location path="A.svc/Get">${removal}</location>`),
    ).rejects.toThrow("guards a part");
  });
});
