// What comes of altered ciphertext, of parts that no signature covers, and of altered replies.
import { randomBytes } from "node:crypto";
import { securityContext } from "@indigojs/core/security";
import { ALICE, bank, bob } from "@indigojs/testing/security";
import {
  basicHttp,
  IndigoError,
  MessageBody,
  MessageHeader,
  messageSecurity,
  SecurityError,
  wsHttp,
  XmlElement,
  XmlName,
} from "indigojs";
import { describe, expect, it } from "vitest";
import { WSU } from "./names.ts";
import {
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
} from "./tampering.fixture.ts";

describe("every failure to decrypt looks alike", () => {
  const flip = (value, at) => {
    const bytes = Buffer.from(value, "base64");
    bytes[(bytes.length + at) % bytes.length] ^= 0x41;
    return bytes.toString("base64");
  };
  const DAMAGE = [
    (value) => flip(value, 0),
    (value) => flip(value, -1),
    (value) => flip(value, -17),
    (value) => flip(value, 40),
    (value) => Buffer.from(value, "base64").subarray(0, -3).toString("base64"),
    (value) => randomBytes(Buffer.from(value, "base64").length).toString("base64"),
    () => "",
  ];

  it.each([
    {},
    { algorithmSuite: "Basic256Rsa15" },
    { algorithmSuite: "Basic256GCM" },
    { protection: "asymmetric", encryptSignature: false, algorithmSuite: "Basic256Rsa15" },
    { protectionOrder: "encrypt-before-sign" },
  ])("with %j", async (options) => {
    const { client, tap, errors, calls } = await setUp({ ...DIRECT, ...options });
    await client.Pay(ORDER);
    const places = tap.sent[0].match(/<e:CipherValue>/g).length;
    for (let place = 0; place < places; place++) {
      for (const damage of DAMAGE) {
        let index = 0;
        tap.onSend = (text) =>
          text.replace(/(?<=<e:CipherValue>)[^<]*/g, (value) => (index++ === place ? damage(value) : value));
        await client.Pay(ORDER).catch(() => undefined);
      }
    }
    const faults = tap.received.slice(1).map((text) => text.replace(/urn:uuid:[\w-]+/, ""));
    expect(places).toBeGreaterThan(2);
    expect([faults.length, new Set(faults).size]).toEqual([places * DAMAGE.length, 1]);
    expect(faults[0]).toContain(GENERIC.reason);
    expect(errors.filter(({ error }) => error.cause)).toEqual([]);
    expect(calls).toHaveLength(1);
  });

  it("and a key that has met one gives no second try", async () => {
    const { client, tap, post, calls } = await setUp(DIRECT);
    tap.onSend = (text) => {
      tap.caught = text;
      return text.replace(/(?<=<\/e:ReferenceList>.*?<e:CipherValue>)[^<]*/s, (value) => flip(value, 40));
    };
    await client.Pay(ORDER).catch(() => undefined);
    expect(await post(tap.caught)).toContain(GENERIC.reason);
    expect(calls).toEqual([]);
  });

  it("also when the message goes on to name an unknown context", async () => {
    const { client, tap, refuses } = await setUp(DIRECT);
    await client.Pay(ORDER);
    const unknown =
      '<ds:KeyInfo xmlns:ds="http://www.w3.org/2000/09/xmldsig#"><o:SecurityTokenReference><o:Reference URI="urn:gone"/></o:SecurityTokenReference></ds:KeyInfo>';
    tap.onSend = (text) =>
      inSecurity(text, `<e:EncryptedData xmlns:e="http://www.w3.org/2001/04/xmlenc#">${unknown}</e:EncryptedData>`);
    await refuses(ALTERED);
  });

  it("and a caller cannot have another's ciphertext read back under its own signature", async () => {
    const options = { ...DIRECT, encryptSignature: false, derivedKeys: false, protectionOrder: "encrypt-before-sign" };
    const { client, tap, refuses } = await setUp(options);
    await client.Pay(ORDER);
    // Even a key that decrypts is refused, unless it is the one that signed.
    const key = /<e:EncryptedKey .*?<\/e:EncryptedKey>/s.exec(tap.sent[0])[0];
    tap.onSend = (text) =>
      inHeader(inSecurity(text, key), /<k:EncryptedHeader.*<\/k:EncryptedHeader>/s.exec(tap.sent[0])[0]);
    await refuses(ALTERED);
  });

  it("nor under its own certificate, where a body need not be encrypted", async () => {
    const own = { ...MODES.asymmetric, protectionLevel: "encrypt-and-sign" };
    const { client, tap, connect, calls, errors } = await setUp(MODES.asymmetric, { own });
    await client.Pay(ORDER).catch(() => undefined);
    expect(calls).toMatchObject([ORDER]);
    const seen = XmlElement.parse(tap.sent[0]).element("Header");
    tap.onSend = (text) => inSecurity(text, seen.element("Security").element("EncryptedKey"));
    const binding = wsHttp({ security: messageSecurity("certificate", MODES.asymmetric), encoder: tap.encoder });
    const headers = [new MessageHeader(seen.element("EncryptedHeader"))];
    await expect(connect(bob, { binding }).Pay({ Sum: 1 }, { headers })).rejects.toMatchObject({
      unverifiedFault: GENERIC,
    });
    expect(errors[0].error.message).toContain("signature is not encrypted");
    expect(calls).toHaveLength(1);
  });

  it.each([
    ["an encrypted user name", "username", "sign"],
    ["an encrypted body", "certificate", "encrypt-and-sign"],
  ])("nor sign in the open for %s", async (_name, client, protectionLevel) => {
    const own = { ...MODES.asymmetric, protectionLevel, encryptSignature: false, encryptHeaders: false };
    await (await setUp(MODES.asymmetric, { client, own })).refuses(/signature is not encrypted/);
  });
});

