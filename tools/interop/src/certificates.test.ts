// OpenSSL makes the certificates and the lists, and its own verdict on each chain is the expected one.
import { execFileSync, spawnSync } from "node:child_process";
import { once } from "node:events";
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { createServer } from "node:http";
import { tmpdir } from "node:os";
import { join } from "node:path";
import * as indigo from "indigojs";
import { afterAll, describe, expect, it, onTestFinished } from "vitest";

const { basicHttp, messageSecurity, netTcp, operation, t, tls, wsHttp } = indigo;
const folder = mkdtempSync(join(tmpdir(), "indigo-certificates-"));
afterAll(() => rmSync(folder, { recursive: true }));
const openssl = (...args) => execFileSync("openssl", args, { cwd: folder, stdio: "pipe", maxBuffer: 1 << 24 });
const read = (name) => readFileSync(join(folder, name));
const write = (name, text) => writeFileSync(join(folder, name), text);
let count = 0;

function issue(subject, issuer, extensions = "") {
  const id = `c${count++}`;
  write(`${id}.cnf`, `[req]\ndistinguished_name=dn\n[dn]\n[own]\n${extensions}\n[shop]\nO=Shop\n`);
  const signing = issuer ? ["-CA", `${issuer.id}.pem`, "-CAkey", `${issuer.id}.key`] : [];
  openssl(
    "req",
    "-x509",
    "-config",
    `${id}.cnf`,
    "-extensions",
    "own",
    "-newkey",
    "rsa:2048",
    "-nodes",
    "-days",
    "2",
    "-subj",
    subject,
    "-keyout",
    `${id}.key`,
    "-out",
    `${id}.pem`,
    ...signing,
  );
  return {
    id,
    issuers: issuer ? [issuer, ...issuer.issuers] : [],
    pair: { cert: read(`${id}.pem`), key: read(`${id}.key`) },
  };
}
const CA = "basicConstraints=critical,CA:TRUE";
const authority = (issuer, extensions = "") => issue(`/CN=Authority ${count}`, issuer, `${CA}\n${extensions}`);
const root = authority();
const shop = issue("/CN=shop", root, "subjectAltName=IP:127.0.0.1");

const Who = indigo.serviceContract({ name: "IWho", operations: { Who: operation({ output: t.string }) } });
const who = indigo.implement(Who, { Who: (_input, { identity }) => identity?.name ?? "nobody" });
const inMessages = wsHttp({
  security: messageSecurity("certificate", { negotiate: false, secureConversation: false }),
});

/** Opens a host, and gives a function that calls it and gives the caller's name or the host's reason. */
async function serve(make) {
  const errors = [];
  const host = await make((error) => errors.push(error.message));
  onTestFinished(() => host.abort());
  await host.open();
  const [{ address, binding }] = host.endpoints;
  return async ({ pair, issuers }, more) => {
    const cert = Buffer.concat([pair.cert, ...issuers.map((each) => each.pair.cert)]);
    const credentials = { ...pair, cert, ca: root.pair.cert, serviceCert: shop.pair.cert, ...more };
    const client = indigo.createClient(Who, { address, binding, credentials });
    errors.length = 0;
    return client
      .Who()
      .catch((error) => `refused: ${errors[0] ?? error.message}`)
      .finally(() => client.$close().catch(() => undefined));
  };
}
const inCode = (binding, credentials, scheme = binding.transport.schemes[0]) =>
  serve((onError) => {
    const host = new indigo.ServiceHost(who, { credentials: { ...shop.pair, ...credentials }, onError });
    host.addEndpoint({ address: `${scheme}://127.0.0.1:0/who`, binding });
    return host;
  });

const limited = (constraint) => authority(root, `nameConstraints=critical,${constraint}`);
const leaf = (issuer, extensions, subject = "/CN=ann") => issue(subject, issuer, extensions);
const named = (constraint, name) => () => leaf(limited(constraint), `subjectAltName=${name}`);

