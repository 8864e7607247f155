// What the socket and the HTTP server cost by themselves. The bytes are echoed, and nothing is encoded or read.
import { once } from "node:events";
import { createServer as createHttpServer } from "node:http";
import { type AddressInfo, connect, createServer, type Server } from "node:net";
import { Pool } from "undici";
import type { Calls, Contender } from "./workload.ts";

async function portOf(server: Server): Promise<number> {
  await once(server.listen(0, "127.0.0.1"), "listening");
  return (server.address() as AddressInfo).port;
}

/** Calls that send about as many bytes as Indigo's do on the same transport. */
function callsOf(send: (bytes: Buffer) => Promise<void>, addSize: number, echoSize: number): Calls {
  const [small, large] = [Buffer.alloc(addSize, 97), Buffer.alloc(echoSize, 97)];
  return { add: (n1, n2) => send(small).then(() => n1 + n2), echo: (items) => send(large).then(() => items) };
}

export const bareSocket: Contender = {
  serve: async () =>
    `${await portOf(createServer({ noDelay: true }, (socket) => socket.on("error", () => undefined).pipe(socket)))}`,
  async connect(port) {
    const socket = connect({ host: "127.0.0.1", port: Number(port), noDelay: true }).on("error", () => undefined);
    const waiting: { end: number; done(): void }[] = [];
    let sent = 0;
    socket.on("data", () => {
      while (waiting[0] && waiting[0].end <= socket.bytesRead) waiting.shift()?.done();
    });
    const send = (bytes: Buffer): Promise<void> =>
      new Promise((done) => {
        if (socket.writableCorked === 0) {
          socket.cork();
          process.nextTick(() => socket.uncork());
        }
        socket.write(bytes);
        sent += bytes.length;
        waiting.push({ end: sent, done });
      });
    return callsOf(send, 100, 9000);
  },
};

export const bareHttp: Contender = {
  async serve() {
    const server = createHttpServer({ keepAliveTimeout: 0 }, (request, response) => {
      const chunks: Buffer[] = [];
      request.on("data", (chunk) => chunks.push(chunk)).on("end", () => response.end(Buffer.concat(chunks)));
    });
    return `http://127.0.0.1:${await portOf(server)}`;
  },
  async connect(origin) {
    const pool = new Pool(origin);
    const send = (body: Buffer): Promise<void> =>
      new Promise((resolve, reject) => {
        const ignore = (): void => undefined;
        const handler = { onRequestStart: ignore, onResponseStart: ignore, onResponseData: ignore };
        pool.dispatch(
          { path: "/", method: "POST", body },
          { ...handler, onResponseEnd: () => resolve(), onResponseError: (_, error) => reject(error) },
        );
      });
    return callsOf(send, 160, 22_000);
  },
};