describe("the operation reads what was verified", () => {
  it.each([MODES.asymmetric, MODES.conversation, { ...DIRECT, encryptSignature: false }])(
    "whichever element is taken out, repeated, emptied or moved, with %j",
    async (options) => {
      const { client, tap, calls, errors } = await setUp(options);
      await client.Pay(ORDER);
      const placesIn = (parent) => parent.elements().flatMap((element) => [{ parent, element }, ...placesIn(element)]);
      const count = placesIn(XmlElement.parse(tap.sent.at(-1))).length;
      const take = ({ parent, element }) => parent.children.splice(parent.children.indexOf(element), 1);
      const changes = [
        take,
        ({ parent, element }) => parent.children.unshift(element),
        ({ element }) => element.children.splice(0) && element.attributes.splice(0),
        (place, root) => root.element().children.push(...take(place)),
      ];
      for (let index = 1; index < count; index++) {
        for (const change of changes) {
          tap.onSend = (text) => {
            const root = XmlElement.parse(text);
            if (text.includes("IBank/Pay")) change(placesIn(root)[index], root);
            return `${root}`;
          };
          await client.Pay(ORDER).catch(() => undefined);
        }
      }
      expect(
        calls.filter(({ Account, Sum, identity }) => Account !== "north" || Sum !== 5 || identity.name !== ALICE),
      ).toEqual([]);
      expect(errors.length).toBeGreaterThan(count * 2);
      expect(errors.filter(({ error }) => !(error instanceof IndigoError)).map(({ error }) => error.stack)).toEqual([]);
    },
    120_000,
  );

  it("and not a header that was slipped in beside it", async () => {
    const { client, tap } = await setUp(MODES.asymmetric);
    tap.onSend = (text) => inHeader(text, '<Account xmlns="urn:bank">south</Account>');
    await expect(client.Pay({ Sum: 5 })).rejects.toThrow("The header {urn:bank}Account is not signed");
    expect(await client.Pay(ORDER)).toEqual(ORDER);
  });

  it("and not the part of a value ahead of a comment", async () => {
    const { client, tap } = await setUp(MODES.asymmetric);
    tap.onSend = (text) => text.replace(">north<", ">no<!-- -->rth<").replace(">55<", ">5<?x?><![CDATA[5]]><");
    expect(await client.Pay({ Account: "north", Sum: 55 })).toEqual({ Account: "north", Sum: 55 });
  });

  it.each([
    ["keep", (call) => expect(call).resolves.toEqual({ Account: "south", Sum: 5 })],
    ["drop", (call) => expect(call).resolves.toEqual({ Sum: 5 })],
    ["refuse", (call) => expect(call).rejects.toBeInstanceOf(SecurityError)],
  ])("unless unsignedHeaders is %s", async (unsignedHeaders, check) => {
    const { client, tap } = await setUp({ ...MODES.asymmetric, unsignedHeaders });
    tap.onSend = (text) => inHeader(text, '<Account xmlns="urn:bank">south</Account>');
    await check(client.Pay({ Sum: 5 }));
  });

  it.each([
    { protectionOrder: "sign-before-encrypt" },
    { protectionOrder: "encrypt-before-sign" },
    { protectionLevel: "sign" },
  ])("and not a body that repeats an id, with %j", async (options) => {
    const part = `<part xmlns:u="${WSU}" u:Id="same"/>`;
    const repeatId = (message) => {
      message.body = MessageBody.xml(`<whole>${part}${part}</whole>`);
    };
    const { connect, calls, errors } = await setUp({ ...DIRECT, ...options });
    const client = connect({}, { behaviors: [{ inspectOutgoing: repeatId }] });
    await expect(client.Pay(ORDER)).rejects.toMatchObject({ unverifiedFault: GENERIC });
    expect(errors[0].error.message).toContain('it has the id "same" twice');
    expect(calls).toEqual([]);
  });

  it("though the application's data has Id attributes that repeat", async () => {
    const seen = [];
    const behaviors = [{ inspectIncoming: (message) => void seen.push(message) }];
    const { client } = await setUp(MODES.conversation, { behaviors });
    const rows = new MessageHeader(XmlElement.parse('<Rows xmlns="urn:x"><Row Id="1"/><Row Id="1"/></Rows>'));
    await client.Who(undefined, { headers: [rows, new MessageHeader(new XmlName("Tag", "urn:x", "u"), "u is taken")] });
    expect([...seen[0].headers].map(({ localName }) => localName)).toEqual(["Rows", "Tag"]);
    expect(seen[0].properties.get(securityContext).id).toBe(client.$session.id);
  });
});

