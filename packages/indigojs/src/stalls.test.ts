// Connections that say nothing, or stop halfway, are capped and dropped, and real clients go on.
import { once } from "node:events";
import { connect } from "node:net";
import { bank } from "@indigojs/testing/security";
import { describe, expect, it, onTestFinished } from "vitest";
import {
  binaryEncoder,
  customBinding,
  httpTransport,
  tcpTransport,
  tls,
  webSocketTransport,
  windows,
} from "./index.ts";

const LIMITS = { maxConnections: 12, preambleTimeoutMs: 2000 };
const POST = "POST /test HTTP/1.1\r\nHost: a\r\n";
const BODY = `${POST}Content-Type: application/soap+msbin1\r\nContent-Length: 99\r\n\r\nV`;
const VIA = "net.tcp://127.0.0.1/test";
const PREAMBLE = `\0\x01\0\x01\x02\x02${String.fromCharCode(VIA.length)}${VIA}\x03\x08`;
const upgrade = (name) => `${PREAMBLE}\x09${String.fromCharCode(name.length)}${name}\x16\x03`;

describe.each([
  ["HTTP", httpTransport({ ...LIMITS, receiveTimeoutMs: 2000 }), [POST, BODY]],
  ["https", httpTransport({ ...LIMITS, security: tls() }), ["\x16\x03\x01"]],
  ["WebSocket", webSocketTransport(LIMITS), ["GET /test HTTP/1.1\r\nUpgrade: websocket\r\n"]],
  ["net.tcp", tcpTransport(LIMITS), ["\0\x01", PREAMBLE]],
  ["net.tcp with TLS", tcpTransport({ ...LIMITS, security: tls() }), [upgrade("application/ssl-tls")]],
  [
    "net.tcp with Windows",
    tcpTransport({ ...LIMITS, security: windows() }),
    [upgrade("application/negotiate").slice(0, -1)],
  ],
])("%s", (_, transport, openings) => {
  it("drops those past the cap at once and the others at their deadline, and serves its clients", async () => {
    const service = await bank(customBinding(binaryEncoder(), transport));
    const early = service.connect();
    // An HTTP client keeps to its first connection from the third call on.
    for (let n = 0; n < 3; n++) expect(await early.Echo({ text: "before" })).toBe("before");

    const stalled = [];
    for (let n = 0; n < 30; n++) {
      const socket = connect(Number(new URL(service.endpoint.address).port), "127.0.0.1").on("error", () => undefined);
      onTestFinished(() => socket.destroy());
      await once(socket.resume(), "connect");
      socket.write(["", ...openings][n % (openings.length + 1)], "latin1");
      stalled.push(socket);
    }
    const open = () => stalled.filter((socket) => !socket.destroyed).length;
    await expect.poll(open, { interval: 5 }).toBeLessThan(LIMITS.maxConnections);
    expect(open()).toBeGreaterThan(0);
    expect(await early.Echo({ text: "during" })).toBe("during");

    await expect.poll(open).toBe(0);
    expect(await service.connect().Echo({ text: "after" })).toBe("after");
  });
});
