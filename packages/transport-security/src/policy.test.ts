import { files } from "@indigojs/testing/documents";
import { hosted } from "@indigojs/testing/hosting";
import { alice, ca, service } from "@indigojs/testing/tls-certificates";
import {
  basicHttp,
  exportMetadata,
  generateCode,
  httpAuthentication,
  implement,
  importMetadata,
  messageCredential,
  messageSecurity,
  netHttp,
  netTcp,
  operation,
  receivedHttpHeaders,
  serviceContract,
  serviceMetadata,
  t,
  tls,
  windows,
  wsHttp,
} from "indigojs";
import { expect, it, onTestFinished } from "vitest";

const Who = serviceContract({ name: "IWho", operations: { Who: operation({ output: t.string }) } });
const who = implement(Who, { Who: (_, { identity }) => identity?.name ?? "anonymous" });
const keys = {
  ...service,
  ca,
  passwordOf: ({ domain }) => (domain === "CORP" ? "secret" : undefined),
  checkPassword: ({ domain, password }) => domain === "CORP" && password === "secret",
};
const credentials = { ...alice, ca, domain: "CORP", username: "ann", password: "secret" };
const ANN = "CORP\\ann";

it.each([
  ["netTcp({ security: tls() })", netTcp({ security: tls() }), "anonymous"],
  [
    'netTcp({ security: tls({ client: "certificate" }) })',
    netTcp({ security: tls({ client: "certificate" }) }),
    "CN=alice",
  ],
  ["netTcp({ security: windows() })", netTcp({ security: windows() }), ANN],
  ['netTcp({ security: windows({ protection: "sign" }) })', netTcp({ security: windows({ protection: "sign" }) }), ANN],
  ["basicHttp({ security: tls() })", basicHttp({ security: tls() }), "anonymous"],
  [
    'basicHttp({ security: tls({ client: "certificate" }) })',
    basicHttp({ security: tls({ client: "certificate" }) }),
    "CN=alice",
  ],
  ['wsHttp({ security: tls({ client: "basic" }) })', wsHttp({ security: tls({ client: "basic" }) }), ANN],
  [
    'basicHttp({ security: httpAuthentication({ scheme: "digest" }) })',
    basicHttp({ security: httpAuthentication("digest") }),
    ANN,
  ],
  ['basicHttp({ security: windows({ scheme: "ntlm" }) })', basicHttp({ security: windows({ scheme: "ntlm" }) }), ANN],
  ["basicHttp({ security: windows() })", basicHttp({ security: [windows(), httpAuthentication("digest")] }), ANN],
  ["wsHttp({ security: [tls(), windows()] })", wsHttp({ security: [windows(), tls()] }), ANN],
  ["security: [tls(), windows()]", netHttp({ security: [windows(), tls()], webSocket: "always" }), ANN],
  [
    'wsHttp({ security: [messageCredential("windows"), tls()] })',
    wsHttp({ security: [messageCredential("windows"), tls()] }),
    ANN,
  ],
  ['wsHttp({ security: messageSecurity("windows") })', wsHttp({ security: messageSecurity("windows") }), ANN],
])("calls with only a WSDL and credentials, and writes %s", async (code, binding, caller) => {
  const { endpoint } = await hosted(who, binding, { credentials: keys, behaviors: [serviceMetadata()] });
  const description = await importMetadata(`${endpoint.address}`, { credentials });
  const client = description.createClient();
  onTestFinished(() => client.$abort());
  expect(await client.Who()).toBe(caller);
  expect(generateCode(description).replace(/,?\s+/g, "")).toContain(code.replace(/,?\s+/g, ""));
});

