// What docs/from-soap.md says of the package `soap`, and of its equivalents. The page's own code runs in manual.test.ts.
import { once } from "node:events";
import { createServer } from "node:http";
import { hosted } from "@indigojs/testing/hosting";
import {
  basicHttp,
  createClient,
  dataContract,
  FaultError,
  httpAuthentication,
  implement,
  importMetadata,
  messageCredential,
  messageSecurity,
  mtomEncoder,
  operation,
  serviceContract,
  serviceMetadata,
  t,
  tls,
  windows,
} from "indigojs";
import selfsigned from "selfsigned";
import * as soap from "soap";
import { expect, it, onTestFinished } from "vitest";

const certificate = async (name, usage) => {
  const { cert, private: key } = await selfsigned.generate([{ name: "commonName", value: name }], {
    algorithm: "sha256",
    extensions: [
      { name: "subjectAltName", altNames: [{ type: 7, ip: "127.0.0.1" }] },
      { name: "extKeyUsage", [usage]: true },
    ],
  });
  return { cert, key };
};
const [own, anns] = await Promise.all([certificate("service", "serverAuth"), certificate("ann", "clientAuth")]);

const Problem = dataContract({ name: "Problem", members: { Code: t.int } });
const Values = dataContract({
  name: "Values",
  members: {
    Id: t.long,
    Price: t.decimal,
    Data: t.bytes,
    Note: t.string.nullable(),
    Tags: t.list(t.string),
    At: t.dateTime,
  },
});
const Shop = serviceContract({
  name: "IShop",
  operations: {
    Get: operation({ output: Values }),
    Who: operation({ output: t.string }),
    Fail: operation({ faults: [Problem] }),
    Hang: operation({}),
    Count: operation({ input: { n: t.int }, output: t.int }),
    Download: operation({ output: t.bytes }),
  },
});
const At = new Date(0);
const values = { Id: 9007199254740993n, Price: "1.50", Data: Buffer.from("hi"), Note: null, Tags: ["a"], At };
const shop = implement(Shop, {
  Get: () => values,
  Who: (_input, { identity }) => identity.name,
  Fail: () => Promise.reject(new FaultError("No", { type: Problem, detail: { Code: 7 } })),
  Hang: (_input, { signal }) => once(signal, "abort").then(() => {}),
  Count: ({ n }) => n,
  Download: () => Buffer.alloc(1000, 7),
});

const plain = async () => (await hosted(shop, basicHttp(), { behaviors: [serviceMetadata()] })).endpoint.address;

/** A client of each library, for a service on `binding`. */
async function clients(binding = basicHttp(), options = {}, soapOptions = {}) {
  const { endpoint, connect } = await hosted(shop, binding, options);
  const theirs = await soap.createClientAsync(`${await plain()}?wsdl`, { endpoint: endpoint.address, ...soapOptions });
  return { theirs, connect };
}

it("maps values as the page's table says", async () => {
  const { theirs, connect } = await clients();
  const [{ GetResult }] = await theirs.GetAsync({});
  expect(GetResult).toEqual({ Id: 9007199254740992, Price: 1.5, Data: "aGk=", Tags: { string: ["a"] }, At });
  const ours = await connect().Get();
  expect({ ...ours, Data: Buffer.from(ours.Data) }).toEqual(values);
});

it("finds bad input before sending, where soap sends it", async () => {
  const { theirs, connect } = await clients();
  await expect(theirs.CountAsync({ m: 1 })).rejects.toThrow("DeserializationFailed");
  expect(theirs.lastRequest).toContain("<m>1</m>");
  await expect(connect().Count({ m: 1 })).rejects.toMatchObject({ code: "SERIALIZATION_FAILED" });
});

it("reads a fault and a timeout", async () => {
  const { theirs, connect } = await clients();
  const { root, response } = await theirs.FailAsync({}).catch((error) => error);
  expect([root.Envelope.Body.Fault.detail, response.status]).toEqual([{ Problem: { Code: "7" } }, 500]);
  await expect(connect().Fail()).rejects.toMatchObject({ message: "No", detail: { Code: 7 } });

  await expect(theirs.HangAsync({}, { timeout: 20 })).rejects.toMatchObject({ code: "ECONNABORTED" });
  await expect(connect().Hang({}, { timeoutMs: 20 })).rejects.toMatchObject({ code: "TIMEOUT" });
});

