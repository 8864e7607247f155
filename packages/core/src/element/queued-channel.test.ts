import { expect, it } from "vitest";
import { DEFAULT_TIMEOUTS, QueuedChannel } from "../index.ts";

it("gives what has arrived with no promise, and makes room as receive does", async () => {
  const channel = new QueuedChannel("The channel", DEFAULT_TIMEOUTS, 2);
  for (const number of [1, 2]) channel.incoming.push({ number });
  const room = channel.incoming.space();
  expect(QueuedChannel.receiveNow(channel)).toBeUndefined();
  await channel.open();
  expect([1, 2, 3].map(() => QueuedChannel.receiveNow(channel)?.number)).toEqual([1, 2, undefined]);
  await room;
});

it("never goes around a channel's own receive", async () => {
  const channel = new QueuedChannel("The channel", DEFAULT_TIMEOUTS);
  const receive = channel.receive.bind(channel);
  channel.receive = async () => ({ checked: await receive() });
  await channel.open();
  channel.incoming.push({ number: 1 });
  expect(QueuedChannel.receiveNow(channel)).toBeUndefined();
  expect(await channel.receive()).toEqual({ checked: { number: 1 } });
});
