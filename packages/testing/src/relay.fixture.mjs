import { once } from "node:events";
import { connect, createServer } from "node:net";

/** A relay on loopback to the port of an address. It can stop reading in either direction, and cut its connections. */
export async function relayTo(target) {
  const pairs = new Set();
  const silent = new WeakSet();
  const paused = { up: false, down: false };
  const flow = (pair, direction) => {
    const [from, to] = direction === "up" ? pair : pair.toReversed();
    if (paused[direction] || to.writableNeedDrain) from.pause();
    else from.resume();
  };
  const server = createServer({ noDelay: true, allowHalfOpen: true }, (near) => {
    const far = connect({ host: "127.0.0.1", port: Number(new URL(target).port), noDelay: true, allowHalfOpen: true });
    const pair = [near, far];
    pairs.add(pair);
    for (const [direction, from, to] of [
      ["up", near, far],
      ["down", far, near],
    ]) {
      from.on("data", (chunk) => silent.has(pair) || to.write(chunk) || flow(pair, direction));
      to.on("drain", () => flow(pair, direction));
      from.on("end", () => silent.has(pair) || to.end()).on("error", () => to.destroy());
      from.on("close", () => to.destroyed && pairs.delete(pair));
      flow(pair, direction);
    }
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  const cut = () => {
    for (const socket of [...pairs].flat())
      if (socket.connecting) socket.destroy();
      else socket.resetAndDestroy();
    pairs.clear();
  };
  return {
    address: Object.assign(new URL(target), { port: server.address().port }).href,
    cut,
    /** Passes on nothing more of the connections that it has, as a firewall that has forgotten them. */
    silence() {
      for (const pair of pairs) silent.add(pair);
    },
    pause(direction, on) {
      paused[direction] = on;
      for (const pair of pairs) flow(pair, direction);
    },
    close() {
      cut();
      server.close();
    },
  };
}