describe.each(Object.entries(MODES))("a client with the %s binding refuses", (_mode, options) => {
  const unsigned = (text) => text.replace(/<o:Security .*<\/o:Security>/s, "");

  it.each([
    ["an unsigned success", unsigned, /no Security header/],
    ["an altered reply", (text) => text.replace(BODY, forged), ALTERED],
    ["a reply with no signature", (text) => text.replace(SIGNATURE, ""), /not signed/],
    ["the reply to an earlier call", (_text, tap) => tap.received.at(-2), /seen before|another request|unknown key/],
    ["its own request", (_text, tap) => tap.sent.at(-1), /made by a client/],
  ])("%s", async (_name, change, cause) => {
    const { client, tap } = await setUp(options);
    await client.Pay(ORDER);
    tap.onReceive = (text) => change(text, tap);
    await expect(client.Pay(ORDER)).rejects.toMatchObject({
      name: "SecurityError",
      message: expect.stringMatching(cause),
    });
  });

  it("an unsigned fault, which it shows as unverified", async () => {
    const { client, tap } = await setUp(options);
    await client.Who();
    tap.onReceive = unsigned;
    const error = await client.Fail().catch((thrown) => thrown);
    expect(error).toMatchObject({ name: "SecurityError", unverifiedFault: { reason: "No funds" } });
    expect(error.message).toMatch(/unverified: "No funds"/);
  });
});

describe("a client refuses", () => {
  it("a reply that another holder of a good certificate has signed", async () => {
    const options = { ...MODES.asymmetric, serviceCertificateReference: "embedded" };
    const { connect } = await bank(basicHttp({ security: messageSecurity("certificate", options) }), {
      credentials: bob,
    });
    await expect(connect().Who()).rejects.toThrow(/signed by "CN=bob.*not by serviceCert/);
    await expect(connect({ serviceCert: undefined }).Who()).rejects.toThrow("is not for 127.0.0.1");
  });

  it("an unsigned body whose action, itself unsigned, is that of an operation with a lower level", async () => {
    const own = { ...MODES.asymmetric, protectionLevels: { Touch: "none" } };
    const { client, tap } = await setUp({ ...MODES.asymmetric, protectionLevel: "none" }, { own, preset: basicHttp });
    tap.onReceive = () => {
      throw new Error("Caught on its way.");
    };
    await client.Touch().catch(() => undefined);
    const action = '<Action xmlns="http://schemas.microsoft.com/ws/2005/05/addressing/none">TouchResponse</Action>';
    const body = '<s:Body><WhoResponse xmlns="urn:bank"><WhoResult>forged</WhoResult></WhoResponse></s:Body>';
    tap.onReceive = () => inHeader(tap.received[0], action).replace(BODY, body);
    await expect(client.Who()).rejects.toThrow("does not cover its <Body>");
  });

  it("a reply that does not confirm its signatures", async () => {
    const { client } = await setUp({ ...DIRECT, signatureConfirmation: false }, { own: DIRECT });
    await expect(client.Who()).rejects.toThrow("does not confirm");
  });

  it("no reply at all to an operation that has no result", async () => {
    const { connect } = await bank(wsHttp({ security: messageSecurity("none", DIRECT) }));
    const asOneWay = (message) => {
      message.headers.action = "urn:bank/IBank/Note";
      message.body = MessageBody.xml('<Note xmlns="urn:bank"><text/></Note>');
    };
    const behaviors = [{ inspectOutgoing: asOneWay }];
    await expect(connect({}, { behaviors }).Touch()).rejects.toThrow("answered with no message");
  });
});
