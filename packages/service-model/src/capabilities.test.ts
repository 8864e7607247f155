import { Key } from "@indigojs/core";
import { dialogs } from "@indigojs/core/dialogs";
import { hosted } from "@indigojs/testing/hosting";
import {
  BaseChannelListener,
  binaryEncoder,
  customBinding,
  implement,
  LayeredChannel,
  LayeredFactory,
  LayeredListener,
  listDialogs,
  logging,
  memoryStore,
  oneWay,
  operation,
  reliableSession,
  serviceContract,
  t,
  tcpTransport,
} from "indigojs";
import { describe, expect, it } from "vitest";
import { chunking } from "../../../docs/examples/src/extensions/chunking.ts";

const Work = serviceContract({
  name: "IWork",
  session: true,
  operations: { Id: operation({ input: { pad: t.string }, output: t.string }) },
});
const service = implement(Work, { Id: (_input, { dialog }) => dialog.id });
const over = (...protocols) => customBinding(...protocols, binaryEncoder(), tcpTransport());

const passing = {
  kind: "protocol",
  name: "passing",
  shapes: (inner) => inner,
  buildChannelFactory: (shape, context) =>
    new LayeredFactory(context.buildInnerFactory(shape), (inner) => new LayeredChannel(inner)),
  buildChannelListener: (shape, uri, context) =>
    new LayeredListener(context.buildInnerListener(shape, uri), (inner) => new LayeredChannel(inner)),
};

describe.each([
  ["chunking", chunking()],
  ["logging", logging({ console: false })],
  ["a layered protocol", passing],
])("%s above a reliable session", (_name, element) => {
  it("leaves the dialog to the host and the client", async () => {
    const verdicts = ["Not now.", true];
    const { connect } = await hosted(service, over(element, reliableSession()), {
      acceptDialog: () => verdicts.shift(),
    });
    await expect(connect().$open()).rejects.toThrow(/Not now/);
    const client = connect();
    expect(await client.Id({ pad: "x".repeat(100_000) })).toBe(client.$dialog.id);
  });
});

it("wraps the channel of a resumed dialog too", async () => {
  let sent = 0;
  class Counting extends LayeredChannel {
    send(message, options) {
      sent++;
      return super.send(message, options);
    }
  }
  const counting = {
    ...passing,
    buildChannelFactory: (shape, context) =>
      new LayeredFactory(context.buildInnerFactory(shape), (inner) => new Counting(inner)),
  };
  const { connect } = await hosted(service, over(passing, reliableSession({ store: memoryStore() })));
  const binding = over(counting, reliableSession({ store: memoryStore() }));
  const first = connect({ binding });
  const id = await first.Id({ pad: "" });
  await first.$dialog.suspend();
  expect(await listDialogs(binding)).toMatchObject([{ id }]);
  expect([await connect({ binding, resume: id }).Id({ pad: "" }), sent]).toEqual([id, 2]);
});

it("refuses a stack in which a protocol hides what another insists on", () => {
  for (const element of [chunking(), oneWay()])
    expect(() => over(element, reliableSession({ store: memoryStore() }))).toThrow(
      /cannot work on top of reliableSession\(\), since it would hide/,
    );
  const key = new Key("receipts");
  expect(() => over({ ...passing, hides: [key] }, { ...passing, insistsOn: [key] })).toThrow(/hide the receipts/);
  expect(over(passing, reliableSession()).get(dialogs)).toEqual({ durable: false });
  expect(over(oneWay(), reliableSession()).get(dialogs)).toBeUndefined();
});

it("does not open a host whose acceptDialog would never be asked", async () => {
  class Opaque extends BaseChannelListener {
    uri = new URL("net.tcp://127.0.0.1:0/");
  }
  const opaque = {
    ...passing,
    buildChannelListener: (_shape, _uri, { timeouts }) => new Opaque("The listener", timeouts),
  };
  await expect(hosted(service, over(opaque, reliableSession()), { acceptDialog: () => false })).rejects.toThrow(
    /hides its dialogs/,
  );
});
