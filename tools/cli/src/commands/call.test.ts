import { basicHttp } from "@indigojs/bindings/basic-http";
import { dataContract, operation, serviceContract, soapHeader, t } from "@indigojs/contract";
import { exportMetadata } from "@indigojs/metadata";
import { messageCredential } from "@indigojs/security";
import { implement } from "@indigojs/service-model";
import { files } from "@indigojs/testing/documents";
import { hosted } from "@indigojs/testing/hosting";
import { expect, it } from "vitest";
import { indigo } from "../terminal.fixture.ts";

const Login = dataContract({ name: "Login", namespace: "urn:t", members: { Id: t.long } });
const contractWith = (text) =>
  serviceContract({
    name: "I",
    operations: {
      Echo: operation({ input: { text }, output: text }),
      Rows: operation({ input: { set: t.dataSet, login: Login.optional() }, output: t.dataSet }),
    },
  });

/** A service that takes and gives less than its WSDL says, and whose WSDL has no policy. */
async function served(binding = basicHttp(), options = {}) {
  const seen = [];
  const Echo = ({ text }, context) => seen.push(context) && text;
  const { endpoint } = await hosted(
    implement(contractWith(t.string.optional()), { Echo, Rows: ({ set }) => set }),
    binding,
    options,
  );
  const documents = exportMetadata({
    endpoints: [{ contract: contractWith(t.string), binding: basicHttp(), address: endpoint.address }],
  });
  const wsdl = files(Object.fromEntries(documents.map(({ fileName, text }) => [fileName, text])))();
  return { seen, wsdl, call: (...args) => indigo("call", wsdl, ...args) };
}

it("--unchecked sends what the schema forbids, and --strict refuses a reply that departs", async () => {
  const { call } = await served();
  expect(await call("Echo", "{}")).toMatchObject({ code: 2, err: expect.stringContaining("--unchecked") });
  expect(await call("Echo", "{}", "--unchecked")).toEqual({
    code: 0,
    out: "null\n",
    err: expect.stringMatching(/^warning: result is missing/),
  });
  expect(await call("Echo", "{}", "--unchecked", "--strict")).toMatchObject({ code: 4, out: "" });
});

it("--security stands in for a missing policy, in a call and in generated code", async () => {
  const security = messageCredential("username", { timestamp: false, allowInsecureTransport: true });
  const { call, seen, wsdl } = await served(basicHttp({ security }), {
    credentials: { checkPassword: ({ password }) => password === "p" },
  });
  const echo = (...args) => call("Echo", '{"text":"a"}', "--user", "ann:p", ...args);
  expect(await echo("--security", "username-token,no-timestamp,insecure")).toEqual({ code: 0, out: '"a"\n', err: "" });
  expect(await echo("--security", "username-token")).toMatchObject({ code: 2, err: expect.stringContaining("https") });
  expect(seen.map(({ identity }) => identity.name)).toEqual(["ann"]);
  for (const flags of [
    ["--security", "token"],
    ["--binding", "wsHttp"],
    ["--binding", "netTcp", "--security", "none"],
  ])
    expect((await echo(...flags)).code, `${flags}`).toBe(2);
  const { out } = await indigo("generate", wsdl, "--binding", "wsHttp", "--security", "message-username", "--lenient");
  expect(out).toMatch(/lenient: true.*binding: wsHttp\(\{ security: messageSecurity\("username"\) \}\)/s);
});

it("--soap-header takes XML, JSON for a type of the schemas, and text", async () => {
  const { call, seen } = await served();
  const headers = ['<A xmlns="urn:x">1</A>', 'Login={"Id": 9007199254740993}', "{urn:x}B=a<b"];
  await call("Echo", '{"text":"a"}', ...headers.flatMap((header) => ["--soap-header", header]));
  const read = (name, namespace, type) => soapHeader({ name, namespace, type }).from(seen[0].message);
  expect([read("A", "urn:x", t.int), read("Login", "urn:t", Login), read("B", "urn:x", t.string)]).toEqual([
    1,
    { Id: 9007199254740993n },
    "a<b",
  ]);
  expect(await call("Echo", '{"text":"a"}', "--soap-header", "Nope=1")).toMatchObject({
    code: 2,
    err: expect.stringContaining("no element named Nope"),
  });
});

it("a DataSet goes in and out as JSON", async () => {
  const columns = [
    { name: "Id", type: "long" },
    { name: "Order Date", type: "dateTime" },
    { name: "Note", type: "string", maxLength: 5 },
  ];
  const row = { Id: "9007199254740993", "Order Date": "2024-05-31T00:00:00", Note: null };
  const set = {
    name: "Shop",
    tables: { Équipe: { columns, rows: [{ ...row, $state: "modified", $original: { ...row, Id: "1" } }] } },
  };
  const { out } = await (await served()).call("Rows", JSON.stringify({ set }));
  expect(JSON.parse(out)).toEqual(set);
});
