// These tests judge addresses, and connect to none.
import { expect, it } from "vitest";
import { remotePeer } from "../capabilities/remote-peer.ts";
import { Message } from "../message/message.ts";
import { AddressGuard, allowHosts, returnAddressFor } from "./index.ts";

const SCHEMES = ["http", "https", "net.tcp", "memory"];

function from(address) {
  const message = new Message();
  if (address) message.properties.set(remotePeer, { address, port: 1 });
  return message;
}

const check = (address, sender, policy) => new AddressGuard(policy, SCHEMES).check(address, "ReplyTo", from(sender));

it.each([
  ["http://127.0.0.1:81/a", "127.0.0.1", "http://127.0.0.1:81/a"],
  ["http://127.0.0.1:81/a", "::ffff:127.0.0.1", "http://127.0.0.1:81/a"],
  ["net.tcp://[0:0:0:0:0:0:0:1]:81/a", "::1", "net.tcp://[::1]:81/a"],
  ["http://localhost:81/a", "127.0.0.1", "http://127.0.0.1:81/a"],
  ["net.tcp://LOCALHOST:81/a", "127.0.0.1", "net.tcp://127.0.0.1:81/a"],
  ["https://localhost:81/a", "127.0.0.1", "https://localhost:81/a"],
  ["memory://clients/a", undefined, "memory://clients/a"],
])("allows %s from %s, and connects to %s", async (address, sender, via) => {
  expect(await check(address, sender)).toBe(via);
});

it.each([
  ["http://127.0.0.2/", "127.0.0.1"],
  ["http://127.0.0.1@127.0.0.2/", "127.0.0.1"],
  ["http://0x7f000002/", "127.0.0.1"],
  ["http://localhost/", "127.0.0.2"],
  ["http://127.0.0.1/", undefined],
  ["net.tcp:///a", "127.0.0.1"],
  ["memory://127.0.0.1/a", "127.0.0.1"],
  ["ftp://127.0.0.1/", "127.0.0.1"],
  ["not an address", "127.0.0.1"],
  [`http://127.0.0.1/${"a".repeat(3000)}`, "127.0.0.1"],
])("refuses an address that is not the sender's (%#)", async (address, sender) => {
  await expect(check(address, sender)).rejects.toMatchObject({ code: "ACCESS_DENIED" });
});

it.each([
  ["http://127.0.0.2:81/", true],
  ["http://127.0.0.3/", true],
  ["http://127.0.0.3:81/", false],
  ["http://127.0.0.1:81/", true],
])("judges %s by a list of hosts", async (address, allowed) => {
  const verdict = check(address, "127.0.0.1", allowHosts("127.0.0.2", "127.0.0.3:80"));
  expect(await verdict.then(Boolean, () => false)).toBe(allowed);
});

it("takes only true or a URL as a policy's yes", async () => {
  await expect(check("http://127.0.0.1/", "127.0.0.1", () => "no")).rejects.toMatchObject({ code: "ACCESS_DENIED" });
});

it("lets a sender that invents addresses push out only its own", async () => {
  const guard = new AddressGuard(undefined, SCHEMES, 3);
  await guard.check("http://127.0.0.1/kept", "ReplyTo", from("127.0.0.1"));
  for (let index = 0; index < 9; index++) await guard.check(`http://127.0.0.2/${index}`, "ReplyTo", from("127.0.0.2"));
  const known = ["1/kept", "2/6", "2/7", "2/8"].map((end) => guard.viaOf(`http://127.0.0.${end}`) !== undefined);
  expect(known).toEqual([true, false, true, true]);
});

it("makes a return address on the interface that leads to the peer", async () => {
  expect(`${await returnAddressFor(new URL("net.tcp://127.0.0.1:1/a"))}`).toMatch(
    /^net\.tcp:\/\/127\.0\.0\.1:0\/[\da-f-]{36}$/,
  );
});

it("keeps an address without the message that it was cut from", async () => {
  const guard = new AddressGuard(undefined, SCHEMES);
  const heap = () => {
    globalThis.gc();
    return process.memoryUsage().heapUsed;
  };
  const cut = (n) => Buffer.from(`memory://clients/${n}`.padEnd(500_000)).toString().trimEnd();
  const before = heap();
  for (let n = 0; n < 100; n++) {
    await guard.check(cut(n), "ReplyTo", from());
    guard.viaOf(cut(n));
  }
  expect(heap() - before).toBeLessThan(10e6);
  expect(guard.viaOf(cut(0))).toBe("memory://clients/0");
});
