import { randomBytes } from "node:crypto";
import { hosted } from "@indigojs/testing/hosting";
import { bank, clientCredentials, hostCredentials } from "@indigojs/testing/security";
import {
  FaultError,
  implement,
  messageCredential,
  messageSecurity,
  netTcp,
  operation,
  SecurityError,
  serviceContract,
  t,
  tls,
  ws2007Http,
  wsHttp,
} from "indigojs";
import { describe, expect, it, vi } from "vitest";
import { CONTEXT_FAULT } from "../names.ts";

// A ticket that is its own key stands in for Kerberos, so that a test decides when one fails.
const nextTicket = vi.hoisted(() => vi.fn());
vi.mock("@indigojs/spnego", async (original) => ({
  ...(await original()),
  ticketMaker: () => nextTicket,
  ticketChecker: () => async (token) => ({ token, key: token, identity: { kind: "windows", name: "alice" } }),
}));
nextTicket.mockImplementation(async () => {
  const token = randomBytes(32);
  return { token, key: token };
});

describe("when a call gets no Kerberos ticket", () => {
  async function callsAfterFailure(preset) {
    const security = [messageCredential("windows", { negotiate: false, secureConversation: false }), tls()];
    const { connect, calls } = await bank(preset({ security }));
    const client = connect({}, { identity: { dns: "localhost" }, onError() {} });
    await client.Echo({ text: "first" });
    nextTicket.mockRejectedValueOnce(new SecurityError("The KDC is out of reach."));
    const outcomes = await Promise.allSettled(["lost", "behind"].map((text) => client.Echo({ text })));
    return {
      outcomes: outcomes.map(({ value, reason }) => value ?? reason.message),
      arrived: calls.map(({ text }) => text),
    };
  }

  it("a session ends, and the call behind it does not arrive", async () => {
    expect(await callsAfterFailure(netTcp)).toEqual({
      outcomes: Array(2).fill(expect.stringContaining("KDC is out of reach")),
      arrived: ["first"],
    });
  });

  it("only that call fails where there is no session", async () => {
    expect(await callsAfterFailure(wsHttp)).toEqual({
      outcomes: [expect.stringContaining("KDC is out of reach"), "behind"],
      arrived: ["first", "behind"],
    });
  });
});

it("RenewNeeded ends a context that cannot be renewed, and the next call gets a new one", async () => {
  const Session = serviceContract({ name: "I", operations: { Id: operation({ output: t.string }) } });
  let refused = null;
  // As WCF does, the service refuses every message that is secured with a key that it has given up.
  const Id = (_input, { sessionId }) => {
    refused ??= sessionId;
    if (sessionId !== refused) return sessionId;
    const subcodes = [
      { localName: "RenewNeeded", namespace: "http://docs.oasis-open.org/ws-sx/ws-secureconversation/200512" },
    ];
    throw new FaultError("The key must be renewed.", { action: CONTEXT_FAULT, subcodes });
  };
  const binding = ws2007Http({ security: messageSecurity("username", { negotiate: false, renewContext: false }) });
  const { connect } = await hosted(implement(Session, { Id }), binding, { credentials: hostCredentials });
  const client = connect({ credentials: clientCredentials });
  await client.$open();
  const { ended } = client.$session;
  await expect(client.Id()).rejects.toMatchObject({ name: "SecurityError", code: "CONNECTION_LOST" });
  await ended;
  expect(await client.Id()).not.toBe(refused);
});
