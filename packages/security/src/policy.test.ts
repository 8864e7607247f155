import { X509Certificate } from "node:crypto";
import { files } from "@indigojs/testing/documents";
import { ALICE, alice, Bank, bank, bob, ca, PASSWORD, service } from "@indigojs/testing/security";
import {
  basicHttp,
  exportMetadata,
  generateCode,
  importMetadata,
  messageCredential,
  messageSecurity,
  netTcp,
  reliableSession,
  serviceMetadata,
  tls,
  windows,
  ws2007Http,
  wsDualHttp,
  wsHttp,
  XmlElement,
} from "indigojs";
import { describe, expect, it } from "vitest";
import { DIRECT } from "./tampering.fixture.ts";

const credentials = { ...alice, ca, username: "alice", password: PASSWORD };

function wsdlOf(binding, scheme = binding.transport.schemes[0]) {
  return exportMetadata(
    { endpoints: [{ contract: Bank, binding, address: `${scheme}://localhost/bank` }] },
    { inline: true },
  )[0].text;
}

function imported(text, options) {
  return importMetadata(files({ "bank.wsdl": text })("bank.wsdl"), options);
}

const codeOf = (description) =>
  /binding: (.*?),\n {2}\},/s
    .exec(generateCode(description))[1]
    .replace(/\s+/g, "")
    .replace(/,([\])}])/g, "$1");

it.each([
  [basicHttp({ security: [messageCredential("username"), tls()] }), "username alice"],
  [basicHttp({ security: messageSecurity("certificate") }), `certificate ${ALICE}`],
  [wsHttp({ security: [messageCredential("certificate"), tls()] }), `certificate ${ALICE}`],
  [wsHttp({ security: messageSecurity("username") }), "username alice"],
  [
    wsHttp({ security: messageSecurity("certificate", { negotiate: false }), reliable: reliableSession() }),
    `certificate ${ALICE}`,
  ],
  [
    ws2007Http({
      security: messageSecurity("username", { ...DIRECT, passwordType: "digest", protectionLevels: { Who: "sign" } }),
    }),
    "username alice",
  ],
  [netTcp({ security: [messageCredential("username"), tls()] }), "username alice"],
  [netTcp({ security: messageSecurity("none", { negotiate: false }) }), "nobody"],
])("a WSDL and credentials are all that a client needs for %s", async (binding, who) => {
  const { endpoint, errors } = await bank(binding, { behaviors: [serviceMetadata()] });
  const client = (await importMetadata(endpoint.address, { credentials })).createClient();
  expect(await client.Who()).toBe(who);
  expect(await client.Pay({ Account: "north", Sum: 1 })).toEqual({ Account: "north", Sum: 1 });
  await client.$close();
  expect(errors.map(({ error }) => error.message)).toEqual([]);
});

it.each([
  'basicHttp({security:[messageCredential("username",{version:"1.0",secureConversation:false,layout:"lax"}),tls()]})',
  'basicHttp({security:tls({client:"basic"})})',
  'wsHttp({security:[messageCredential("username"),tls()]})',
  'ws2007Http({security:[messageCredential("certificate",{trust:"1.3"}),tls({client:"certificate"})]})',
  'wsHttp({security:[messageCredential("windows"),tls()]})',
  'wsHttp({security:messageSecurity("windows")})',
  'wsHttp({security:messageSecurity("certificate")})',
  'wsHttp({security:messageSecurity("certificate",{protection:"asymmetric",algorithmSuite:"Basic128GCMSha256"})})',
  'wsHttp({security:messageSecurity("none",{secureConversation:{layout:"lax",encryptSignature:false},cancelContext:false,negotiate:false})})',
  'wsHttp({security:messageSecurity("username",{protectionLevels:{"urn:bank/IBank/Who":"none","urn:bank/IBank/Pay":{request:"sign",reply:"encrypt-and-sign"}}})})',
  'wsHttp({security:messageSecurity("username",{protectionOrder:"encrypt-before-sign"}),reliable:reliableSession()})',
  'wsHttp({security:[messageCredential("issued-token",{issuedToken:{issuer:"urn:sts",keyType:"bearer"}}),tls()]})',
  'wsDualHttp({security:messageSecurity("username")})',
  "netTcp({security:windows()})",
  'netTcp({security:[messageCredential("certificate"),tls()]})',
])("%s is generated again from its own policy", async (code) => {
  const names = {
    basicHttp,
    wsHttp,
    ws2007Http,
    wsDualHttp,
    netTcp,
    messageCredential,
    messageSecurity,
    reliableSession,
    tls,
    windows,
  };
  const binding = new Function(...Object.keys(names), `return ${code}`)(...Object.values(names));
  expect(codeOf(await imported(wsdlOf(binding)))).toBe(code);
});

