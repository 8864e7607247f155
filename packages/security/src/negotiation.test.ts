// The modes that WCF's message security has by default.

import { Duplex } from "node:stream";
import { connect, createSecureContext, TLSSocket } from "node:tls";
import { balancer } from "@indigojs/testing/replicas";
import {
  actionsIn,
  Bank,
  bank,
  ca,
  clientCredentials,
  expired,
  PASSWORD,
  service,
  stranger,
  wiretap,
} from "@indigojs/testing/security";
import {
  createClient,
  importMetadata,
  messageSecurity,
  netTcp,
  serviceMetadata,
  ws2007Http,
  wsDualHttp,
  wsHttp,
} from "indigojs";
import { describe, expect, it, onTestFinished, vi } from "vitest";
import { DIRECT, ORDER, setUp } from "./tampering.fixture.ts";
import { tlsNegotiator } from "./trust/tls-negotiator.ts";

// WCF's clients know a failed negotiation by this subcode, in the namespace of WS-Trust.
const FAILED = { subcodes: [{ localName: "FailedAuthentication", namespace: expect.stringContaining("trust") }] };

describe.each(Object.entries({ wsHttp, ws2007Http, wsDualHttp, netTcp }))("SPNEGO with NTLM on %s", (_name, preset) => {
  const binding = preset({ security: messageSecurity("windows") });

  it("names the caller, and closes in good order", async () => {
    const { connect, errors, host } = await bank(binding);
    const client = connect({ domain: "BANK" });
    expect([await client.Who(), await client.Pay(ORDER)]).toEqual(["windows alice", ORDER]);
    await client.$close();
    await host.close();
    expect(errors).toEqual([]);
  });

  it.each([{ password: "hunter2" }, { username: "nobody", password: "" }])("refuses %j", async (login) => {
    const { connect, errors, calls } = await bank(binding);
    await expect(connect(login).Who()).rejects.toMatchObject({ code: "ACCESS_DENIED", unverifiedFault: FAILED });
    expect(errors[0].error.message).toContain("is unknown, or gave a wrong password");
    expect(calls).toEqual([]);
  });
});

it("calls a default wsHttp service with only its WSDL and a password, in secret, and cancels the context", async () => {
  const tap = wiretap();
  const binding = wsHttp({ security: messageSecurity("windows"), encoder: tap.encoder });
  const { endpoint } = await bank(binding, { behaviors: [serviceMetadata()] });
  const credentials = { domain: "BANK", username: "alice", password: PASSWORD };
  const client = (await importMetadata(endpoint.address, { credentials })).createClient();
  expect(await client.Echo({ text: "tell-tale" })).toBe("tell-tale");
  await client.$close();
  const verbs = actionsIn(tap.received).map((action) => action.replace(/.*\/(?:trust|IBank)\//, ""));
  expect(verbs).toEqual(["RST/Issue", "RSTR/Issue", "RST/SCT", "Echo", "RST/SCT/Cancel"]);
  expect([...tap.received, ...tap.sent].join()).not.toContain("tell-tale");
});

describe("a service that negotiates by TLS refuses", () => {
  it.each([
    ["an expired certificate", expired, /CERT_HAS_EXPIRED/],
    ["a certificate from another issuer of the same name", stranger, /is not trusted/],
  ])("%s", async (_name, credentials, cause) => (await setUp({}, { credentials })).refuses(cause, FAILED));

  it("a client that shows no certificate", async () => {
    const { connect, errors, calls } = await bank(wsHttp({ security: messageSecurity("certificate") }));
    const client = connect({}, { binding: wsHttp({ security: messageSecurity("none") }) });
    await expect(client.Who()).rejects.toMatchObject({ code: "ACCESS_DENIED" });
    expect(errors[0].error.message).toContain("showed no certificate");
    expect(calls).toEqual([]);
  });

  it("a client that does not negotiate", async () =>
    (await setUp({ secureConversation: false }, { own: DIRECT })).refuses(/holds a key for a certificate/));

  it("a negotiated token in the place of a conversation's, which would skip the password", async () => {
    const { connect, errors, calls } = await bank(wsHttp({ security: messageSecurity("username") }));
    const binding = wsHttp({ security: messageSecurity("none", { secureConversation: false }) });
    await expect(connect({}, { binding }).Who()).rejects.toMatchObject({ code: "ACCESS_DENIED" });
    expect(errors[0].error.message).toContain("one signature under a security context, and has 0");
    expect(calls).toEqual([]);
  });

  it("a conversation that is begun with no user name", async () => {
    const { connect, errors } = await bank(wsHttp({ security: messageSecurity("username") }));
    const binding = wsHttp({ security: messageSecurity("none") });
    await expect(connect({}, { binding }).Who()).rejects.toMatchObject({ code: "ACCESS_DENIED" });
    expect(errors[0].error.message).toContain("one UsernameToken, and has 0");
  });
});

it("negotiates by plain requests below composite duplex", async () => {
  const binding = wsDualHttp({ security: messageSecurity("username") });
  const { endpoint, errors } = await bank(binding);
  const { address, captured } = await balancer([endpoint.address]);
  const client = createClient(Bank, {
    address: endpoint.address,
    via: address,
    binding,
    credentials: clientCredentials,
  });
  expect(await client.Who()).toBe("username alice");
  await client.$close();
  const replyTo = captured.map(({ body }) =>
    /<a:ReplyTo[^>]*><a:Address>([^<]*)/.exec(`${body}`)?.[1].endsWith("/anonymous"),
  );
  expect(replyTo.slice(0, 3)).toEqual([true, true, false]);
  expect(errors).toEqual([]);
});

describe("TLS 1.0 in a negotiation", () => {
  const old = { ciphers: "DEFAULT:@SECLEVEL=0", minVersion: "TLSv1", maxVersion: "TLSv1" };
  const target = { url: new URL("http://localhost/"), identity: undefined };

  /** Runs Indigo's side against a peer that has TLS 1.0 alone. */
  async function shake(exchange, open, first) {
    const flights = [];
    const wire = new Duplex({ read() {}, write: (chunk, _encoding, done) => void flights.push(chunk) ?? done() });
    const peer = open(wire).on("error", () => undefined);
    onTestFinished(() => void peer.destroy() ?? exchange.dispose());
    for (
      let step = first ? await exchange.step() : {};
      !step.done;
      step = await exchange.step(Buffer.concat(flights.splice(0)))
    ) {
      if (step.token) wire.push(step.token);
      await vi.waitUntil(() => flights.length > 0);
    }
    return exchange;
  }
  const asService = (oldest) =>
    shake(tlsNegotiator(oldest).service(service, {})(), (socket) =>
      connect({ socket, ca, servername: "localhost", ...old }),
    );
  const asClient = (oldest) =>
    shake(
      tlsNegotiator(oldest).client({ ca }, {})(target),
      (socket) => new TLSSocket(socket, { isServer: true, secureContext: createSecureContext({ ...service, ...old }) }),
      true,
    );

  it.each([asService, asClient])("is refused with the option's name, and taken on request (%#)", async (run) => {
    await expect(run("TLSv1.2")).rejects.toThrow('pass minTlsVersion: "TLSv1"');
    await expect(run("TLSv1")).resolves.toBeDefined();
  });

  it("wraps the key in one record, which is all that WCF reads", async () => {
    const wrapped = Buffer.from(await (await asService("TLSv1")).wrap(Buffer.alloc(32)));
    expect([wrapped.readUInt16BE(1), wrapped.readUInt16BE(3) + 5]).toEqual([0x0301, wrapped.length]);
  });
});
