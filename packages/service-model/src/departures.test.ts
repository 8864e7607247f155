// A client beside a server that answers with whatever bytes a test gives it.
import { once } from "node:events";
import { createServer } from "node:http";
import { buffer } from "node:stream/consumers";
import { basicHttp } from "@indigojs/bindings/basic-http";
import { netTcp } from "@indigojs/bindings/net-tcp";
import { wsHttp } from "@indigojs/bindings/ws-http";
import {
  complexType,
  dataContract,
  elementMessage,
  operation,
  serviceContract,
  soapHeader,
  t,
} from "@indigojs/contract";
import { FaultError, MessageHeader } from "@indigojs/core";
import { mtomEncoder } from "@indigojs/encoder-mtom";
import { Router } from "@indigojs/routing";
import { messageCredential } from "@indigojs/security";
import { hosted } from "@indigojs/testing/hosting";
import { httpHeaders, receivedHttpHeaders } from "@indigojs/transport-http";
import { httpAuthentication } from "@indigojs/transport-security";
import { XmlElement, XmlName } from "@indigojs/xml";
import { describe, expect, it, onTestFinished } from "vitest";
import { createClient, implement, retry } from "./index.ts";

const namespace = "urn:d";
const Item = complexType({
  name: "Item",
  namespace,
  members: {
    id: t.int.attribute().optional(),
    name: t.string,
    qty: t.int.optional(),
    seen: t.dateTime.optional(),
    due: t.date.optional(),
    price: t.decimal.optional(),
    color: t.enum({ name: "Color", values: ["Red"] }).optional(),
    part: t.lazy(() => Item).repeated(),
  },
});
const Problem = dataContract({ name: "Problem", namespace, members: { Code: t.int } });
const depot = (lenient = false, output = Item.named("item")) =>
  serviceContract({
    name: "IDepot",
    namespace,
    lenient,
    operations: { Get: operation({ input: { query: Item.optional() }, output, faults: [Problem] }) },
  });

const envelope = (body) =>
  `<s:Envelope xmlns:s="http://schemas.xmlsoap.org/soap/envelope/" xmlns:i="http://www.w3.org/2001/XMLSchema-instance"><s:Body>${body}</s:Body></s:Envelope>`;
const wrapped = (content) => envelope(`<GetResponse xmlns="urn:d">${content}</GetResponse>`);
const item = (content) => wrapped(`<item>${content}</item>`);
const NAME = "<name>a</name>";

/** Answers each request with the next reply, and then always with the last. */
async function serve(replies, { contract = depot(), ...options } = {}) {
  const requests = [];
  const server = createServer(async (request) => {
    const given = [replies].flat();
    const next = given[Math.min(requests.length, given.length - 1)];
    requests.push({ headers: request.headers, body: `${await buffer(request)}`, at: performance.now() });
    const { status = 200, type = "text/xml", head = "", body = "" } = typeof next === "string" ? { body: next } : next;
    request.socket.end(
      `HTTP/1.1 ${status} X\r\nContent-Type: ${type}\r\n${head}Content-Length: ${body.length}\r\nConnection: close\r\n\r\n${body}`,
      "latin1",
    );
  }).listen(0, "127.0.0.1");
  await once(server, "listening");
  const paths = [];
  const address = `http://127.0.0.1:${server.address().port}/`;
  const client = createClient(contract, {
    address,
    binding: basicHttp(),
    onDeviation: ({ path }) => paths.push(path),
    ...options,
  });
  onTestFinished(() => {
    client.$abort();
    server.close();
  });
  return { client, paths, requests };
}

const multipart = (type, ...parts) => ({
  type: `multipart/related; type="${type}"; boundary=cut`,
  body: `${parts.map(([id, content, more = ""]) => `--cut\r\nContent-ID: <${id}>\r\n${more}\r\n${content}\r\n`).join("")}--cut--`,
});

