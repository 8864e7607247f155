import { once } from "node:events";
import { mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { createServer } from "node:http";
import { join } from "node:path";
import { text as textOf } from "node:stream/consumers";
import {
  basicHttp,
  createClient,
  MessageHeader,
  messageCredential,
  messageSecurity,
  serviceMetadata,
  ws2007Http,
  wsHttp,
  XmlElement,
} from "indigojs";
import { afterAll, beforeAll, describe, expect, it, onTestFinished } from "vitest";
import { freePort } from "./free-ports.mjs";
import {
  ALICE,
  alice,
  Bank,
  bank,
  bob,
  ca,
  clientCredentials,
  folder,
  root,
  wiretap,
} from "./message-security.fixture.ts";
import { BUILD, describeWith, MONO, OPENSSL, PEERS, run, start, startForTest } from "./peers.fixture.ts";

const DIRECT = { negotiate: false, secureConversation: false };
const TEXT = "a <b> & é";
const ESCAPED = "a &lt;b&gt; &amp; é";

function clientOf(address, binding, credentials = clientCredentials) {
  const client = createClient(Bank, { address, binding, credentials });
  onTestFinished(() => client.$abort());
  return client;
}

const JARS = ["wss4j", "xmlsec", "commons-logging", "slf4j-api"].map((name) => `/usr/share/java/${name}.jar`);
const WSS4J = [
  { name: "Java", probe: ["javac", "-version"], install: "apt-get install default-jdk-headless" },
  { name: "WSS4J", probe: ["ls", ...JARS], install: "apt-get install libwss4j-java" },
];

describeWith(WSS4J, "WSS4J", () => {
  const peers = {};
  beforeAll(async () => {
    const classes = join(BUILD, "wss4j");
    const path = [classes, ...JARS].join(":");
    await run(["javac", "-nowarn", "-cp", path, "-d", classes, join(PEERS, "wss4j", "Peer.java")]);
    peers.client = start(["java", "-cp", path, "Peer", folder, "alice", "service"]);
    peers.service = start(["java", "-cp", path, "Peer", folder, "service", "alice"]);
  });
  afterAll(() => Promise.all(Object.values(peers).map((peer) => peer.stop())));

  async function ask(side, verb, options, xml) {
    const [found, content] = (await peers[side].ask(verb, options, Buffer.from(xml).toString("base64"))).split(" ");
    if (found === "error") throw new Error(`WSS4J: ${Buffer.from(content, "base64")}`);
    return { found: found.split(","), xml: `${Buffer.from(content, "base64")}` };
  }

  const envelope = (headers, body) =>
    `<s:Envelope xmlns:s="http://www.w3.org/2003/05/soap-envelope" xmlns:a="http://www.w3.org/2005/08/addressing"><s:Header>${Object.entries(
      headers,
    )
      .map(([name, value]) => `<a:${name}>${value}</a:${name}>`)
      .join("")}</s:Header><s:Body>${body}</s:Body></s:Envelope>`;
  const type = { "content-type": "application/soap+xml; charset=utf-8" };

  /** A service whose security is WSS4J's. `answer` gives the options and the body of the reply to a request. */
  async function serve(answer) {
    const seen = [];
    const server = createServer(async (request, response) => {
      try {
        const { found, xml } = await ask("service", "verify", "-", await textOf(request));
        const header = (name) => XmlElement.parse(xml).element("Header").element(name).text;
        const action = header("Action");
        seen.push({ action, found });
        const [options, body] = answer(action, XmlElement.parse(xml).element("Body"));
        const Action = action.includes("/RST/") ? action.replace("/RST/", "/RSTR/") : `${action}Response`;
        const reply = await ask(
          "service",
          "secure",
          options,
          envelope({ Action, RelatesTo: header("MessageID") }, body),
        );
        response.writeHead(200, type).end(reply.xml);
      } catch (error) {
        response.writeHead(500).end(error.message);
      }
    }).listen(0, "127.0.0.1");
    onTestFinished(() => void server.close().closeAllConnections());
    await once(server, "listening");
    return { seen, address: `http://127.0.0.1:${server.address().port}/bank` };
  }
  const echoed = (body) =>
    `<EchoResponse xmlns="urn:bank"><EchoResult>${body.text === TEXT && ESCAPED}</EchoResult></EchoResponse>`;

  const asymmetric = (options) => ({ ...DIRECT, protection: "asymmetric", encryptSignature: false, ...options });
  const references = ["thumbprint", "issuer-serial"].map((form) => [
    `asymmetric,${form}`,
    "certificate",
    asymmetric({ clientCertificateReference: form, serviceCertificateReference: form }),
  ]);

  describe.each([
    ["asymmetric", "certificate", asymmetric({ version: "1.0" })],
    ...references,
    ["asymmetric,encrypt-first", "certificate", asymmetric({ protectionOrder: "encrypt-before-sign" })],
    ["asymmetric,sha256,gcm", "certificate", asymmetric({ algorithmSuite: "Basic256GCMSha256" })],
    ["asymmetric,3des", "certificate", asymmetric({ algorithmSuite: "TripleDes" })],
    ["asymmetric,digest", "username", asymmetric({ passwordType: "digest" })],
    ["symmetric", "none", DIRECT],
    ["symmetric,1.3", "none", { ...DIRECT, trust: "1.3" }],
    ["symmetric,endorse", "certificate", DIRECT],
  ])("%s", (mode, client, options) => {
    const binding = wsHttp({ security: messageSecurity(client, options) });
    const protection = ["signed:Body", "signed:Timestamp", "signed:Action", "encrypted:Body"];
    if (mode.startsWith("symmetric")) protection.push("encrypted:Signature");

    it("calls an Indigo host, and verifies its reply", async () => {
      const { endpoint, calls, errors } = await bank(binding, { credentials: { ca: [ca, alice.cert] } });
      const headers = { Action: "urn:bank/IBank/Echo", MessageID: "urn:uuid:1", To: endpoint.address };
      const request = await ask(
        "client",
        "secure",
        `${mode},request`,
        envelope(headers, `<Echo xmlns="urn:bank"><text>${ESCAPED}</text></Echo>`),
      );
      const reply = await (await fetch(endpoint.address, { method: "POST", headers: type, body: request.xml })).text();
      expect(errors.map(({ error }) => error.message)).toEqual([]);
      expect(calls.map(({ text, identity }) => [text, identity?.name])).toEqual([
        [TEXT, { certificate: ALICE, username: "alice" }[client]],
      ]);
      const { found, xml } = await ask("client", "verify", "-", reply);
      expect(found).toEqual(expect.arrayContaining(protection));
      expect(XmlElement.parse(xml).element("Body").text).toBe(TEXT);
    });

    it("verifies an Indigo client's request, and answers it", async () => {
      const { address, seen } = await serve((_action, body) => [
        mode.replace(/,endorse|,digest/, "").replace(/^symmetric/, "$&,confirm"),
        echoed(body),
      ]);
      const headers =
        options.version === "1.0"
          ? []
          : [new MessageHeader(XmlElement.parse('<Account xmlns="urn:bank">north</Account>'))];
      expect(await clientOf(address, binding).Echo({ text: TEXT }, { headers })).toBe(TEXT);
      expect(seen[0].found).toEqual(expect.arrayContaining([...protection, "signed:To"]));
      if (mode.includes("endorse")) expect(seen[0].found).toContain("signed:Signature");
      if (client === "username") expect(seen[0].found).toContain("user");
    });
  });

  it.each([
    ["2005/02", wsHttp, "http://schemas.xmlsoap.org/ws/2005/02/sc"],
    ["1.3", ws2007Http, "http://docs.oasis-open.org/ws-sx/ws-secureconversation/200512"],
  ])(
    "verifies the messages of an Indigo client's secure conversation of version %s",
    async (version, preset, namespace) => {
      const id = "urn:uuid:context";
      const secret = Buffer.from("0123456789abcdef".repeat(2)).toString("base64");
      const { address, seen } = await serve((action, body) => {
        const response = (content) =>
          `<RequestSecurityTokenResponse xmlns="${body.element().namespace}">${content}</RequestSecurityTokenResponse>`;
        if (!action.endsWith("/SCT"))
          return [`${version},${id}`, action.endsWith("/Echo") ? echoed(body) : response("<RequestedTokenCancelled/>")];
        const token =
          `<SecurityContextToken xmlns="${namespace}" Id="context"><Identifier>${id}</Identifier></SecurityContextToken>`.replace(
            " Id=",
            ' xmlns:u="http://docs.oasis-open.org/wss/2004/01/oasis-200401-wss-wssecurity-utility-1.0.xsd" u:Id=',
          );
        return [
          version,
          response(
            `<RequestedSecurityToken>${token}</RequestedSecurityToken><RequestedProofToken><BinarySecret>${secret}</BinarySecret></RequestedProofToken>`,
          ),
        ];
      });
      const client = clientOf(address, preset({ security: messageSecurity("username", { negotiate: false }) }));
      expect(await client.Echo({ text: TEXT })).toBe(TEXT);
      await client.$close();
      expect(seen.map(({ action, found }) => [action.split("/").at(-1), found.includes("signed:Body")])).toEqual(
        ["SCT", "Echo", "Cancel"].map((name) => [name, true]),
      );
      expect(seen[0].found).toEqual(
        expect.arrayContaining(["user", "encrypted:UsernameToken", "signed:UsernameToken"]),
      );
    },
  );
});

async function pfxOf(name, ...options) {
  const [file, cert, key] = ["pfx", "crt", "key"].map((end) => join(folder, `${name}.${end}`));
  await run([
    "openssl",
    "pkcs12",
    "-export",
    "-in",
    cert,
    "-inkey",
    key,
    "-out",
    file,
    "-passout",
    "pass:secret",
    ...options,
  ]);
  return file;
}
const OLD_PFX = ["-keypbe", "PBE-SHA1-3DES", "-certpbe", "PBE-SHA1-3DES", "-macalg", "sha1"];

describeWith([MONO, OPENSSL], "Mono's WSHttpBinding with message security", () => {
  const program = join(BUILD, "mono-security.exe");
  const binding = wsHttp({ security: messageSecurity("none", DIRECT) });
  let pfx = "";
  beforeAll(async () => {
    mkdirSync(BUILD, { recursive: true });
    pfx = await pfxOf("service", ...OLD_PFX);
    await run([
      "mcs",
      "-r:System.ServiceModel",
      "-r:System.IdentityModel",
      `-out:${program}`,
      join(PEERS, "mono-security", "Program.cs"),
    ]);
  });

  it("calls an Indigo host", async () => {
    const { endpoint, errors } = await bank(binding);
    const output = await run(["mono", program, "client", endpoint.address, pfx]).catch(String);
    expect([output, errors.map(({ error }) => error.message)]).toEqual(["from <Mono>\n", []]);
  });

  it("is called by an Indigo client", async () => {
    const address = `http://127.0.0.1:${await freePort()}/bank`;
    const host = startForTest(["mono", program, "host", address, pfx]);
    await host.waitFor("ready");
    expect(await clientOf(address, binding).Echo({ text: TEXT }, { timeoutMs: 20_000 })).toBe(TEXT);
  });
});

const GSOAP = {
  name: "gSOAP",
  probe: ["pkg-config", "gsoapssl"],
  install: "apt-get install gsoap libgsoap-dev libssl-dev zlib1g-dev pkg-config build-essential",
};

describeWith(GSOAP, "gSOAP's WS-Security plug-in", () => {
  const cwd = join(BUILD, "gsoap-security");
  // It has no RSA-OAEP that works, and does not read an encrypted signature.
  const options = {
    algorithmSuite: "Basic256Sha256Rsa15",
    encryptSignature: false,
    serviceCertificateReference: "embedded",
  };
  const binding = basicHttp({ security: messageSecurity("certificate", options) });
  beforeAll(async () => {
    const [share, source] = ["/usr/share/gsoap", join(PEERS, "gsoap-security")];
    mkdirSync(cwd, { recursive: true });
    await run(["soapcpp2", "-c", "-1", "-L", "-x", "-w", `-I${share}/import:${share}`, join(source, "bank.h")], {
      cwd,
    });
    const flags = (await run(["pkg-config", "--cflags", "--libs", "gsoapssl"])).split(/\s+/).filter(Boolean);
    const parts = ["plugin/wsseapi", "plugin/smdevp", "plugin/mecevp", "plugin/threads", "custom/struct_timeval"].map(
      (name) => `${share}/${name}.c`,
    );
    const files = [join(source, "peer.c"), "soapC.c", "soapClient.c", "soapServer.c", ...parts];
    await run(
      [
        "cc",
        "-w",
        "-I.",
        `-I${share}/plugin`,
        `-I${share}`,
        ...files,
        ...flags,
        "-lssl",
        "-lcrypto",
        "-lz",
        "-lpthread",
        "-o",
        "peer",
      ],
      { cwd },
    );
  });

  it("calls an Indigo host", async () => {
    const { endpoint, calls, errors } = await bank(binding);
    const output = await run([join(cwd, "peer"), folder, endpoint.address]).catch(String);
    expect([output, errors.map(({ error }) => error.message)]).toEqual(["from <gSOAP>\n", []]);
    expect(calls[0].identity.name).toBe(ALICE);
  });

  it("is called by an Indigo client", async () => {
    const server = startForTest([join(cwd, "peer"), folder]);
    expect(await clientOf(`http://127.0.0.1:${await server.readLine()}/`, binding).Echo({ text: TEXT })).toBe(TEXT);
  });
});

const ZEEP = {
  name: "zeep with xmlsec",
  probe: ["/usr/bin/python3", "-c", "import zeep, xmlsec"],
  install: "apt-get install python3-zeep python3-xmlsec",
};

describeWith(ZEEP, "zeep", () => {
  const signed = messageSecurity("certificate", { protectionLevel: "sign" });
  it.each([
    ["binary", signed, ALICE],
    ["x509-data", signed, ALICE],
    ["digest", messageCredential("username", { passwordType: "digest", allowInsecureTransport: true }), "alice"],
  ])("is accepted with a token of the kind %s", async (kind, security, name) => {
    const { endpoint, calls, errors } = await bank(basicHttp({ security }), { behaviors: [serviceMetadata()] });
    const output = await run([
      "/usr/bin/python3",
      join(PEERS, "zeep-security", "client.py"),
      folder,
      `${endpoint.address}?wsdl`,
      kind,
    ]).catch(String);
    expect([output, errors.map(({ error }) => error.message)]).toEqual(["from <zeep>\n", []]);
    expect(calls[0].identity.name).toBe(name);
  });
});

const XMLSEC = { name: "xmlsec1", probe: ["xmlsec1", "--version"], install: "apt-get install xmlsec1" };

describeWith(XMLSEC, "xmlsec1", () => {
  const security = messageSecurity("certificate", { protectionLevel: "sign", algorithmSuite: "Basic256Sha256" });
  const file = join(folder, "message.xml");
  const ids = ["Body", "Timestamp", "Odd", "Account"].flatMap((name) => ["--id-attr:Id", name]);
  // What canonicalisation is apt to get wrong.
  const ODD = [
    '<Odd xmlns="urn:a" xmlns:unused="urn:u" z="1" a="2" xml:lang="en"><b xmlns=""><c xmlns="urn:a"/></b> <d/></Odd>',
    '<p:Odd xmlns:p="urn:z" xmlns:q="urn:a" p:a="1" q:b="2" c="3"><p:x xmlns:p="urn:other" q:y=""><q:z xmlns:p="urn:z" p:a=""/></p:x></p:Odd>',
    '<Odd xmlns="urn:a" v="&#9;&#10;&#13; &lt;&gt;&amp;&quot;\'">&#13;\n\t&lt;&gt;&amp;"\' <![CDATA[<&]]><!-- gone --> é😀</Odd>',
    '<u:Odd xmlns:u="urn:taken" xmlns:s="urn:taken:too" s:é="1" s:Z="2" s:a="3"><s:Body/></u:Odd>',
  ];

  it.each(ODD)("verifies Indigo's signature over %s, and Indigo verifies its", async (xml) => {
    const { connect, calls, errors } = await bank(basicHttp({ security }));
    const tap = wiretap();
    const client = connect({}, { binding: basicHttp({ security, encoder: tap.encoder }) });
    const call = () => client.Echo({ text: TEXT }, { headers: [XmlElement.parse(xml)] });
    tap.onSend = (text) => {
      writeFileSync(file, text);
      throw new Error("Not sent.");
    };
    await call().catch(() => undefined);
    const key = ["--pubkey-cert-pem", join(folder, "alice.crt"), "--enabled-key-data", "key-name"];
    await run(["xmlsec1", "--verify", ...key, ...ids, file]);
    // It signs again, with inclusive prefixes, and with the header as it was first written.
    const id = /<(?:\w+:)?Odd [^>]*?( xmlns:\w+="[^"]*utility[^"]*")[^>]*?( \w+:Id="[^"]*")/.exec(
      readFileSync(file, "utf8"),
    );
    const list =
      '><InclusiveNamespaces xmlns="http://www.w3.org/2001/10/xml-exc-c14n#" PrefixList="unused #default s"/></ds:$2>';
    const template = readFileSync(file, "utf8")
      .replace(/<(\w+:)?Odd .*<\/\1Odd>/s, () => xml.replace(" ", `${id[1]}${id[2]} `))
      .replace(/(<ds:(Transform|CanonicalizationMethod) [^>]*)\/>/g, `$1${list}`)
      .replace(/(<ds:(?:Digest|Signature)Value>)[^<]*/g, "$1");
    writeFileSync(file, template);
    const signed = await run(["xmlsec1", "--sign", "--privkey-pem", join(folder, "alice.key"), ...ids, file]);
    tap.onSend = () => signed;
    expect([await call().catch(String), errors.map(({ error }) => error.message)]).toEqual([TEXT, []]);
    expect(calls).toHaveLength(1);
  });

  it("verifies a signed WSDL", async () => {
    const { endpoint } = await bank(basicHttp({ security }), { behaviors: [serviceMetadata({ sign: true })] });
    const wsdl = await (await fetch(`${endpoint.address}?wsdl`)).text();
    const verify = (text) =>
      writeFileSync(file, text) ?? run(["xmlsec1", "--verify", "--trusted-pem", join(folder, "ca.crt"), file]);
    await verify(wsdl);
    await expect(verify(wsdl.replace("sp:Lax", "sp:Strict"))).rejects.toThrow();
  });
});