it.each([
  [true, "a plain certificate", () => leaf(root)],
  [true, "one for clients, below an intermediate", () => leaf(authority(root), "extendedKeyUsage=clientAuth")],
  [false, "one for servers alone", () => leaf(root, "extendedKeyUsage=serverAuth")],
  [false, "one for signing code", () => leaf(root, "extendedKeyUsage=codeSigning")],
  [false, "one from an issuer for servers alone", () => leaf(authority(root, "extendedKeyUsage=serverAuth"))],
  [false, "one whose key may only sign lists", () => leaf(root, "keyUsage=cRLSign")],
  [false, "one from an issuer that is no authority", () => leaf(leaf(root, "basicConstraints=CA:FALSE", "/CN=bob"))],
  [false, "one from an issuer whose key may not certify", () => leaf(authority(root, "keyUsage=digitalSignature"))],
  [false, "one with an unknown critical extension", () => leaf(root, "1.2.3.4=critical,ASN1:NULL")],
  [true, "a path of the allowed length", () => leaf(issue("/CN=Short", root, `${CA},pathlen:0`))],
  [false, "a path that is too long", () => leaf(authority(issue("/CN=Short", root, `${CA},pathlen:0`)))],
  [true, "a permitted DNS name", named("permitted;DNS:shop.example", "DNS:a.SHOP.example")],
  [false, "a DNS name that only ends alike", named("permitted;DNS:shop.example", "DNS:myshop.example")],
  [false, "an excluded DNS name", named("excluded;DNS:hr.example", "DNS:a.example,DNS:x.hr.example")],
  [false, "a host in the common name", () => leaf(limited("permitted;DNS:shop.example"), "", "/CN=bank.example")],
  [true, "a permitted mailbox", named("permitted;email:shop.example", "email:ann@shop.example")],
  [false, "a mailbox on another host", named("permitted;email:shop.example", "email:ann@a.shop.example")],
  [
    false,
    "a mailbox in the subject",
    () => leaf(limited("permitted;email:.shop.example"), "", "/CN=ann/emailAddress=ann@bank.example"),
  ],
  [true, "a permitted address", named("permitted;IP:10.1.0.0/255.255.0.0", "IP:10.1.2.3")],
  [false, "an address outside the network", named("permitted;IP:10.1.0.0/255.255.0.0", "IP:10.2.2.3")],
  [true, "a permitted IPv6 address", named("permitted;IP:2001:db8::/ffff:ffff::", "IP:2001:db8::7")],
  [true, "a permitted URI", named("permitted;URI:.shop.example", "URI:https://a.shop.example/x")],
  [false, "a URI on another host", named("permitted;URI:.shop.example", "URI:https://bank.example/.shop.example")],
  [true, "a permitted subject", () => leaf(limited("permitted;dirName:shop"), "", "/O=SHOP/CN=ann")],
  [false, "a subject outside the tree", () => leaf(limited("permitted;dirName:shop"), "", "/O=Bank/CN=ann")],
  [
    false,
    "a constraint from further up",
    () => leaf(issue("/O=Shop/CN=Sub", limited("permitted;dirName:shop"), CA), "", "/CN=admin"),
  ],
])("in a message, as for OpenSSL, it is %s that it takes %s", async (taken, _what, make) => {
  const caller = make();
  const ca = caller.issuers.map(({ pair }) => pair.cert);
  write("trusted.pem", Buffer.concat(ca));
  const verdict = spawnSync(
    "openssl",
    ["verify", "-purpose", "sslclient", "-CAfile", "trusted.pem", `${caller.id}.pem`],
    { cwd: folder },
  );
  expect(verdict.status === 0).toBe(taken);
  expect(await (await inCode(inMessages, { ca }))(caller)).toMatch(taken ? /^CN=/ : /^refused: .*the certificate/);
});

const MUTUAL = [
  ["messages", inMessages],
  ["negotiated messages", wsHttp({ security: messageSecurity("certificate") })],
  ["TLS on net.tcp", netTcp({ security: tls({ client: "certificate" }) })],
  ["https", basicHttp({ security: tls({ client: "certificate" }) }), "https"],
];

describe.each(MUTUAL)("peers, with %s", (_name, binding, scheme) => {
  const partner = issue("/CN=partner", undefined, CA);
  const [listed, sibling] = [leaf(root, "", "/CN=listed"), leaf(root, "", "/CN=sibling")];
  const callers = [partner, listed, sibling, leaf(partner, "", "/CN=admin")];
  const peers = [partner.pair.cert, listed.pair.cert];
  const names = async (call) => {
    const admitted = [];
    for (const caller of callers) admitted.push(await call(caller));
    return admitted.filter((name) => !name.startsWith("refused"));
  };

  it("admit only themselves", async () => {
    expect(await names(await inCode(binding, { peers }, scheme))).toEqual(["CN=partner", "CN=listed"]);
    expect(await names(await inCode(binding, { peers, ca: root.pair.cert }, scheme))).toEqual([
      "CN=partner",
      "CN=listed",
      "CN=sibling",
    ]);
  });

  it.skipIf(binding === inMessages)("are all that a client trusts", async () => {
    const trusting = async (service, trusted) =>
      (await inCode(binding, { peers, ...service.pair }, scheme))(listed, { ca: undefined, peers: trusted.pair.cert });
    expect(await trusting(shop, shop)).toBe("CN=listed");
    expect(await trusting(leaf(partner, "subjectAltName=IP:127.0.0.1"), partner)).toMatch(/^refused/);
  });
});