describe.each([
  ["a child in no namespace", item('<name xmlns="">a</name>'), {}, "result.name"],
  ["an attribute in a namespace", wrapped(`<item xmlns:d="urn:d" d:id="1">${NAME}</item>`), { id: 1 }, "result.id"],
  ["a repeated element", item(`${NAME}<name>b</name>`), {}, "result.name"],
  ["an empty optional number", item(`${NAME}<qty/>`), {}, "result.qty"],
  ["a nil optional member", item(`${NAME}<qty i:nil="true"/>`), {}, "result.qty"],
  ["a date alone", item(`${NAME}<seen>2021-03-04</seen>`), { seen: new Date("2021-03-04T00:00Z") }, "result.seen"],
  [
    "a database's time",
    item(`${NAME}<seen>2021-03-04 05:06:07+02</seen>`),
    { seen: new Date("2021-03-04T03:06:07Z") },
    "result.seen",
  ],
  ["a time of zeros", item(`${NAME}<seen>0000-00-00 00:00:00</seen>`), {}, "result.seen"],
  ["a date of zeros", item(`${NAME}<due>0000-00-00</due>`), { due: "0000-00-00" }, "result.due"],
  ["midnight for a date", item(`${NAME}<due>2021-03-04T00:00:00</due>`), { due: "2021-03-04" }, "result.due"],
  ["an exponent after a zero", item(`${NAME}<price>0.5e1</price>`), { price: "5" }, "result.price"],
  ["an exponent in a decimal", item(`${NAME}<price>1.25E-3</price>`), { price: "0.00125" }, "result.price"],
  [
    "a departure in each item",
    item(`${NAME}${`<part>${NAME}<qty>2.0</qty></part>`.repeat(2)}`),
    { part: [0, 1].map(() => ({ name: "a", qty: 2, part: [] })) },
    "result.part[].qty",
  ],
  [
    "a wrapper in another namespace",
    envelope(`<GetResponse xmlns="urn:e"><item xmlns="urn:d">${NAME}</item></GetResponse>`),
    {},
    "$body",
  ],
  ["raw control characters", `${item("<name>a\x01<![CDATA[\x02]]></name>")}\0`, { name: "a\x01\x02" }, "$xml"],
  ["a malformed HTTP header", { head: "X-A : b\x01\r\nnonsense\r\n", body: item(NAME) }, {}, "$http"],
  ["MTOM", multipart("application/xop+xml", ["r", item(NAME)]), {}, "$encoding"],
  ["an attachment", multipart("text/xml", ["r", item(NAME)], ["f", "hello"]), {}, "$attachments"],
])("a reply with %s", (_, reply, expected, path) => {
  it("is read, and reported once", async () => {
    const { client, paths } = await serve(reply);
    for (const _ of [1, 2]) expect(await client.Get()).toEqual({ name: "a", part: [], ...expected });
    expect(paths).toEqual([path]);
  });

  it("is refused by a strict client", async () => {
    const { client } = await serve(reply, { strict: true, contract: depot(true) });
    await expect(client.Get()).rejects.toThrow(/client is strict/);
  });
});

it.each([
  ["a missing member", item("<qty>1</qty>"), { qty: 1, part: [] }],
  ["a nil member", item('<name i:nil="true"/>'), { name: null, part: [] }],
  ["an enum's new value", item(`${NAME}<color>Blue</color>`), { name: "a", color: "Blue", part: [] }],
  ["an empty wrapper", wrapped(""), undefined],
  ["an empty body", envelope(""), undefined],
])("%s is read by a lenient contract, and any other names the remedy", async (_, reply, expected) => {
  const { client, paths } = await serve(reply, { contract: depot(true) });
  expect(await client.Get()).toStrictEqual(expected);
  expect(paths).not.toEqual([]);
  await expect((await serve(reply)).client.Get()).rejects.toThrow(/^result.* generate --lenient/);
});

it.each([
  ["the wrapper", wrapped("<Item/>")],
  ["the result", item("<Name>a</Name>")],
  ["the items of the result", item("<part><Name>a</Name></part>")],
])("a reply is no empty success when no child of %s is recognised", async (_, reply) => {
  for (const lenient of [true, false])
    await expect((await serve(reply, { contract: depot(lenient) })).client.Get()).rejects.toThrow(
      /nothing that the contract has/,
    );
});