describeWith(OPENSSL, "a file that OpenSSL makes", () => {
  it.each([[[]], [OLD_PFX]])("in PKCS #12 with %j gives a key for messages", async (options) => {
    const { endpoint } = await bank(wsHttp({ security: messageSecurity("certificate", DIRECT) }));
    const credentials = {
      pfx: readFileSync(await pfxOf("alice", ...options)),
      serviceCert: clientCredentials.serviceCert,
    };
    expect(
      await clientOf(endpoint.address, endpoint.binding, { ...credentials, passphrase: "secret" }).Who(),
    ).toContain(ALICE);
    expect(() => clientOf(endpoint.address, endpoint.binding, { ...credentials, passphrase: "wrong" })).toThrow(
      "credentials.passphrase",
    );
  });

  const openssl = (...args) => run(["openssl", ...args], { cwd: folder });

  it("as a list of revocations has a certificate refused", async () => {
    for (const [name, content] of Object.entries({
      "ca.key": root.key,
      "index.txt": "",
      "ca.cnf":
        "[ca]\ndefault_ca=d\n[d]\ndatabase=index.txt\ndefault_md=sha256\ndefault_crl_days=1\ncertificate=ca.crt\nprivate_key=ca.key\n",
    }))
      writeFileSync(join(folder, name), content);
    await openssl("ca", "-config", "ca.cnf", "-revoke", "alice.crt");
    const crl = await openssl("ca", "-config", "ca.cnf", "-gencrl");
    const { connect, errors } = await bank(wsHttp({ security: messageSecurity("certificate", DIRECT) }), {
      credentials: { crl },
    });
    await expect(connect().Who()).rejects.toMatchObject({ code: "ACCESS_DENIED" });
    expect(errors[0].error.message).toContain("has been revoked");
    expect(await connect(bob).Who()).toContain("CN=bob");
  });

  it("as a certificate is named by its subject key identifier", async () => {
    const cert = await openssl("req", "-x509", "-key", "alice.key", "-subj", "/CN=carol");
    const security = messageSecurity("certificate", {
      ...DIRECT,
      encryptSignature: false,
      clientCertificateReference: "subject-key-identifier",
    });
    const { connect } = await bank(wsHttp({ security }), { credentials: { ca: cert } });
    const tap = wiretap();
    expect(await connect({ cert }, { binding: wsHttp({ security, encoder: tap.encoder }) }).Who()).toBe(
      "certificate CN=carol",
    );
    writeFileSync(join(folder, "carol.crt"), cert);
    const shown = await openssl("x509", "-in", "carol.crt", "-noout", "-ext", "subjectKeyIdentifier");
    expect(tap.sent[0]).toContain(
      `>${Buffer.from(shown.split("\n")[1].replace(/[ :]/g, ""), "hex").toString("base64")}<`,
    );
  });
});