async function endpointWith(
  assertions,
  transport = "http://schemas.xmlsoap.org/soap/http",
  address = "https://a.test/",
) {
  const wsdl = `<definitions xmlns="http://schemas.xmlsoap.org/wsdl/" xmlns:tns="urn:a" targetNamespace="urn:a"
      xmlns:soap="http://schemas.xmlsoap.org/wsdl/soap/" xmlns:wsp="http://www.w3.org/ns/ws-policy"
      xmlns:sp="http://docs.oasis-open.org/ws-sx/ws-securitypolicy/200702"
      xmlns:msf="http://schemas.microsoft.com/ws/2006/05/framing/policy">
    <portType name="P"/>
    <binding name="B" type="tns:P"><wsp:Policy>${assertions}</wsp:Policy><soap:binding transport="${transport}"/></binding>
    <service name="S"><port name="E" binding="tns:B"><soap:address location="${address}"/></port></service>
  </definitions>`;
  return (await importMetadata(files({ "a.wsdl": wsdl })("a.wsdl"))).endpoints[0];
}

const nested = (name, content = "") => `<sp:${name}><wsp:Policy>${content}</wsp:Policy></sp:${name}>`;
const secured = (token) => nested("TransportBinding", nested("TransportToken", token));

it.each([
  ["RequireClientCertificate", "certificate"],
  ["HttpBasicAuthentication", "basic"],
  ["HttpDigestAuthentication", "digest"],
])("reads %s of WS-SecurityPolicy 1.2", async (name, client) => {
  const { binding } = await endpointWith(secured(nested("HttpsToken", `<sp:${name}/>`)));
  expect(binding.transport.options.security).toMatchObject({ name: "tls", options: { client } });
});

const TCP = ["http://schemas.microsoft.com/soap/tcp", "net.tcp://a.test/"];

it.each([
  ["an HTTPS token with an unknown demand", nested("HttpsToken", "<sp:RequireRetina/>"), []],
  ["an HTTPS token on net.tcp", nested("HttpsToken"), TCP],
  [
    "an unknown protection level",
    "<msf:WindowsTransportSecurity><msf:ProtectionLevel>Most</msf:ProtectionLevel></msf:WindowsTransportSecurity>",
    TCP,
  ],
])("never takes %s for weaker security", async (_, token, where) => {
  expect(await endpointWith(secured(token), ...where)).toMatchObject({ supported: false });
});

it("keeps the headers that fetched the WSDL for the calls to an https endpoint", async () => {
  const seen = [];
  const binding = basicHttp({ security: tls() });
  const record = implement(Who, {
    Who: (_, { message }) => `${seen.push(message.properties.get(receivedHttpHeaders)["x-key"])}`,
  });
  const { endpoint } = await hosted(record, binding, { credentials: keys, behaviors: [serviceMetadata()] });
  const client = (
    await importMetadata(`${endpoint.address}`, { credentials, http: { headers: { "x-key": "k" } } })
  ).createClient();
  onTestFinished(() => client.$abort());
  await client.Who();
  expect(seen).toEqual(["k"]);
});

it.each([
  ["with a secure conversation", messageSecurity("windows"), "none"],
  ["without one", [messageCredential("username", { secureConversation: false }), tls()], tls()],
])("says what to pass when a service requires message security %s", async (_, security, lacking) => {
  const { connect } = await hosted(who, wsHttp({ security }), { credentials: keys });
  const client = connect({ binding: wsHttp({ security: lacking }), credentials });
  await expect(client.Who()).rejects.toThrow(/requires message security.*messageSecurity\("windows"\)/);
});

it.each([
  ["net.tcp", netTcp, tls()],
  ["net.tcp", netTcp, tls({ client: "certificate" })],
  ["net.tcp", netTcp, windows()],
  ["https", wsHttp, tls({ client: "certificate" })],
])("keeps the security of %s below message security, case %#", async (scheme, preset, below) => {
  const binding = preset({ security: [messageSecurity("username"), below] });
  const { host } = await hosted(who, binding, {
    credentials: keys,
    endpoint: { address: `${scheme}://127.0.0.1:0/a` },
  });
  const folder = files(Object.fromEntries(exportMetadata(host).map(({ fileName, text }) => [fileName, text])))();
  const description = await importMetadata(folder);
  expect(description.endpoint().binding.transport.options.security).toMatchObject({
    name: below.name,
    options: below.options,
  });
  await using client = description.createClient({ credentials });
  expect(await client.Who()).toBe(ANN);
});
