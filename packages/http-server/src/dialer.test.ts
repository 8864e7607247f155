import { constants } from "node:crypto";
import { once } from "node:events";
import { createServer } from "node:https";
import { alice, ca, service } from "@indigojs/testing/tls-certificates";
import { HttpClient } from "@indigojs/transport-http";
import { tls } from "@indigojs/transport-security";
import { expect, it, onTestFinished } from "vitest";

/** Gives a function that asks a server for the version of TLS and for the caller's name, on a new connection each time. */
async function start({ late, ...serverOptions }, options, credentials = { ca, ...alice }) {
  const seen = { requests: 0, connections: 0 };
  const secureOptions = constants.SSL_OP_NO_SESSION_RESUMPTION_ON_RENEGOTIATION;
  const server = createServer({ ...service, ca, secureOptions, ...serverOptions }, ({ socket }, response) => {
    seen.requests++;
    const answer = () => response.end(`${socket.getProtocol()} ${socket.getPeerCertificate().subject?.CN}`);
    // As IIS does. Node has no way to ask after a TLS 1.3 handshake, and neither has IIS with a client of Node's.
    if (!late) answer();
    else if (socket.getProtocol() === "TLSv1.3") sockets.at(-1).resetAndDestroy();
    else socket.renegotiate({ requestCert: true }, answer);
  });
  const sockets = [];
  server.on("connection", (socket) => (seen.connections = sockets.push(socket)));
  await once(server.listen(0, "127.0.0.1"), "listening");
  const client = new HttpClient({ keepAlive: false, ...options }, credentials);
  onTestFinished(() => {
    client.destroy();
    server.close();
  });
  return [async () => `${(await client.get(`https://127.0.0.1:${server.address().port}/`)).body}`, seen];
}

const MUTUAL = { security: tls({ client: "certificate" }) };

it.each([
  ["mutual TLS", MUTUAL],
  ["no security set", {}],
])(
  "with %s, shows its certificate to a server that asks after the request, and sends the request once",
  async (_, options) => {
    const [ask, seen] = await start({ late: true }, options);
    expect([await ask(), await ask(), seen]).toEqual([
      "TLSv1.2 alice",
      "TLSv1.2 alice",
      { requests: 2, connections: 3 },
    ]);
  },
);

it("keeps TLS 1.3 with a server that asks in its handshake, also when the session is resumed", async () => {
  const [ask, seen] = await start({ requestCert: true }, MUTUAL);
  expect([await ask(), await ask(), seen.connections]).toEqual(["TLSv1.3 alice", "TLSv1.3 alice", 2]);
});

it("tries TLS 1.2 once with a server that lacks it", async () => {
  const [ask, seen] = await start({ minVersion: "TLSv1.3" }, MUTUAL);
  expect([await ask(), await ask(), seen.connections]).toEqual(["TLSv1.3 undefined", "TLSv1.3 undefined", 4]);
});

it.each([
  ["has no certificate", {}, { ca }],
  ["has one for its messages alone", { security: tls() }, undefined],
])("keeps TLS 1.3 for a client that %s, and says what a reset may mean", async (_, options, credentials) => {
  const [ask] = await start({}, options, credentials);
  expect(await ask()).toBe("TLSv1.3 undefined");
  const [askLate] = await start({ late: true }, options, credentials);
  await expect(askLate()).rejects.toThrow("IIS does this when it wants a certificate");
});
