import { expect, it } from "vitest";
import { settingsOf } from "../settings.ts";
import { StoreError } from "../store/store.ts";
import { ReplySession } from "./reply-session.ts";
import { begin } from "./saved.ts";

const lost = () => Promise.reject(new StoreError("LEASE_LOST", "Another host has taken the dialog."));
const fault = { control: expect.objectContaining({ code: "SequenceTerminated" }) };
const AHEAD = [
  { sequence: { id: "urn:in", number: 2 }, ack: { id: "urn:out", ranges: [[1, 1]] } },
  { sequence: { id: "urn:in", number: 1_000_000 } },
];

it.each(
  AHEAD.flatMap((packet) => [
    ["has the dialog", packet, async () => undefined, ["failed", fault]],
    ["has lost the dialog", packet, lost, ["suspended", "drop"]],
  ]),
)("a host that %s answers a client that is ahead of it: %j", async (_host, packet, write, expected) => {
  const clock = { now: () => 0, after: () => () => undefined, soon: (run) => queueMicrotask(run) };
  const saved = begin({
    version: "1.1",
    shape: "request-reply-session",
    inId: "urn:in",
    outId: "urn:out",
    local: "urn:here",
  });
  const session = new ReplySession(settingsOf({}), clock, { saved, lease: { write } });
  const answer = await new Promise((respond) => session.receive(packet, respond));
  expect([session.outcome.kind, answer]).toEqual(expected);
});
