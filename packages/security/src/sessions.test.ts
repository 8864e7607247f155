import { once } from "node:events";
import { createServer, connect as dial } from "node:net";
import { actionsIn, bank, bob, wiretap } from "@indigojs/testing/security";
import { memoryStore, messageSecurity, netTcp, reliableSession, textEncoder, wsHttp } from "indigojs";
import { expect, it, onTestFinished } from "vitest";

const security = messageSecurity("certificate", { negotiate: false });

it("keeps a reliable session and its context through a broken connection", async () => {
  const { connect, endpoint, calls } = await bank(
    netTcp({ security, reliable: reliableSession(), encoder: textEncoder() }),
  );
  const sockets = new Set();
  const relay = createServer((near) => {
    const far = dial(Number(new URL(endpoint.address).port), "127.0.0.1");
    for (const socket of [near, far]) sockets.add(socket.on("error", () => undefined));
    near.pipe(far).pipe(near);
  }).listen(0, "127.0.0.1");
  const cut = () => {
    for (const socket of sockets) socket.destroy();
  };
  onTestFinished(() => void relay.close() ?? cut());
  await once(relay, "listening");
  const tap = wiretap();
  const binding = netTcp({ security, reliable: reliableSession(), encoder: tap.encoder });
  const client = connect({}, { binding, via: `net.tcp://127.0.0.1:${relay.address().port}/test` });
  for (const text of ["a", "b", "c"]) {
    expect(await client.Echo({ text })).toBe(text);
    cut();
  }
  await client.$close();
  expect(calls.map(({ text }) => text)).toEqual(["a", "b", "c"]);
  expect(actionsIn(tap.sent).filter((action) => action.endsWith("/RST/SCT"))).toHaveLength(1);
});

it.each([wsHttp, netTcp])(
  "resumes a stored dialog under a new context, for the same caller alone (%#)",
  async (preset) => {
    const [serviceSide, clientSide] = [0, 1].map(() =>
      preset({ security, reliable: reliableSession({ store: memoryStore() }) }),
    );
    const first = await bank(serviceSide);
    const client = first.connect({}, { binding: clientSide });
    await client.Who();
    await first.host.close();
    const { connect, calls } = await bank(serviceSide, { endpoint: { address: first.endpoint.address } });
    expect(await client.Who()).toContain("CN=alice");
    const { id } = client.$dialog;
    await client.$dialog.suspend();
    await expect(connect(bob, { binding: clientSide, resume: id }).Who()).rejects.toThrow(/no such sequence/);
    expect(calls.map(({ session }) => session)).toEqual([id]);
  },
);
