// Every built-in stack passes the published suite with the options that it has by default.
import { randomUUID } from "node:crypto";
import { tmpdir } from "node:os";
import { transportSuite } from "@indigojs/conformance";
import { clientCredentials, hostCredentials, PASSWORD } from "@indigojs/testing/security";
import { describe, it } from "vitest";
import * as indigo from "./index.ts";

const {
  messageCredential,
  messageSecurity,
  netHttp,
  netTcp,
  netUds,
  reliableSession,
  tls,
  windows,
  ws2007Http,
  wsDualHttp,
  wsHttp,
} = indigo;
const credentials = { client: clientCredentials, service: { ...hostCredentials, passwordOf: () => PASSWORD } };
const withoutSession = { secureConversation: false, negotiate: false };

describe.concurrent.each([
  ["wsHttp", wsHttp({ security: "none" })],
  ["wsHttp with a reliable session", wsHttp({ security: "none", reliable: reliableSession() })],
  ["ws2007Http with a reliable session", ws2007Http({ security: "none", reliable: reliableSession() })],
  ["wsDualHttp", wsDualHttp({ security: "none" })],
  ["netHttp", netHttp()],
  ["netHttp with a reliable session", netHttp({ reliable: reliableSession() })],
  ["netTcp with a reliable session", netTcp({ security: "none", reliable: reliableSession() })],
  ["netTcp with transactions", netTcp({ security: "none", transactions: indigo.transactionFlow() })],
  ["netTcp, streamed", netTcp({ security: "none", streamed: true })],
  ["netUds", netUds({ security: indigo.posixIdentity() })],
  ["netUds, streamed", netUds({ security: tls(), streamed: true })],
  ["netPipe", indigo.netPipe({ security: windows() })],
  ["netPipe, streamed", indigo.netPipe({ security: "none", streamed: true })],
  ["netTcp with TLS", netTcp({ security: tls({ client: "certificate" }) })],
  ["netTcp with Windows security", netTcp({ security: windows() })],
  ["netTcp with a message credential", netTcp({ security: [messageCredential("username"), tls()] })],
  ["netTcp with message security", netTcp({ security: messageSecurity("username") })],
  ["wsHttp with TLS and Basic", wsHttp({ security: tls({ client: "basic" }) })],
  ["wsHttp with Windows authentication", wsHttp({ security: windows() })],
  ["wsHttp with a message credential", wsHttp({ security: [messageCredential("username"), tls()] })],
  ["wsHttp with message security", wsHttp({ security: messageSecurity("windows") })],
  ["wsHttp with message security and no session", wsHttp({ security: messageSecurity("certificate", withoutSession) })],
  ["wsHttp with both sessions", wsHttp({ security: messageSecurity("username"), reliable: reliableSession() })],
])("%s", (_, binding) => {
  const [scheme] = binding.transport.schemes;
  for (const [index, { name }] of transportSuite({ binding, address: "" }).entries()) {
    const local = { "net.uds": `${tmpdir()}/${randomUUID()}.sock`, "net.pipe": `localhost/${randomUUID()}` };
    const address = `${scheme}://${local[scheme] ?? "127.0.0.1:0/conformance"}`;
    const { run } = transportSuite({ binding, address, credentials })[index];
    it.skipIf(binding.transport.unavailable)(name, { timeout: 180_000 }, run);
  }
});
