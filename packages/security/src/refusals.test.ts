// Each test changes a real message on its way, and shows that nothing comes of it.
import { createHmac, X509Certificate } from "node:crypto";
import { secureSession } from "@indigojs/core/security";
import { alice, bank, bob, clientCredentials, expired, issue, stranger, wiretap } from "@indigojs/testing/security";
import {
  basicHttp,
  Message,
  messageCredential,
  messageSecurity,
  netTcp,
  reliableSession,
  SecurityError,
  textEncoder,
  tls,
  wsHttp,
  XmlElement,
} from "indigojs";
import { afterEach, describe, expect, it, vi } from "vitest";
import {
  ACCOUNT,
  ALTERED,
  BODY,
  DIRECT,
  forged,
  GENERIC,
  inHeader,
  inSecurity,
  MODES,
  ORDER,
  SIGNATURE,
  setUp,
  TIMESTAMP,
  withoutId,
} from "./tampering.fixture.ts";
import { canonicalize } from "./xml/canonical.ts";

afterEach(() => vi.useRealTimers());

const CHANGES = [
  ["an altered body", (text) => text.replace(BODY, forged), ALTERED],
  ["an altered header of the application", (text) => text.replace(">north<", ">south<"), ALTERED],
  ["an altered To", (text) => text.replace("127.0.0.1", "127.0.0.2"), ALTERED],
  ["a timestamp that is made to last longer", (text) => text.replace(/(<u:Expires>)2/, "$13"), ALTERED],
  ["a signed header that is taken out", (text) => text.replace(ACCOUNT, ""), /which is not its body, a header/],
  [
    "a body that is moved into a wrapper, with another in its place",
    (text) =>
      inHeader(
        text.replace(BODY, (body) => withoutId(forged(body))),
        `<w xmlns="urn:w">${BODY.exec(text)}</w>`,
      ),
    /which is not its body, a header/,
  ],
  [
    "a body that is made a header, with another in its place",
    (text) =>
      inHeader(
        text.replace(BODY, (body) => withoutId(forged(body))),
        BODY.exec(text)[0],
      ),
    /does not cover its <Body>/,
  ],
  [
    "a body that is moved into the Security header",
    (text) =>
      inSecurity(
        text.replace(BODY, (body) => withoutId(forged(body))),
        BODY.exec(text)[0],
      ),
    /unknown element/,
  ],
  [
    "a body that is moved into the signature",
    (text) =>
      text
        .replace(BODY, (body) => withoutId(forged(body)))
        .replace("</ds:Signature>", `<ds:Object>${BODY.exec(text)}</ds:Object>$&`),
    /which is not its body, a header/,
  ],
  [
    "a second body",
    (text) => text.replace(BODY, (body) => withoutId(forged(body)) + body),
    /something follows its body/,
  ],
  [
    "a header that is moved into a wrapper, with another in its place",
    (text) =>
      text.replace(ACCOUNT, (header) => `<w xmlns="urn:w">${header}</w>${withoutId(header).replace("north", "south")}`),
    /which is not its body, a header/,
  ],
  [
    "a timestamp that is made a header, with another in its place",
    (text) =>
      inHeader(
        text.replace(TIMESTAMP, withoutId),
        TIMESTAMP.exec(text)[0].replace(" ", ` xmlns:u="${/xmlns:u="([^"]*)/.exec(text)[1]}" `),
      ),
    /does not cover its <Timestamp>/,
  ],
  [
    "duplicate ids, with the signed body first",
    (text) => inHeader(text.replace(BODY, forged), BODY.exec(text)[0]),
    /twice/,
  ],
  [
    "duplicate ids, deep in a header",
    (text) => inHeader(text, `<w xmlns="urn:w"><w>${BODY.exec(text)}</w></w>`),
    /twice/,
  ],
  ["a stripped signature", (text) => text.replace(new RegExp(SIGNATURE, "gs"), ""), /not signed/],
  ["a stripped Security header", (text) => text.replace(/<o:Security .*<\/o:Security>/s, ""), /no Security header/],
  ["a stripped timestamp", (text) => text.replace(TIMESTAMP, ""), /no timestamp/],
  ["a second Security header", (text) => text.replace(/<o:Security .*<\/o:Security>/s, "$&$&"), /two Security headers/],
  [
    "an added FaultTo",
    (text) => inHeader(text, "<a:FaultTo><a:Address>urn:elsewhere</a:Address></a:FaultTo>"),
    /does not cover the header/,
  ],

  ["a reference to another document", (text) => text.replace(/(<ds:Reference URI=")#/, "$1other.xml#"), ALTERED],
  [
    "an XSLT transform",
    (text) => text.replace(/(<ds:Transform Algorithm=")[^"]*/, "$1http://www.w3.org/TR/1999/REC-xslt-19991116"),
    /only exclusive/,
  ],
];

describe.each(Object.entries(MODES))("a service with the %s binding refuses", (mode, options) => {
  it.each(CHANGES)("%s", async (_name, change, cause) => {
    const { client, tap, refuses } = await setUp(options);
    expect(await client.Pay(ORDER)).toEqual(ORDER);
    tap.onSend = change;
    await refuses(cause);
  });

  it("a replay, also with other white space in its signature's value", async () => {
    const { client, tap, post, calls, errors } = await setUp(options);
    await client.Pay(ORDER);
    const sent = tap.sent.at(-1);
    for (const text of [sent, sent.replace("<ds:SignatureValue>", "$& \n")])
      expect(await post(text)).toContain(GENERIC.reason);
    expect(errors.map(({ error }) => error.message)).toEqual(Array(2).fill(expect.stringContaining("seen before")));
    expect(calls).toHaveLength(1);
  });

  it.each([-11, 6])("a message that was made %i minutes from now", async (minutes) => {
    const { client, tap, refuses } = await setUp(options);
    await client.Who();
    vi.useFakeTimers({ toFake: ["Date"], now: Date.now() + minutes * 60_000 });
    tap.onSend = (text) => vi.useRealTimers() && text;
    await refuses(/is not good at/);
  });

  it.each([
    ["an expired certificate", expired, /is valid only from/],
    ["a certificate from another issuer of the same name", stranger, /is not trusted/],
  ])("%s", async (_name, credentials, cause) => (await setUp(options, { credentials })).refuses(cause));

  it("SHA-1 where the binding has SHA-256", async () => {
    const { refuses } = await setUp({ ...options, algorithmSuite: "Basic256Sha256" }, { own: options });
    await refuses(/DigestMethod is .*sha1/);
  });

  if (mode === "asymmetric") return;

  it.each([
    ["an HMAC that is cut short", (text) => text.replace(/(<ds:SignatureValue>.{16})[^<]*/, "$1"), ALTERED],
    ["an empty HMAC", (text) => text.replace(/(<ds:SignatureValue>)[^<]*/, "$1"), ALTERED],
    [
      "an HMAC that says that it is cut short",
      (text) =>
        text.replace(
          /(<ds:SignatureMethod [^>]*)\/>/,
          "$1><ds:HMACOutputLength>8</ds:HMACOutputLength></ds:SignatureMethod>",
        ),
      /truncated HMAC/,
    ],
    ["a derived key of one byte", (text) => text.replace("<c:Length>24", "<c:Length>1"), /<Length> is "1"/],
    ["a derived key at a vast offset", (text) => text.replace("<c:Offset>0", "<c:Offset>999999999"), /<Offset>/],
  ])("%s", async (_name, change, cause) => {
    const { client, tap, refuses } = await setUp(options);
    await client.Who();
    tap.onSend = change;
    await refuses(cause);
  });
});

describe("a service refuses", () => {
  it.each([
    ["a shorter AES key", { algorithmSuite: "Basic128" }, /must be from 24|uses .*aes128/],
    ["triple DES", { algorithmSuite: "TripleDes" }, /uses .*tripledes/],
    ["RSA 1.5 key transport", { algorithmSuite: "Basic256Rsa15" }, /uses .*rsa-1_5/],
    ["a body that is only signed", { protectionLevel: "sign" }, /body is not encrypted/],
    ["a signature that is not encrypted", { encryptSignature: false }, /signature is not encrypted/],
    ["the other order of protection", { protectionOrder: "encrypt-before-sign" }, /signature is not encrypted/],
  ])("%s, which is less than its binding has", async (_name, weaker, cause) =>
    (await setUp(DIRECT, { own: { ...DIRECT, ...weaker } })).refuses(cause),
  );

  it("CBC where the binding has GCM", async () =>
    (await setUp({ ...DIRECT, algorithmSuite: "Basic256GCM" }, { own: DIRECT })).refuses(/uses .*aes256-cbc/));

  it("a body that is not signed, for an operation whose level is higher than another's", async () => {
    const options = { ...DIRECT, protectionLevel: "none", protectionLevels: { Pay: "sign" } };
    const { client, refuses } = await setUp(options, { own: { ...DIRECT, protectionLevel: "none" } });
    await client.Who();
    await refuses(/does not cover its <Body>/);
  });

  it("a certificate that one of its clients has issued", async () => {
    const credentials = await issue("bob", alice);
    const { connect, errors } = await bank(wsHttp({ security: messageSecurity("certificate", DIRECT) }), {
      credentials: { ca: alice.cert },
    });
    await expect(connect(credentials).Who()).rejects.toMatchObject({ code: "ACCESS_DENIED" });
    expect(errors[0].error.message).toContain("is not trusted");
  });

  it("an HMAC whose key is the certificate that it names", async () => {
    const { tap, refuses } = await setUp(MODES.asymmetric);
    tap.onSend = (text) => {
      const changed = text.replace("#rsa-sha1", "#hmac-sha1");
      const signedInfo = XmlElement.parse(changed).element("Header").element("Security").element("Signature").element();
      const value = createHmac("sha1", new X509Certificate(alice.cert).raw)
        .update(canonicalize(signedInfo))
        .digest("base64");
      return changed.replace(/(<ds:SignatureValue>)[^<]*/, `$1${value}`);
    };
    await refuses(/SignatureMethod is .*hmac-sha1/);
  });

  it("a message with no endorsing signature, or with that of another message", async () => {
    const { client, tap, refuses } = await setUp(MODES.symmetric);
    const endorsement = /<ds:Signature (?!.*<ds:Signature ).*<\/ds:Signature>/s;
    const certificate = /<o:BinarySecurityToken.*<\/o:BinarySecurityToken>/s;
    tap.onSend = (text) => text.replace(endorsement, "");
    await refuses(/one signature by a certificate, and has 0/);
    let caught = "";
    tap.onSend = (text) => {
      caught = text;
      throw new Error("Caught on its way.");
    };
    await client.Pay(ORDER).catch(() => undefined);
    const target = (text) => /<ds:Signature [^>]*Id="([^"]*)/.exec(text)[1];
    tap.onSend = (text) =>
      text
        .replaceAll(target(text), target(caught))
        .replace(endorsement, endorsement.exec(caught)[0])
        .replace(certificate, certificate.exec(caught)[0]);
    await refuses(ALTERED);
  });

  it("another session's token, and a token that has been cancelled", async () => {
    const { client, tap, refuses, connect, post, errors } = await setUp(MODES.conversation);
    const other = connect(bob);
    await Promise.all([client.Who(), other.Who()]);
    tap.onSend = (text) => text.replaceAll(client.$session.id, other.$session.id);
    await refuses(ALTERED);
    let caught = "";
    tap.onSend = (text) => {
      tap.onSend = (later) => later;
      caught = text;
      throw new Error("Caught on its way.");
    };
    await client.Who().catch(() => undefined);
    await client.$close();
    await expect.poll(() => post(caught)).toContain("BadContextToken");
    expect(errors.at(-1).error.message).toContain("is unknown, or has ended");
  });

  it("a Cancel for another session, and a sequence's message under another session of the same user", async () => {
    const security = messageSecurity("username", { negotiate: false });
    const { endpoint, calls, connect, errors } = await bank(wsHttp({ security, reliable: reliableSession() }));
    const victim = connect();
    await victim.Who();
    await using factory = wsHttp({ security }).buildChannelFactory("request-reply-session", {
      credentials: clientCredentials,
    });
    await factory.open();
    const channel = factory.createChannel(endpoint.address);
    await channel.open();
    const RM = "http://schemas.xmlsoap.org/ws/2005/02/rm";
    const sequence = `<Sequence xmlns="${RM}"><Identifier>${victim.$dialog.id}</Identifier><MessageNumber>2</MessageNumber></Sequence>`;
    const message = new Message({
      action: "urn:bank/IBank/Who",
      body: '<Who xmlns="urn:bank"/>',
      headers: [XmlElement.parse(sequence)],
    });
    expect((await channel.request(message)).fault.hasSubcode("UnknownSequence")).toBe(true);
    expect(calls).toHaveLength(1);
    const TRUST = "http://schemas.xmlsoap.org/ws/2005/02/trust";
    const target = `<CancelTarget>${`${channel.get(secureSession).context.reference}`.replace(channel.sessionId, "urn:uuid:other")}</CancelTarget>`;
    const cancel = new Message({
      action: `${TRUST}/RST/SCT/Cancel`,
      body: `<RequestSecurityToken xmlns="${TRUST}">${target}</RequestSecurityToken>`,
    });
    await expect(channel.request(cancel)).rejects.toBeInstanceOf(SecurityError);
    expect(errors.at(-1).error.message).toContain("CancelTarget is not the context");
    expect(await victim.Who()).toBe("username alice");
  });

  it("a password digest that comes again, and a password in the other form", async () => {
    const options = { allowInsecureTransport: true, secureConversation: false, passwordType: "digest" };
    const { connect, errors, calls } = await bank(wsHttp({ security: messageCredential("username", options) }));
    const tap = wiretap();
    const client = connect(
      {},
      { binding: wsHttp({ security: messageCredential("username", options), encoder: tap.encoder }) },
    );
    await client.Who();
    const token = /<o:UsernameToken.*<\/o:UsernameToken>/s;
    tap.onSend = (text) => text.replace(token, token.exec(tap.sent[0])[0]);
    await expect(client.Who()).rejects.toMatchObject({ unverifiedFault: GENERIC });
    const plain = wsHttp({ security: messageCredential("username", { ...options, passwordType: "text" }) });
    await expect(connect({}, { binding: plain }).Who()).rejects.toMatchObject({ unverifiedFault: GENERIC });
    await expect(connect({ username: "nobody", password: "" }).Who()).rejects.toMatchObject({ code: "ACCESS_DENIED" });
    expect(errors.map(({ error }) => error.message).join()).toMatch(/seen before.*passwordType.*is unknown/);
    expect(calls).toHaveLength(1);
  });

  it("over TLS, a certificate that signs nothing, and a signature that was made for another address", async () => {
    const security = [messageCredential("certificate", { secureConversation: false }), tls()];
    const { connect, errors, calls } = await bank(wsHttp({ security }));
    const tap = wiretap();
    const client = connect({}, { binding: wsHttp({ security, encoder: tap.encoder }) });
    for (const change of [(text) => text.replace(SIGNATURE, ""), (text) => text.replace("127.0.0.1", "127.0.0.2")]) {
      tap.onSend = change;
      await expect(client.Who()).rejects.toMatchObject({ unverifiedFault: GENERIC });
    }
    expect(errors.map(({ error }) => error.message).join()).toMatch(/and has 0.*does not match/);
    expect(calls).toEqual([]);
  });

  it("over TLS, a certificate's signature that was made for a service with no addressing, in a message with no To", async () => {
    const security = [messageCredential("certificate", { secureConversation: false }), tls()];
    const tap = wiretap();
    const other = await bank(basicHttp({ security }));
    await other.connect({}, { binding: basicHttp({ security, encoder: tap.encoder }) }).Who();
    const seen = XmlElement.parse(tap.sent[0]).element("Header").element("Security").elements().join("");
    tap.onSend = (text) =>
      text.replace(/(<o:Security [^>]*>).*(?=<\/o:Security>)/s, `$1${seen}`).replace(/<a:To .*<\/a:To>/, "");
    const { connect, errors, calls } = await bank(wsHttp({ security }));
    const client = connect(bob, { binding: wsHttp({ security, encoder: tap.encoder }) });
    await expect(client.Who()).rejects.toMatchObject({ unverifiedFault: GENERIC });
    expect(errors[0].error.message).toContain("does not cover a To header");
    expect(calls).toEqual([]);
  });

  it("a request for a security context that is signed for another address", async () => {
    const { connect, endpoint, errors } = await bank(wsHttp({ security: [messageCredential("certificate"), tls()] }));
    const client = connect(bob, { address: new URL("/elsewhere", endpoint.address), via: endpoint.address });
    await expect(client.$open()).rejects.toMatchObject({ unverifiedFault: GENERIC });
    expect(errors[0].error.message).toMatch(/security context at ".*\/elsewhere", which is not this endpoint's/);
  });

  it("over TLS, a certificate's signature that comes again", async () => {
    const security = [messageCredential("certificate", { secureConversation: false }), tls()];
    const { connect, errors } = await bank(wsHttp({ security }));
    const tap = wiretap();
    const client = connect({}, { binding: wsHttp({ security, encoder: tap.encoder }) });
    await client.Who();
    tap.onSend = () => tap.sent[0];
    await expect(client.Who()).rejects.toMatchObject({ unverifiedFault: GENERIC });
    expect(errors[0].error.message).toContain("seen before");
  });

  it("a negotiation that was changed on its way, as the client finds", async () => {
    const { tap, client, calls } = await setUp({});
    tap.onSend = (text) => text.replace("<t:TokenType>", "<t:TokenType> ");
    await expect(client.Who()).rejects.toThrow("negotiation was altered");
    expect(calls).toEqual([]);
  });

  it("more messages than it can remember, and names the limit", async () => {
    const { client, errors } = await setUp({ ...MODES.asymmetric, maxCachedNonces: 1 }, { own: MODES.asymmetric });
    await client.Who();
    await expect(client.Who()).rejects.toMatchObject({ code: "SERVER_TOO_BUSY" });
    expect(errors[0].error.option).toBe("maxCachedNonces");
  });

  it("the rest of a connection on which a message was altered", async () => {
    const tap = wiretap();
    const security = messageSecurity("certificate", MODES.conversation);
    const { connect, calls } = await bank(netTcp({ security, encoder: textEncoder() }));
    const client = connect({}, { binding: netTcp({ security, encoder: tap.encoder }) });
    await client.Who();
    tap.onSend = (text) => text.replace(BODY, forged);
    const outcomes = await Promise.allSettled([client.Pay(ORDER), client.Who()]);
    expect(outcomes.map(({ reason }) => reason?.code)).toEqual(["ACCESS_DENIED", "ACCESS_DENIED"]);
    expect(calls).toHaveLength(1);
  });
});