it.each([
  ["an unknown token", /sp:UsernameToken/g, "sp:KerberosToken", "KerberosToken"],
  [
    "an encrypted To",
    /<sp:EncryptedParts[^>]*>/g,
    '$&<sp:Header Name="To" Namespace="http://www.w3.org/2005/08/addressing"/>',
    "encrypted header",
  ],
  ["an unknown suite", /sp:Basic256/g, "sp:Basic512", "Basic512"],
  ["an unknown term of a binding", "<sp:IncludeTimestamp/>", "$&<sp:ProtectTokens/>", "ProtectTokens"],
  ["an unknown term of a token", "<sp:WssUsernameToken10/>", "<sp:NoPassword/>", "NoPassword"],
])("a policy with %s is not supported, and gives no weaker binding", async (_name, from, to, named) => {
  const text = wsdlOf(wsHttp({ security: messageSecurity("username") }));
  const [endpoint] = (await imported(text.replace(from, to))).endpoints;
  expect(endpoint).toMatchObject({ supported: false, binding: undefined, reason: expect.stringContaining(named) });
});

describe("signed metadata", () => {
  const signed = async (binding = wsHttp({ security: messageSecurity("username") })) => {
    const { endpoint } = await bank(binding, { behaviors: [serviceMetadata({ sign: true })] });
    return { address: endpoint.address, wsdl: async () => (await fetch(`${endpoint.address}?wsdl`)).text() };
  };

  it.each([wsHttp, netTcp])("is imported by GET and by MEX when its signer is trusted (%#)", async (preset) => {
    const { address } = await signed(preset({ security: messageSecurity("username") }));
    await using client = (
      await importMetadata(address, { credentials, trustedSigners: [bob.cert, service.cert] })
    ).createClient();
    expect(await client.Who()).toBe("username alice");
    await expect(importMetadata(address, { trustedSigners: [bob.cert, ca] })).rejects.toThrow(
      "not signed with a trusted",
    );
  });

  it.each([
    ["its policy is weakened", (text) => text.replace(/<sp:EncryptedParts.*?<\/sp:EncryptedParts>/gs, ""), "altered"],
    ["its address is changed", (text) => text.replaceAll("127.0.0.1", "127.0.0.2"), "altered"],
    [
      "a prefix that only values use is bound anew",
      (text) => text.replace('xmlns:tns="urn:bank"', 'xmlns:tns="urn:other"'),
      "altered",
    ],
    ["its signature is taken out", (text) => text.replace(/<ds:Signature.*<\/ds:Signature>/s, ""), "not signed"],
  ])("is refused when %s", async (_name, change, text) => {
    const wsdl = await (await signed()).wsdl();
    await imported(wsdl, { trustedSigners: service.cert });
    await expect(imported(change(wsdl), { trustedSigners: service.cert })).rejects.toThrow(text);
  });
});

// The expected forms are those that .NET Framework's exporter writes for the same bindings.
describe("the policy that WCF's importer needs", () => {
  const named = (element, localName) =>
    element
      .elements()
      .flatMap((child) => [...(child.localName === localName ? [child] : []), ...named(child, localName)]);
  const security = [messageCredential("username"), tls()];

  it.each([
    [wsHttp({ security }), "https", "HttpsToken"],
    [ws2007Http({ security }), "https", "HttpsToken"],
    [netTcp({ security }), "net.tcp", "SslTransportSecurity"],
  ])("has the transport's token in the bootstrap policy of %s too", (binding, scheme, token) => {
    const bindings = named(XmlElement.parse(wsdlOf(binding, scheme)), "TransportBinding");
    const first = bindings.map((each) => each.element("Policy").element());
    expect(first.map((each) => [each.localName, each.element("Policy").element().localName])).toEqual([
      ["TransportToken", token],
      ["TransportToken", token],
    ]);
  });

  it("names no WS-Trust for basicHttp with a user name", () => {
    expect(wsdlOf(basicHttp({ security }), "https")).not.toContain("Trust10");
    expect(wsdlOf(wsHttp({ security }), "https")).toContain("Trust10");
  });
});

describe("a host publishes the identity", () => {
  const own = { certificate: new X509Certificate(service.cert).raw.toString("base64") };
  const [dns, spn] = [{ dns: "bank.example" }, { spn: "bank/localhost" }];

  it.each([
    ["of its certificate, where it negotiates by TLS", messageSecurity("username"), undefined, own],
    ["that its endpoint names", messageSecurity("username"), dns, dns],
    ["of its certificate, where clients learn it in no other way", messageSecurity("username", DIRECT), dns, own],
    [
      "of its own certificate, and not of the one that it replaces",
      messageSecurity("username"),
      { certificate: "AAAA" },
      own,
    ],
    ["of its Windows account", messageSecurity("windows"), spn, spn],
    ["under Windows transport security", windows(), spn, spn],
  ])("%s", async (_, security, identity, expected) => {
    const binding = netTcp({ security });
    const configureHost = (host) => host.addEndpoint({ address: "net.tcp://127.0.0.1:0/named", binding, identity });
    const { endpoint } = await bank(basicHttp(), {
      behaviors: [{ configureHost }, serviceMetadata()],
      credentials: { ...service, checkPassword: () => true, passwordOf: () => PASSWORD },
    });
    expect((await importMetadata(endpoint.address)).endpoints[1].identity).toEqual(expected);
  });
});
