// What the tests of several processes share.
import { once } from "node:events";
import { createServer, request } from "node:http";
import { buffer } from "node:stream/consumers";
import { onTestFinished } from "vitest";

const post = (address, { headers, body }) =>
  new Promise((resolve, reject) =>
    request(address, { method: "POST", headers, agent: false }, resolve).on("error", reject).end(body),
  );

/**
 * A balancer that sends each request on a new connection to the next of `targets`, and records it in `captured`. While
 * it is on `hold`, it forwards nothing.
 */
export async function balancer(targets) {
  const captured = [];
  let isHeld = false;
  const server = createServer(async (incoming, response) => {
    const sent = { headers: incoming.headers, body: await buffer(incoming) };
    const target = targets[captured.push(sent) % targets.length];
    if (isHeld) return response.writeHead(502).end();
    await post(target, sent).then(
      (answer) => answer.pipe(response.writeHead(answer.statusCode, answer.headers)),
      () => response.writeHead(502).end(),
    );
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  onTestFinished(() => server.close().closeAllConnections());
  const hold = (on) => {
    isHeld = on;
  };
  return { captured, hold, address: `http://127.0.0.1:${server.address().port}${new URL(targets[0]).pathname}` };
}

/** Sends a captured request again, and returns the status. */
export const replay = async (address, sent) => (await post(address, sent)).resume().statusCode;
