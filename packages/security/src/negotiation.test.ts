// The modes that WCF's message security has by default. No peer here has them, so these tests are all their evidence.

import { actionsIn, bank, expired, PASSWORD, stranger, wiretap } from "@indigojs/testing/security";
import { importMetadata, messageSecurity, netTcp, serviceMetadata, ws2007Http, wsDualHttp, wsHttp } from "indigojs";
import { describe, expect, it } from "vitest";
import { DIRECT, ORDER, setUp } from "./tampering.fixture.ts";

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
    await expect(connect(login).Who()).rejects.toMatchObject({ code: "ACCESS_DENIED" });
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
  ])("%s", async (_name, credentials, cause) => (await setUp({}, { credentials })).refuses(cause));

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
