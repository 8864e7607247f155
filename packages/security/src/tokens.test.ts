import { randomBytes } from "node:crypto";
import { hosted } from "@indigojs/testing/hosting";
import { assertion, forService, SUITE, time } from "@indigojs/testing/saml";
import { alice, bank, bob, clientCredentials, hostCredentials, stranger, wiretap } from "@indigojs/testing/security";
import {
  authorize,
  implement,
  Message,
  messageCredential,
  messageSecurity,
  operation,
  serviceContract,
  tls,
  tokenService,
  ws2007Http,
  wsHttp,
  XmlElement,
} from "indigojs";
import { describe, expect, it } from "vitest";
import { pSha1 } from "./crypto/keys.ts";
import { DIRECT, inSecurity } from "./tampering.fixture.ts";
import { encryptedData } from "./xml/encryption.ts";

const Sts = serviceContract({
  name: "ISts",
  operations: { Issue: operation({ input: Message, output: Message, action: "*", replyAction: "*" }) },
});

const OVER_TLS = [messageCredential("username", { secureConversation: false }), tls()];

/** A token service, and the provider that asks it. */
async function sts(trust, binding = ws2007Http({ security: OVER_TLS })) {
  const requests = [];
  const Issue = (message, { identity }) => {
    const [request] = message.body.elements();
    const ns = request.namespace;
    requests.push(message.headers.action);
    const [theirs, own] = [request.element("Entropy")?.text, randomBytes(32)];
    const keyInfo = theirs
      ? forService(pSha1(Buffer.from(theirs, "base64"), own, 32))
      : request.element("UseKey")?.element().element();
    const token = assertion({
      audience: request.element("AppliesTo").text,
      keyInfo,
      old: trust !== "1.3",
      name: identity.name,
    });
    const proof = `<RequestedProofToken><ComputedKey>${ns}/CK/PSHA1</ComputedKey></RequestedProofToken><Entropy><BinarySecret>${own.toString("base64")}</BinarySecret></Entropy>`;
    const expires = `<Expires xmlns="http://docs.oasis-open.org/wss/2004/01/oasis-200401-wss-wssecurity-utility-1.0.xsd">${time(60)}</Expires>`;
    const response = `<RequestSecurityTokenResponse xmlns="${ns}"><Lifetime>${expires}</Lifetime><RequestedSecurityToken>${token}</RequestedSecurityToken>${theirs ? proof : ""}</RequestSecurityTokenResponse>`;
    const body =
      trust === "1.3"
        ? `<RequestSecurityTokenResponseCollection xmlns="${ns}">${response}</RequestSecurityTokenResponseCollection>`
        : response;
    return new Message({ action: `${ns}/RSTR/Issue`, body });
  };
  const { endpoint } = await hosted(implement(Sts, { Issue }), binding, { credentials: hostCredentials });
  const provider = (own) =>
    tokenService({ address: endpoint.address, binding, trust, credentials: { ...clientCredentials, ...own } });
  return { requests, provider };
}

const federated = (security) =>
  bank(wsHttp({ security }), { credentials: { tokenIssuers: bob.cert }, behaviors: [authorize({ role: "manager" })] });

describe.each(["2005/02", "1.3"])("a token from a service of WS-Trust %s", (trust) => {
  it.each(["symmetric", "public", "bearer"])("is presented with a %s key, and is asked for once", async (keyType) => {
    const { requests, provider } = await sts(trust);
    const issuedToken = provider();
    const options = { trust, issuedToken: { keyType, audience: "urn:bank" } };
    for (const security of [
      [messageCredential("issued-token", options), tls()],
      messageSecurity("issued-token", options),
    ])
      expect(await (await federated(security)).connect({ issuedToken }).Who()).toBe("issued-token alice");
    expect(requests).toEqual([
      expect.stringMatching(trust === "1.3" ? /200512\/RST\/Issue$/ : /2005\/02\/trust\/RST\/Issue$/),
    ]);
  });
});

it("tells of a token service that refuses the client", async () => {
  const { connect } = await federated([messageCredential("issued-token"), tls()]);
  const issuedToken = (await sts("1.3")).provider({ password: "wrong" });
  await expect(connect({ issuedToken }).Who()).rejects.toMatchObject({ code: "ACCESS_DENIED" });
});