it.each([
  "<qty>1.5</qty>",
  "<seen>03/04/2021</seen>",
  "<seen>1614834367</seen>",
  "<seen>2021-02-30</seen>",
  '<qty xmlns="">x</qty>',
])("no value is invented for %s", async (content) => {
  await expect((await serve(item(NAME + content), { contract: depot(true) })).client.Get()).rejects.toThrow(
    /^result\.\w+ must be/,
  );
});

it("an extension that shares a member's name is no departure, ahead of the member or behind it", async () => {
  const other = '<name xmlns="urn:e"><x/></name>';
  const { client, paths } = await serve([item(other + NAME), item(NAME + other)], { strict: true });
  for (const _ of [1, 2]) expect(await client.Get()).toEqual({ name: "a", part: [] });
  expect(paths).toEqual([]);
});

it("two lengths that disagree are not repaired", async () => {
  const { client } = await serve({ head: "Content-Length : 3\r\n", body: item(NAME) });
  await expect(client.Get()).rejects.toMatchObject({ name: expect.stringMatching(/Protocol|Communication/) });
});

it("a departure is a process warning when there is no hook", async () => {
  const { client } = await serve(item(`${NAME}<qty/>`), { onDeviation: undefined });
  const [[warning]] = await Promise.all([once(process, "warning"), client.Get()]);
  expect(warning).toMatchObject({
    code: "INDIGO_DEVIATION",
    message: expect.stringMatching(/^IDepot.Get: result.qty is empty/),
  });
});

it("a SOAP 1.1 fault answers a SOAP 1.2 request, with a detail in the wrong namespace", async () => {
  const detail = '<detail><d:Problem xmlns:d="urn:d"><Code>4</Code></d:Problem></detail>';
  const reply = {
    status: 500,
    body: envelope(`<s:Fault><faultcode>s:Server</faultcode><faultstring>No bin</faultstring>${detail}</s:Fault>`),
  };
  const binding = wsHttp({ security: "none" });
  const { client, paths } = await serve(reply, { binding });
  await expect(client.Get()).rejects.toMatchObject({ message: "No bin", detail: { Code: 4 }, http: { status: 500 } });
  expect(paths).toEqual(["Problem.Code", "$envelope"]);
  await expect((await serve(reply, { binding, strict: true })).client.Get()).rejects.toThrow(/strict.*No bin/);
});

it("a nillable bare body takes nil", async () => {
  const output = elementMessage({ name: "Item", namespace, type: Item.nullable() });
  const { client } = await serve(envelope('<Item xmlns="urn:d" i:nil="true"/>'), {
    contract: depot(false, output),
    strict: true,
  });
  expect(await client.Get()).toBeNull();
});

it("an unchecked client sends what the schema forbids, and a host refuses it", async () => {
  const query = { qty: null, due: "0000-00-00", color: "Blue" };
  const { client, requests } = await serve(item(NAME), { unchecked: true });
  await client.Get({ query });
  expect(requests[0].body).toContain('<query><qty i:nil="true"/><due>0000-00-00</due><color>Blue</color></query>');
  await expect(client.Get({ query: { Name: "a" } })).rejects.toThrow(/Did you mean name/);
  const { connect } = await hosted(implement(depot(true), { Get: () => ({ name: "a" }) }), basicHttp());
  await expect(connect().Get({ query })).rejects.toThrow(/query.name is missing/);
  await expect(connect({ unchecked: true }).Get({ query: {} })).rejects.toThrow(/could not be read.*name is missing/);
});

