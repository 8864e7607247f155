import { setTimeout as sleep } from "node:timers/promises";
import { startClient, startHost } from "@indigojs/testing/reliable";
import { basicHttp, implement, netTcp, operation, ProtocolError, serviceContract, t } from "indigojs";
import { expect, it } from "vitest";

const operations = { Get: operation({ output: t.int }) };
const Plain = serviceContract({ name: "IPlain", operations });

it("begins a new session when the host's end of an idle one lies unread", async () => {
  const sessions = [];
  const binding = netTcp({ security: "none" });
  const host = await startHost(
    implement(Plain, { Get: () => sessions.length }, { onSession: (each) => sessions.push(each) }),
    binding,
  );
  const client = await startClient(Plain, host, binding);
  expect(await client.Get()).toBe(1);
  await sleep(1100);
  sessions[0].close();
  // Ticks let the host write, and keep the client from reading, as in a process that is blocked.
  for (let tick = 0; tick < 10; tick++) await new Promise((resolve) => process.nextTick(resolve));
  expect(await client.Get()).toBe(2);
});

it("answers with a fault when an inspector of replies throws an error like the network's", async () => {
  const inspectOutgoing = () => {
    throw new ProtocolError("Twice");
  };
  const host = await startHost(implement(Plain, { Get: () => 1 }), basicHttp(), { behaviors: [{ inspectOutgoing }] });
  await expect((await startClient(Plain, host, basicHttp())).Get({}, { timeoutMs: 10_000 })).rejects.toMatchObject({
    code: "FAULT",
  });
});

it("finds an operation whose action has a percent escape", async () => {
  const Escaped = serviceContract({ name: "IEscaped", namespace: "urn:my%20service", operations });
  const host = await startHost(implement(Escaped, { Get: () => 1 }), basicHttp());
  expect(await (await startClient(Escaped, host, basicHttp())).Get()).toBe(1);
});
