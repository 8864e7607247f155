// Proxies on loopback that keep breaking the connections which pass through them.
import { once } from "node:events";
import { Agent, createServer as createHttpServer, request } from "node:http";
import { connect, createServer } from "node:net";
import { buffer } from "node:stream/consumers";

async function serve(server, target, stats) {
  const sockets = new Set();
  server.on("connection", (socket) => sockets.add(socket.on("close", () => sockets.delete(socket))));
  await once(server.listen(0, "127.0.0.1"), "listening");
  const url = new URL(target);
  url.port = `${server.address().port}`;
  return Object.assign(stats, {
    address: url.href,
    async [Symbol.asyncDispose]() {
      for (const socket of sockets) socket.destroy();
      await once(server.close(), "close");
    },
  });
}

/** Joins each connection to the target through a filter for each direction, which may cut both. */
function relay(target, { reset, ...stats }, createFilter) {
  const server = createServer({ noDelay: true }, (client) => {
    const service = connect({ host: "127.0.0.1", port: Number(new URL(target).port), noDelay: true });
    let broken = false;
    const cut = () => {
      broken = true;
      stats.cuts++;
      // WCF's client reconnects at once after a reset, and after a plain close only when it next has something to send.
      if (reset) client.resetAndDestroy();
      else client.end();
      service.end();
    };
    for (const [from, to] of [
      [client, service],
      [service, client],
    ]) {
      const filter = createFilter((bytes) => to.write(bytes), cut, from === client ? "client" : "service");
      from.on("data", (chunk) => broken || filter(chunk));
      from.on("error", () => to.destroy()).on("close", () => to.end());
    }
  });
  return serve(server, target, stats);
}

/** Cuts each connection at a byte that the seed picks, in one direction or the other. */
export function cutAnywhere(target, { meanBytes, seed = 1 }) {
  let state = seed;
  const random = () => {
    state = (Math.imul(state, 1103515245) + 12345) >>> 0;
    return state / 2 ** 32;
  };
  return relay(target, { cuts: 0, reset: false }, (pass, cut) => {
    let left = Math.floor(random() * 2 * meanBytes);
    return (chunk) => {
      pass(chunk.subarray(0, left));
      left -= chunk.length;
      if (left < 0) cut();
    };
  });
}

// The size of the net.tcp record at the start of the bytes (MC-NMF 2.2), or Infinity while that is not known.
function recordSize(bytes) {
  const type = bytes[0];
  if (![2, 4, 6, 8, 9].includes(type)) return { 0: 3, 1: 2, 3: 2 }[type] ?? 1;
  let size = 0;
  for (let at = 1; at < bytes.length; at++) {
    size += (bytes[at] & 127) * 128 ** (at - 1);
    if (bytes[at] < 128) return at + 1 + size;
  }
  return Infinity;
}

/** Drops net.tcp messages together with their connections. `createJudge` gives the choice for one direction of one. */
export function dropEnvelopes(target, createJudge) {
  return relay(target, { cuts: 0, reset: true }, (pass, cut, from) => {
    const drops = createJudge(from);
    let pending = Buffer.alloc(0);
    return (chunk) => {
      pending = Buffer.concat([pending, chunk]);
      for (let size = recordSize(pending); size <= pending.length; size = recordSize(pending)) {
        const start = pending.findIndex((byte, at) => at > 0 && byte < 128) + 1;
        if (pending[0] === 6 && drops(pending.subarray(start, size))) return cut();
        pass(pending.subarray(0, size));
        pending = pending.subarray(size);
      }
    };
  });
}

/** Drops one whole message in every so many, together with its connection. An odd number takes turns with the direction. */
export function dropMessages(target, every) {
  let seen = 0;
  const drops = () => ++seen % every === 0;
  if (target.startsWith("net.tcp")) return dropEnvelopes(target, () => drops);
  const stats = { cuts: 0 };
  const agent = new Agent({ keepAlive: true });
  const forward = async (incoming, response) => {
    const cut = () => {
      stats.cuts++;
      response.destroy();
    };
    const body = await buffer(incoming);
    if (drops()) return cut();
    const [answer] = await once(
      request(target, { method: "POST", headers: incoming.headers, agent }).end(body),
      "response",
    );
    const reply = await buffer(answer);
    if (drops()) return cut();
    response.writeHead(answer.statusCode, answer.headers).end(reply);
  };
  const server = createHttpServer((incoming, response) => forward(incoming, response).catch(() => response.destroy()));
  return serve(
    server.on("close", () => agent.destroy()),
    target,
    stats,
  );
}