describe("headers", () => {
  it("a caller's addressing headers replace the stack's", async () => {
    const { client, requests } = await serve({ status: 503 }, { binding: wsHttp({ security: "none" }) });
    const wsa = "http://www.w3.org/2005/08/addressing";
    const headers = [
      ...["To", "Action", "MessageID"].map((name) => new MessageHeader(new XmlName(name, wsa), `urn:my:${name}`)),
      XmlElement.parse(`<ReplyTo xmlns="${wsa}"><Address>urn:my:ReplyTo</Address></ReplyTo>`),
    ];
    await client.Get({}, { headers }).catch(() => undefined);
    const sent = XmlElement.parse(requests[0].body).element("Header").elements();
    expect(sent.map(({ text }) => text)).toEqual(
      ["Action", "MessageID", "ReplyTo", "To"].map((name) => `urn:my:${name}`),
    );
    expect(requests[0].headers["content-type"]).toContain('action="urn:my:Action"');
  });

  it("a typed header goes both ways, and an operation sets its reply's HTTP headers", async () => {
    const Tenant = soapHeader({ name: "Tenant", namespace, type: Problem, mustUnderstand: true });
    const service = implement(depot(), {
      Get(_, { message, replyHeaders, replyProperties }) {
        replyHeaders.push(Tenant.of({ Code: Tenant.from(message).Code + 1 }));
        replyProperties.set(httpHeaders, { "Set-Cookie": ["a=1", "b=2"] });
        return { name: "a" };
      },
    });
    const binding = basicHttp({
      security: messageCredential("username", { timestamp: false, allowInsecureTransport: true }),
    });
    const { connect } = await hosted(service, binding, {
      behaviors: [{ inspectIncoming: Tenant.from }],
      credentials: { checkPassword: () => true },
    });
    const seen = [];
    const onReply = (reply) => seen.push(Tenant.from(reply), reply.properties.get(receivedHttpHeaders)["set-cookie"]);
    await connect({ credentials: { username: "u", password: "p" } }).Get(
      {},
      { headers: [Tenant.of({ Code: 7 })], onReply },
    );
    expect(seen).toEqual([{ Code: 8 }, ["a=1", "b=2"]]);
    expect(() => Tenant.of({ Code: "7" })).toThrow(/Tenant.Code must be an integer/);
  });
});

it("a custom fault code stays the code on SOAP 1.2, also through a router", async () => {
  const code = { localName: "Gone", namespace };
  const binding = wsHttp({ security: "none" });
  const Get = () => Promise.reject(new FaultError("Gone", { faultCode: code, type: Problem, detail: { Code: 1 } }));
  const { endpoint, connect } = await hosted(implement(depot(), { Get }), binding);
  const router = new Router({ routes: [{ to: { address: endpoint.address, binding } }] });
  const front = router.addEndpoint({ address: "http://127.0.0.1:0/front", binding });
  onTestFinished(() => router.abort());
  await router.open();
  let wire = "";
  const call = connect({ address: front.address }).Get({}, { onReply: (reply) => (wire += reply) });
  await expect(call).rejects.toMatchObject({ fault: { customCode: true, subcodes: [code] } });
  expect(wire).toMatch(/<s:Code><s:Value xmlns:(\w+)="urn:d">\1:Gone<\/s:Value><\/s:Code>/);
});

describe("attachments", () => {
  const Claim = dataContract({ name: "Claim", namespace, members: { Photo: t.swaRef } });
  const Claims = serviceContract({
    name: "IClaims",
    namespace,
    operations: {
      Get: operation({
        input: { claim: Claim, form: t.mimePart },
        output: Claim.named("item"),
        out: { form: t.mimePart },
      }),
    },
  });
  const file = (contentType, text) => ({ contentType, data: Buffer.from(text) });
  const input = { claim: { Photo: file("image/png", "\r\n--\r\n") }, form: file("text/plain", "") };
  const service = implement(Claims, { Get: ({ claim, form }) => ({ result: claim, form }) });

  it.each([basicHttp(), wsHttp({ security: "none" }), basicHttp({ encoder: mtomEncoder() })])(
    "go both ways on %s, also through a router",
    async (binding) => {
      const { endpoint, connect } = await hosted(service, binding);
      const router = new Router({ routes: [{ to: { address: endpoint.address, binding } }] });
      const front = router.addEndpoint({ address: "http://127.0.0.1:0/front", binding });
      onTestFinished(() => router.abort());
      await router.open();
      for (const { address } of [endpoint, front])
        expect(await connect({ address, strict: true }).Get(input)).toEqual({ result: input.claim, form: input.form });
    },
  );

  it("go beside a user name, whose transport protects them", async () => {
    const security = messageCredential("username", { allowInsecureTransport: true });
    const { connect } = await hosted(service, basicHttp({ security }), { credentials: { checkPassword: () => true } });
    const client = connect({ credentials: { username: "u", password: "p" } });
    expect(await client.Get(input)).toEqual({ result: input.claim, form: input.form });
  });

  it("have the form of the WS-I Attachments Profile", async () => {
    const quoted = "Content-Type: text/plain\r\nContent-Transfer-Encoding: quoted-printable\r\n";
    const reply = multipart(
      "text/xml",
      ["r", item("<Photo>cid:p%20q@x</Photo>")],
      ["form=1@x", "a=3D=\r\nb", quoted],
      ["p q@x", "png", "Content-Type: image/png\r\n"],
    );
    const { client, requests } = await serve(reply, { contract: Claims, strict: true });
    expect(await client.Get(input)).toEqual({
      result: { Photo: file("image/png", "png") },
      form: file("text/plain", "a=b"),
    });
    const [{ headers, body }] = requests;
    expect(headers["content-type"]).toMatch(/^multipart\/related; type="text\/xml"; start="<.*>"; boundary=/);
    expect(body).toContain(`Content-ID: <${/>cid:(.*?)</.exec(body)[1]}>`);
    expect(body).toMatch(/Content-ID: <form=[^@>]+@\w+>/);
  });

  it("are refused where they would be lost, or would break their MIME headers", async () => {
    await expect((await hosted(service, netTcp({ security: "none" }))).connect().Get(input)).rejects.toThrow(
      /cannot carry/,
    );
    const form = file("text/plain\r\nX: 1", "");
    await expect((await hosted(service, basicHttp())).connect().Get({ ...input, form })).rejects.toThrow(/one line/);
  });
});