const BEARER = { issuedToken: { keyType: "bearer" } };

it.each([
  { security: [messageCredential("issued-token", BEARER), tls()] },
  { security: messageSecurity("issued-token", BEARER) },
])("takes a token that is encrypted for the service (%#)", async ({ security }) => {
  const { connect, endpoint } = await federated(security);
  const key = randomBytes(32);
  const token = encryptedData(assertion({ audience: endpoint.address }), "Element", undefined, {
    suite: SUITE,
    key,
    keyInfo: forService(key),
  });
  expect(await connect({ issuedToken: { token } }).Who()).toBe("issued-token carol");
});

const PLAIN_KEYS = { ...DIRECT, derivedKeys: false };

it.each([{}, DIRECT, PLAIN_KEYS])(
  "refuses a bearer token that is copied, still encrypted, from another's message (%j)",
  async (more) => {
    const security = messageSecurity("issued-token", { ...BEARER, ...more, secureConversation: false });
    const { connect, endpoint, calls } = await federated(security);
    const tap = wiretap();
    const binding = wsHttp({ security, encoder: tap.encoder });
    const owner = connect({ issuedToken: { token: assertion({ audience: endpoint.address }) } }, { binding });
    expect(await owner.Who()).toBe("issued-token carol");
    const seen = XmlElement.parse(tap.sent.at(-1)).element("Header").element("Security");
    const keys = seen.elements().filter(({ localName }) => /^EncryptedKey$|Token$/.test(localName));
    const token = seen.element("EncryptedData");
    // With its key inside, it looks like a token that its issuer has encrypted.
    if (more === PLAIN_KEYS) token.element("KeyInfo").children.splice(0, 1, ...keys);
    else tap.onSend = (text) => inSecurity(text, keys.join(""));
    await expect(connect({ issuedToken: { token } }, { binding }).Who()).rejects.toMatchObject({
      code: "ACCESS_DENIED",
    });
    expect(calls).toHaveLength(1);
  },
);

it.each([wsHttp, ws2007Http])("takes a token from a service whose own binding negotiates (%#)", async (preset) => {
  const trust = preset === wsHttp ? "2005/02" : "1.3";
  const { provider } = await sts(trust, preset({ security: messageSecurity("username") }));
  const { connect } = await federated([messageCredential("issued-token", BEARER), tls()]);
  expect(await connect({ issuedToken: provider() }).Who()).toBe("issued-token alice");
});

const changed = (token, from, to) => XmlElement.parse(`${token}`.replace(from, to));
const secret = randomBytes(32);

it.each([
  ["from an unknown issuer", "bearer", (audience) => assertion({ audience, issuer: stranger }), "tokenIssuers"],
  ["that has expired", "bearer", (audience) => assertion({ audience, minutes: -6 }), "expired"],
  ["for another service", "bearer", () => assertion({ audience: "urn:other" }), "is not for"],
  ["that was altered", "bearer", (audience) => changed(assertion({ audience }), "carol", "admin"), "altered"],
  [
    "that holds the signed one",
    "bearer",
    (audience) => {
      const real = assertion({ audience });
      return changed(
        changed(changed(real, "carol", "admin"), 'ID="_', 'ID="x'),
        "<Subject>",
        `<Advice>${real}</Advice>$&`,
      );
    },
    "altered",
  ],
  [
    "whose key is not proved",
    "bearer",
    (audience) => assertion({ audience, keyInfo: forService(secret) }),
    "does not prove",
  ],
  [
    "with the wrong key",
    "symmetric",
    (audience) => assertion({ audience, keyInfo: forService(randomBytes(32)) }),
    "does not match",
  ],
  ["that has no key to prove", "symmetric", (audience) => assertion({ audience }), "has no key"],
])("refuses a token %s", async (_name, keyType, make, cause) => {
  const { connect, endpoint, errors, calls } = await federated([
    messageCredential("issued-token", { issuedToken: { keyType } }),
    tls(),
  ]);
  const issuedToken = { token: make(endpoint.address), proofKey: keyType === "symmetric" ? secret : undefined };
  await expect(connect({ ...alice, issuedToken }).Who()).rejects.toMatchObject({ code: "ACCESS_DENIED" });
  expect(errors[0].error.message).toContain(cause);
  expect(calls).toEqual([]);
});
