// A TCP relay in front of a server, which can play that server's failures.
import { once } from "node:events";
import { connect, createServer } from "node:net";

export async function switchboard(address) {
  const target = new URL(address);
  const live = new Set();
  const all = new Set();
  let refusing = false;
  const server = createServer({ noDelay: true }, (near) => {
    if (refusing) return near.destroy();
    const pair = [near, connect({ port: Number(target.port), host: target.hostname, noDelay: true })];
    live.add(pair);
    for (const [index, socket] of pair.entries()) {
      all.add(socket.on("error", () => undefined));
      socket.pipe(pair[1 - index]);
      socket.on("close", () => all.delete(socket) && live.delete(pair) && pair[1 - index].destroy());
    }
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  const cut = () => all.forEach((socket) => void socket.destroy());
  return {
    url: Object.assign(new URL(address), { port: server.address().port }).href,
    /** Cuts every connection. New ones work. */
    cut,
    /** Cuts every connection, and takes no new one. */
    refuse() {
      refusing = true;
      cut();
    },
    resume() {
      refusing = false;
    },
    /** The connections that exist carry nothing more, and neither side hears of their end. New ones work. */
    silence() {
      for (const socket of [...live].flat()) socket.unpipe().resume().allowHalfOpen = true;
      live.clear();
    },
    close() {
      server.close();
      cut();
    },
  };
}