const checkPassword = ({ password }) => password === "example";
const login = { username: "ann", password: "example" };
const insecure = { allowInsecureTransport: true };
it.each([
  [
    soap.NTLMSecurity,
    [{ ...login, domain: "CORP" }],
    windows(),
    { ...login, domain: "CORP" },
    { passwordOf: () => "example" },
  ],
  [soap.BasicAuthSecurity, ["ann", "example"], httpAuthentication("basic"), login, { checkPassword }],
  [
    soap.BearerSecurity,
    ["t"],
    httpAuthentication("bearer"),
    { token: "t" },
    { checkToken: (token) => (token === "t" ? { name: "ann" } : undefined) },
  ],
  [soap.WSSecurity, ["ann", "example"], messageCredential("username", insecure), login, { checkPassword }],
  [
    soap.WSSecurity,
    ["ann", "example", { passwordType: "PasswordDigest" }],
    messageCredential("username", { ...insecure, passwordType: "digest" }),
    login,
    { passwordOf: () => "example" },
  ],
  [
    soap.ClientSSLSecurity,
    [anns.key, anns.cert, own.cert].map((pem) => Buffer.from(pem)),
    tls({ client: "certificate" }),
    { ...anns, ca: own.cert },
    { ...own, ca: anns.cert },
  ],
  [
    soap.WSSecurityCert,
    [anns.key, anns.cert, ""],
    messageSecurity("certificate", { protectionLevel: "sign" }),
    { ...anns, serviceCert: own.cert },
    { ...own, ca: anns.cert },
  ],
])("has a service that takes both %o and its equivalent", async (Theirs, args, security, credentials, service) => {
  const endpoint = { address: `${Theirs === soap.ClientSSLSecurity ? "https" : "http"}://127.0.0.1:0/shop` };
  const { theirs, connect } = await clients(basicHttp({ security }), { credentials: service, endpoint });
  await expect(theirs.WhoAsync({})).rejects.toThrow();
  theirs.setSecurity(new Theirs(...args));
  expect((await theirs.WhoAsync({}))[0].WhoResult).toMatch(/^(CN=)?ann$/);
  expect(await connect({ credentials }).Who()).toMatch(/^(CN=)?ann$/);
});

it("gets an MTOM part as the value, where soap has it apart", async () => {
  const { theirs, connect } = await clients(
    basicHttp({ encoder: mtomEncoder() }),
    {},
    { parseReponseAttachments: true },
  );
  const [{ DownloadResult }] = await theirs.DownloadAsync({}, { forceMTOM: true });
  expect(DownloadResult.Include.attributes.href).toMatch(/^cid:/);
  expect(theirs.lastResponseAttachments.parts[0].body).toEqual(Buffer.alloc(1000, 7));
  expect(Buffer.from(await connect().Download())).toEqual(Buffer.alloc(1000, 7));
});

it("calls a server that soap hosts, and reads its fault", async () => {
  const address = await plain();
  const wsdl = await (await fetch(`${address}?wsdl`)).text();
  const description = await importMetadata(address);
  const methods = {
    Count: ({ n }) => ({ CountResult: n + 1 }),
    Fail() {
      throw { Fault: { faultcode: "soap:Client", faultstring: "No", statusCode: 500 } };
    },
  };
  const server = createServer().listen(0, "127.0.0.1");
  onTestFinished(() => void server.close());
  await once(server, "listening");
  const services = { [/<wsdl:service name="(.*?)"/.exec(wsdl)[1]]: { [description.endpoints[0].name]: methods } };
  await new Promise((resolve) => soap.listen(server, "/test", services, wsdl, resolve));

  const theirs = `http://127.0.0.1:${server.address().port}/test`;
  await using client = createClient(Shop, { address: theirs, binding: basicHttp() });
  expect(await client.Count({ n: 1 })).toBe(2);
  await expect(client.Fail()).rejects.toMatchObject({ code: "FAULT", message: "No" });

  // soap answers a timestamp with one of its own, and signs nothing.
  expect(await count(theirs, withPassword())).toBe(2);
  await expect(count(theirs, signing({ allowUnsecuredReplies: true }))).rejects.toThrow(/sign/);
});

const withPassword = (options = {}) => messageCredential("username", { ...insecure, ...options });
const signing = (options = {}) => messageSecurity("certificate", { protectionLevel: "sign", ...options });

async function count(address, security) {
  const credentials = { ...login, ...anns, serviceCert: own.cert };
  await using client = createClient(Shop, { address, binding: basicHttp({ security }), credentials });
  return await client.Count({ n: 1 });
}

it.each([withPassword, signing])("takes a reply with no Security header only when told to, %o", async (security) => {
  const understanding = {
    inspectIncoming({ headers }) {
      for (const header of headers) header.understood = true;
    },
  };
  const { endpoint } = await hosted(shop, basicHttp(), { behaviors: [understanding] });
  await expect(count(endpoint.address, security())).rejects.toThrow("allowUnsecuredReplies");
  expect(await count(endpoint.address, security({ allowUnsecuredReplies: true }))).toBe(1);
});
