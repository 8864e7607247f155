// Kerberos tickets in messages, against MIT's KDC and library.
import { bank, wiretap } from "@indigojs/testing/security";
import {
  importMetadata,
  messageCredential,
  messageSecurity,
  netTcp,
  serviceMetadata,
  spnego,
  tls,
  ws2007Http,
  wsDualHttp,
  wsHttp,
} from "indigojs";
import { afterAll, beforeAll, expect, it, onTestFinished, vi } from "vitest";
import { gss } from "../../../packages/spnego/src/kerberos/library.ts";
import { KERBEROS, startRealm } from "./kerberos.fixture.ts";
import { describeWith } from "./peers.fixture.ts";

const identity = { spn: "host/localhost" };
const CURRENT_USER = { username: undefined, password: undefined };
const SINGLE = { negotiate: false, secureConversation: false };

describeWith(KERBEROS, "Kerberos in messages", () => {
  let realm = null;

  beforeAll(async () => {
    realm = await startRealm();
    for (const [name, value] of Object.entries(realm.env)) vi.stubEnv(name, value);
  });

  afterAll(async () => {
    await realm?.stop();
    vi.unstubAllEnvs();
  });

  const open = (binding, more) => bank(binding, { credentials: { keytab: realm.keytab }, ...more });

  it.each([
    ["wsHttp, with a ticket in each message", wsHttp, messageSecurity("windows", SINGLE)],
    ["ws2007Http, in a conversation", ws2007Http, messageSecurity("windows", { negotiate: false })],
    ["netTcp", netTcp, messageSecurity("windows", { negotiate: false })],
    ["wsDualHttp", wsDualHttp, messageSecurity("windows", { negotiate: false })],
    ["wsHttp over TLS", wsHttp, [messageCredential("windows", SINGLE), tls()]],
  ])("names the caller of calls side by side on %s", async (_name, preset, security) => {
    const { connect, errors } = await open(preset({ security }));
    const client = connect(CURRENT_USER, { identity: Array.isArray(security) ? { dns: "localhost" } : identity });
    const callers = await Promise.all(Array.from({ length: 8 }, () => client.Who()));
    expect(new Set(callers)).toEqual(new Set(["windows alice@INDIGO.TEST"]));
    await client.$close();
    expect(errors).toEqual([]);
  });

  it("is set up from its WSDL alone", async () => {
    const { endpoint } = await open(wsHttp({ security: messageSecurity("windows", { negotiate: false }) }), {
      behaviors: [serviceMetadata()],
      endpoint: { identity },
    });
    const description = await importMetadata(endpoint.address);
    expect(description.endpoints[0].binding.elements[0].options).toEqual({ client: "windows", negotiate: false });
    const client = description.createClient();
    expect(await client.Who()).toBe("windows alice@INDIGO.TEST");
    await client.$close();
  });

  it("refuses a message that comes again, one that is altered, and a ticket for another service", async () => {
    const security = messageSecurity("windows", { ...SINGLE, protectionLevel: "sign" });
    const { connect, calls, errors } = await open(wsHttp({ security }));
    const tap = wiretap();
    const client = connect(CURRENT_USER, { identity, binding: wsHttp({ security, encoder: tap.encoder }) });
    await client.Echo({ text: "once" });
    for (const change of [() => tap.sent[0], (text) => text.replace(">twice<", ">other<")]) {
      tap.onSend = change;
      await expect(client.Echo({ text: "twice" })).rejects.toMatchObject({ code: "ACCESS_DENIED" });
    }
    const elsewhere = connect(CURRENT_USER, { identity: { spn: "host/elsewhere" } });
    await expect(elsewhere.Who()).rejects.toMatchObject({
      unverifiedFault: { subcodes: [{ localName: "FailedAuthentication" }] },
    });
    expect(calls.map(({ text }) => text)).toEqual(["once"]);
    expect(errors.map(({ error }) => error.message)).toEqual(
      [/replay/, /altered/, /keytab must hold/].map((each) => expect.stringMatching(each)),
    );
  });

  it.each([
    [
      "takes over TLS",
      (options) => [messageCredential("windows", options), tls()],
      (call) => expect(call).resolves.toContain("alice"),
    ],
    [
      "refuses in the open",
      (options) => messageSecurity("windows", options),
      (call) => expect(call).rejects.toThrow("integrity"),
    ],
  ])("%s a proof key that is only signed, as CoreWCF's is", async (_name, securityOf, check) => {
    const library = gss();
    const { call } = library;
    const spy = vi
      .spyOn(library, "call")
      .mockImplementation((name, ...args) => call.call(library, name, ...(name === "wrap" ? args.with(1, 0) : args)));
    onTestFinished(() => spy.mockRestore());
    const { connect } = await open(wsHttp({ security: securityOf({ negotiate: spnego({ allowNtlm: false }) }) }));
    await check(connect(CURRENT_USER, { identity: { dns: "localhost" } }).Who());
  });
});