describe("over HTTP", () => {
  it.each([502, 504])("a gateway's %i is a broken connection, and the error has the response", async (status) => {
    const { client } = await serve({ status, type: "text/html", head: "Set-Cookie: secret\r\n", body: "<h1>Bad</h1>" });
    const error = await client.Get().catch((thrown) => thrown);
    expect([error.code, error.http.status, error.http.headers["set-cookie"], error.http.body]).toEqual([
      "CONNECTION_LOST",
      status,
      "secret",
      "<h1>Bad</h1>",
    ]);
    expect(JSON.stringify(error)).not.toContain("secret");
  });

  it("a token function is told of each token that is refused", async () => {
    const told = [];
    const credentials = { token: ({ refused }) => `t${told.push(refused)}` };
    const denied = { status: 401, head: "WWW-Authenticate: Bearer\r\n" };
    const { client } = await serve([denied, denied, item(NAME)], {
      binding: basicHttp({ security: httpAuthentication("bearer") }),
      credentials,
    });
    await expect(client.Get()).rejects.toMatchObject({ code: "ACCESS_DENIED" });
    await client.Get();
    await client.Get();
    expect(told).toEqual([undefined, "t1", "t2", undefined]);
  });

  it("retry() waits as long as Retry-After asks", async () => {
    const { client, requests } = await serve([{ status: 429, head: "Retry-After: 1\r\n" }, item(NAME)], {
      behaviors: [retry({ delayMs: 1 })],
    });
    await client.Get();
    expect(requests[1].at - requests[0].at).toBeGreaterThan(990);
  });

  it.each([
    ["a busy service, up to its attempts", { status: 503 }, {}, 4],
    ["no call that may have been processed", { status: 504 }, {}, 1],
    ["an idempotent call that may have been processed", { status: 504 }, { idempotent: ["Get"] }, 4],
    ["no call that has failed for good", { status: 400 }, { idempotent: ["Get"] }, 1],
    [
      "no call that would have to wait too long",
      { status: 503, head: "Retry-After: Fri, 01 Jan 2100 00:00:00 GMT\r\n" },
      {},
      1,
    ],
  ])("retry() repeats %s", async (_, reply, options, count) => {
    const { client, requests } = await serve(reply, { behaviors: [retry({ delayMs: 1, ...options })] });
    await expect(client.Get()).rejects.toMatchObject({ http: { status: reply.status } });
    expect(requests).toHaveLength(count);
  });

  it("retry() ends its wait when the call is aborted", async () => {
    const { client, requests } = await serve({ status: 503 }, { behaviors: [retry({ delayMs: 29_000 })] });
    const controller = new AbortController();
    const call = client.Get({}, { signal: controller.signal });
    await expect.poll(() => requests.length).toBe(1);
    controller.abort();
    await expect(call).rejects.toMatchObject({ code: "ABORTED" });
  });
});
