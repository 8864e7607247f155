import { randomBytes } from "node:crypto";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { hosted } from "@indigojs/testing/hosting";
import { assertion, forService } from "@indigojs/testing/saml";
import {
  authorize,
  basicHttp,
  implement,
  messageCredential,
  netTcp,
  operation,
  reliableSession,
  serviceContract,
  t,
  tls,
  ws2007Http,
  wsHttp,
} from "indigojs";
import { afterAll, beforeAll, expect, it } from "vitest";
import { ALICE, actionsIn, bank, bob, folder, hostCredentials, wiretap } from "./message-security.fixture.ts";
import { buildDotnet, DOTNET, describeWith, start } from "./peers.fixture.ts";

const PRESETS = { basicHttp, wsHttp, ws2007Http, netTcp };
const WHO = { username: "username alice", certificate: `certificate ${ALICE}` };

function bindingFor(name, client, features, more) {
  const has = (feature) => features.includes(feature);
  const options = {
    ...(has("direct") && { secureConversation: false }),
    ...(has("sha256") && { algorithmSuite: "Basic256Sha256" }),
  };
  const reliable = has("reliable") ? { reliable: reliableSession() } : {};
  return PRESETS[name]({ security: [messageCredential(client, options), tls()], ...reliable, ...more });
}

describeWith(DOTNET, "Microsoft's client with TransportWithMessageCredential", () => {
  let peer = null;
  beforeAll(async () => {
    peer = start(["env", `SSL_CERT_FILE=${join(folder, "ca.crt")}`, ...(await buildDotnet("secure-messages")), folder]);
  });
  afterAll(() => peer?.stop());

  const stacks = Object.keys(PRESETS).flatMap((name) =>
    (name === "basicHttp" ? ["direct"] : ["conversation", "direct", "reliable"]).map((features) => [name, features]),
  );
  const cases = [...stacks, ["wsHttp", "sha256"]].flatMap((stack) =>
    Object.keys(WHO).map((client) => [...stack, client]),
  );

  it.each(cases)("calls %s (%s) with a %s", async (name, features, client) => {
    const { endpoint, errors, calls, host } = await bank(bindingFor(name, client, features));
    expect(await peer.ask(name, client, features, endpoint.address)).toBe(`${WHO[client]}; overdrawn`);
    await host.close();
    expect(calls).toHaveLength(6);
    expect(errors.map(({ error }) => error.message)).toEqual([]);
  });

  it.each(["wsHttp", "ws2007Http"])("renews and cancels its context over %s", async (name) => {
    const tap = wiretap();
    const { endpoint, calls } = await bank(bindingFor(name, "certificate", "", { encoder: tap.encoder }));
    expect(await peer.ask(name, "certificate", "renew", endpoint.address)).toBe(`${WHO.certificate}; overdrawn`);
    const verbs = actionsIn(tap.received).flatMap((action) => /RST\/(.*)/.exec(action)?.[1] ?? []);
    expect([...new Set(verbs)]).toEqual(["SCT", "SCT/Renew", "SCT/Cancel"]);
    expect(new Set(calls.map(({ session }) => session)).size).toBe(1);
  });

  it("renews its context over net.tcp", async () => {
    const { endpoint, errors } = await bank(bindingFor("netTcp", "username", ""));
    expect(await peer.ask("netTcp", "username", "renew", endpoint.address)).toBe(`${WHO.username}; overdrawn`);
    expect(errors).toEqual([]);
  });

  it.each(["bearer", "symmetric"])("presents an issued token of the key type %s", async (keyType) => {
    const security = [messageCredential("issued-token", { issuedToken: { keyType } }), tls()];
    const { endpoint } = await bank(ws2007Http({ security }), { credentials: { tokenIssuers: bob.cert } });
    const key = randomBytes(32);
    const token = assertion({ audience: endpoint.address, keyInfo: keyType === "symmetric" && forService(key) });
    writeFileSync(join(folder, "token.xml"), `${token}`);
    writeFileSync(join(folder, "token.key"), key);
    expect(await peer.ask("custom", keyType, "conversation", endpoint.address)).toBe("issued-token carol; overdrawn");
  });

  it("takes callbacks in a conversation", async () => {
    const say = operation({ input: { text: t.string }, output: t.string });
    const Chat = serviceContract({
      name: "IChat",
      operations: { Say: say },
      callback: serviceContract({ name: "IEchoes", operations: { Echoed: say } }),
    });
    const chat = implement(Chat, { Say: (input, { callback }) => callback.Echoed(input) });
    const { endpoint } = await hosted(chat, bindingFor("netTcp", "username", ""), { credentials: hostCredentials });
    expect(await peer.ask("netTcp", "username", "callbacks", endpoint.address)).toBe("hello!");
  });

  it.each(["basicHttp", "wsHttp", "netTcp"])("is told of a wrong password over %s", async (name) => {
    const { endpoint, calls } = await bank(bindingFor(name, "username", ""));
    expect(await peer.ask(name, "username", "wrong", endpoint.address)).toMatch(
      /^(?:MessageSecurity|SecurityNegotiation)Exception: The credentials were refused/,
    );
    expect(calls).toEqual([]);
  });

  it("knows a denial of access for what it is", async () => {
    const { endpoint } = await bank(bindingFor("wsHttp", "username", ""), { behaviors: [authorize({ name: "bob" })] });
    expect(await peer.ask("wsHttp", "username", "conversation", endpoint.address)).toBe(
      "SecurityAccessDeniedException: Access is denied.",
    );
  });
});