it("does not trust callers for having the issuer that a service's PFX file holds", async () => {
  openssl(
    "pkcs12",
    "-export",
    "-in",
    `${shop.id}.pem`,
    "-inkey",
    `${shop.id}.key`,
    "-certfile",
    `${root.id}.pem`,
    "-passout",
    "pass:a",
    "-out",
    "shop.pfx",
  );
  const other = authority();
  for (const [, binding, scheme] of MUTUAL) {
    const call = await inCode(
      binding,
      { cert: undefined, key: undefined, pfx: read("shop.pfx"), passphrase: "a", ca: other.pair.cert },
      scheme,
    );
    expect([await call(leaf(other)), await call(leaf(root))]).toEqual(["CN=ann", expect.stringMatching(/^refused/)]);
  }
});

function listOf(issuer, revoked, { extensions = "", args = [], others = 0 } = {}) {
  const serialOf = ({ id }) => `${openssl("x509", "-in", `${id}.pem`, "-noout", "-serial")}`.trim().slice(7);
  const serials = [...Array.from({ length: others }, (_, index) => `${10_000_000 + index}`), ...revoked.map(serialOf)];
  write(
    "index.txt",
    serials.map((serial) => `R\t491231000000Z\t200101000000Z\t${serial}\tunknown\t/CN=${serial}\n`).join(""),
  );
  write(
    "ca.cnf",
    `[ca]\ndefault_ca=own\n[own]\ndatabase=index.txt\ndefault_md=sha256\ncrl_extensions=more\n[more]\nauthorityKeyIdentifier=keyid\n${extensions}\n`,
  );
  openssl(
    "ca",
    "-config",
    "ca.cnf",
    "-gencrl",
    "-crldays",
    "1",
    "-cert",
    `${issuer.id}.pem`,
    "-keyfile",
    `${issuer.id}.key`,
    "-out",
    "list.pem",
    ...args,
  );
  return openssl("crl", "-in", "list.pem", "-outform", "der");
}

