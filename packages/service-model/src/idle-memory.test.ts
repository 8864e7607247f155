import { setTimeout as sleep } from "node:timers/promises";
import { hosted } from "@indigojs/testing/hosting";
import { clientCredentials, hostCredentials } from "@indigojs/testing/security";
import * as indigo from "indigojs";
import { expect, it } from "vitest";

const { implement, operation, reliableSession, serviceContract, t } = indigo;
const SIZE = 3_000_000;
const Echo = serviceContract({
  name: "IEcho",
  operations: { Echo: operation({ input: { text: t.string }, output: t.string }) },
});
const plain = { security: "none" };
const secured = { security: indigo.messageSecurity("certificate", { negotiate: false }) };

async function held() {
  // V8 keeps the subject of the last match.
  /x/.test("x");
  for (let round = 0; round < 3; round++) await sleep(10, gc());
  const { heapUsed, arrayBuffers } = process.memoryUsage();
  return heapUsed + arrayBuffers;
}

// A reliable wsHttp session is not here: it keeps its last reply until the next request acknowledges it.
it.each([
  ["basicHttp", indigo.basicHttp()],
  ["MTOM", indigo.basicHttp({ encoder: indigo.mtomEncoder() })],
  ["netTcp", indigo.netTcp(plain)],
  ["streamed netTcp", indigo.netTcp({ ...plain, streamed: true })],
  ["protobuf", indigo.netTcp({ ...plain, encoder: indigo.protobufEncoder() })],
  ["netHttp", indigo.netHttp()],
  ["reliable netTcp", indigo.netTcp({ ...plain, reliable: reliableSession() })],
  ["wsDualHttp", indigo.wsDualHttp(plain)],
  ["secured netTcp", indigo.netTcp(secured)],
  ["secured wsHttp", indigo.wsHttp(secured)],
])("holds no message in a client or a host that is idle: %s", async (_, binding) => {
  const service = implement(Echo, { Echo: ({ text }) => text });
  const { connect } = await hosted(service, binding, { credentials: hostCredentials });
  const client = connect({ credentials: clientCredentials });
  // Node keeps long ASCII text outside the heap.
  const echo = async (size) => expect((await client.Echo({ text: "é".repeat(size) })).length).toBe(size);
  await echo(1);
  const before = await held();
  await echo(SIZE);
  // A reliable session keeps a message until it is acknowledged.
  await expect.poll(async () => (await held()) - before).toBeLessThan(SIZE / 2);
});
