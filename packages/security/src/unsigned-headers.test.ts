// WCF signs only the headers that a contract declares.
import { hosted } from "@indigojs/testing/hosting";
import { clientCredentials, hostCredentials, wiretap } from "@indigojs/testing/security";
import {
  createClient,
  implement,
  memoryStore,
  messageSecurity,
  operation,
  Router,
  reliableSession,
  serviceContract,
  soapHeader,
  t,
  wsHttp,
} from "indigojs";
import { expect, it, onTestFinished } from "vitest";
import { inHeader } from "./tampering.fixture.ts";

const Tenant = soapHeader({ name: "Tenant", namespace: "urn:h", type: t.string });
const Shop = serviceContract({
  name: "IShop",
  operations: { Ask: operation({ input: { how: t.string }, output: t.string }) },
});
const security = messageSecurity("username", { negotiate: false });
const READERS = {
  listed: ({ headers }) =>
    [...headers]
      .map(({ localName }) => localName)
      .filter((name) => name === "Tenant")
      .join(),
  apart: ({ headers }) => headers.unsigned.find("Tenant", "urn:h")?.element.text ?? "none",
  typed: (message) => Tenant.from(message, { unsigned: true }) ?? "none",
  signed: (message) => Tenant.from(message) ?? "none",
};
const shop = implement(Shop, { Ask: ({ how }, { message }) => READERS[how](message) });

function adding(attributes = "") {
  const tap = wiretap();
  tap.onSend = (text) =>
    text.includes("/Ask<") ? inHeader(text, `<Tenant xmlns="urn:h"${attributes}>acme</Tenant>`) : text;
  return tap.encoder;
}

it.each([
  ["a conversation", () => ({})],
  ["a reliable session", () => ({ reliable: reliableSession() })],
  ["a stored dialog", () => ({ reliable: reliableSession({ store: memoryStore() }) })],
])("an unsigned header reaches the operation apart from the signed ones, through %s", async (_name, more) => {
  const { connect, errors } = await hosted(shop, wsHttp({ security, ...more() }), { credentials: hostCredentials });
  const client = connect({
    binding: wsHttp({ security, ...more(), encoder: adding() }),
    credentials: clientCredentials,
  });
  const ask = (how, options) => client.Ask({ how }, options);
  expect([await ask("listed"), await ask("apart"), await ask("typed")]).toEqual(["", "acme", "acme"]);
  const headers = [Tenant.of("north")];
  expect([await ask("typed", { headers }), await ask("signed", { headers })]).toEqual(["north", "north"]);
  await expect(ask("signed")).rejects.toThrow();
  expect(errors[0].error.message).toContain("The header {urn:h}Tenant is not signed");
});

it("one that must be understood is a fault while nothing has understood it", async () => {
  const { connect } = await hosted(shop, wsHttp({ security }), { credentials: hostCredentials });
  const binding = wsHttp({ security, encoder: adding(' s:mustUnderstand="1"') });
  await expect(connect({ binding, credentials: clientCredentials }).Ask({ how: "apart" })).rejects.toThrow(
    /Tenant is marked/,
  );
});

it.each([
  ["", (call) => expect(call).resolves.toBe("none")],
  [' s:mustUnderstand="1"', (call) => expect(call).rejects.toThrow("must be understood and is not signed")],
])("a router does not send one on, where it would pass for a checked one (%#)", async (attributes, check) => {
  const plain = wsHttp({ security: "none" });
  const { endpoint } = await hosted(shop, plain);
  const router = new Router({
    routes: [{ to: { address: endpoint.address, binding: plain } }],
    onError() {},
  });
  const single = messageSecurity("username", { negotiate: false, secureConversation: false });
  const front = router.addEndpoint({
    address: "http://127.0.0.1:0/front",
    binding: wsHttp({ security: single }),
    credentials: hostCredentials,
  });
  onTestFinished(() => router.abort());
  await router.open();
  const binding = wsHttp({ security: single, encoder: adding(attributes) });
  const client = createClient(Shop, { address: front.address, binding, credentials: clientCredentials });
  onTestFinished(() => client.$abort());
  await check(client.Ask({ how: "signed" }));
});