describe.each([
  [
    "messages",
    "wsHttpBinding",
    "http",
    '<security mode="Message"><message clientCredentialType="Certificate" negotiateServiceCredential="false"/></security>',
  ],
  [
    "TLS",
    "netTcpBinding",
    "net.tcp",
    '<security mode="Transport"><transport clientCredentialType="Certificate"/></security>',
  ],
])("a host from a file, with %s,", (_name, kind, scheme, security) => {
  async function setUp(attributes = "") {
    const lists = new Map();
    const asked = [];
    const server = createServer(({ url }, response) => {
      asked.push(url);
      response.writeHead(lists.has(url) ? 200 : 404).end(lists.get(url));
    });
    onTestFinished(() => server.close().closeAllConnections());
    await once(server.listen(0, "127.0.0.1"), "listening");
    const at = (path) => `URI:http://127.0.0.1:${server.address().port}${path}`;
    const middle = authority(root, `crlDistributionPoints=${at("/root.crl")}`);
    const caller = (name, issuer = middle) =>
      leaf(issuer, `crlDistributionPoints=URI:ldap:///CN=Shop,${at("/middle.crl")}`, `/CN=${name}`);
    const [ann, eve] = [caller("ann"), caller("eve")];
    lists.set("/root.crl", listOf(root, [])).set("/middle.crl", listOf(middle, [eve]));
    const content = `<configuration><system.serviceModel>
<services><service name="Who"><endpoint address="${scheme}://127.0.0.1:0/who" binding="${kind}" contract="IWho"/></service></services>
<bindings><${kind}><binding>${security}</binding></${kind}></bindings>
<behaviors><serviceBehaviors><behavior><serviceCredentials><clientCertificate><authentication ${attributes}/></clientCertificate></serviceCredentials></behavior></serviceBehaviors></behaviors>
</system.serviceModel></configuration>`;
    const config = await indigo.loadConfig("app.config", { content });
    const ca = scheme === "http" ? [root.pair.cert, middle.pair.cert] : root.pair.cert;
    const call = await serve((onError) => config.createHost(who, { credentials: { ...shop.pair, ca }, onError }));
    return { lists, asked, at, middle, caller, ann, eve, call };
  }
  const REVOKED = /^refused: .*has been revoked\.$/;

  it("refuses a revoked caller, fetches each list once, and fetches nothing for a stranger", async () => {
    const { asked, ann, eve, caller, call } = await setUp();
    expect(await call(caller("stranger", authority()))).toMatch(/not trusted/);
    expect(asked).toEqual([]);
    expect([await call(ann), await call(eve), await call(ann)]).toEqual([
      "CN=ann",
      expect.stringMatching(REVOKED),
      "CN=ann",
    ]);
    expect(asked).toEqual(["/root.crl", "/middle.crl"]);
  });

  it("refuses all below a revoked authority", async () => {
    const { lists, middle, ann, call } = await setUp();
    lists.set("/root.crl", listOf(root, [middle]));
    expect(await call(ann)).toMatch(REVOKED);
  });

  it("reads a long list that is signed with RSA-PSS, and the changes since", async () => {
    const { lists, at, middle, ann, eve, caller, call } = await setUp();
    const bob = caller("bob");
    lists.set(
      "/middle.crl",
      listOf(middle, [eve], {
        others: 50_000,
        args: ["-sigopt", "rsa_padding_mode:pss"],
        extensions: `freshestCRL=${at("/delta.crl")}\n2.5.29.20=ASN1:INTEGER:1`,
      }),
    );
    lists.set("/delta.crl", listOf(middle, [bob], { extensions: "2.5.29.27=critical,ASN1:INTEGER:1" }));
    expect([await call(ann), await call(eve), await call(bob)]).toEqual([
      "CN=ann",
      expect.stringMatching(REVOKED),
      expect.stringMatching(REVOKED),
    ]);
  });

  it.each([
    ["is missing", () => undefined, "answered 404"],
    ["is no list", () => Buffer.from("<html>"), "middle.crl: "],
    ["is signed by another", () => listOf(root, []), "not signed by the certificate's issuer"],
    [
      "is out of date",
      (middle) =>
        listOf(middle, [], { args: ["-crl_lastupdate", "200101000000Z", "-crl_nextupdate", "200102000000Z"] }),
      "out of date",
    ],
    [
      "holds only changes",
      (middle) => listOf(middle, [], { extensions: "2.5.29.27=critical,ASN1:INTEGER:1" }),
      "not the one for this certificate",
    ],
  ])("refuses callers while the list %s", async (_problem, make, why) => {
    const { lists, middle, ann, call } = await setUp();
    const list = make(middle);
    if (list) lists.set("/middle.crl", list);
    else lists.delete("/middle.crl");
    const outcome = await call(ann);
    expect(outcome).toMatch(/^refused: .*It is not known whether/);
    expect(outcome).toContain(why);
  });

  it("fetches nothing with NoCheck", async () => {
    const { asked, eve, call } = await setUp('revocationMode="NoCheck"');
    expect([await call(eve), asked]).toEqual(["CN=eve", []]);
  });
});

it("pins the certificate of TLS to the one in a client's file", async () => {
  const callWith = async (pinned) => {
    const host = new indigo.ServiceHost(who, { credentials: shop.pair, onError() {} });
    const endpoint = host.addEndpoint({ address: "https://127.0.0.1:0/who", binding: basicHttp({ security: tls() }) });
    onTestFinished(() => host.abort());
    await host.open();
    const encoded = openssl("x509", "-in", `${pinned.id}.pem`, "-outform", "der").toString("base64");
    const content = `<system.serviceModel><client><endpoint address="${endpoint.address}" binding="basicHttpsBinding" contract="IWho">
<identity><certificate encodedValue="${encoded}"/></identity></endpoint></client></system.serviceModel>`;
    await using client = (await indigo.loadConfig("app.config", { content })).createClient(Who, {
      credentials: { ca: root.pair.cert },
    });
    return await client.Who();
  };
  expect(await callWith(shop)).toBe("nobody");
  await expect(callWith(leaf(root, "subjectAltName=IP:127.0.0.1"))).rejects.toThrow(
    "not the one in the endpoint's identity",
  );
});
