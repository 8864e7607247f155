import {
  BaseChannelListener,
  customBinding,
  EventPublisher,
  memoryTransport,
  operation,
  Port,
  Router,
  serviceContract,
  textEncoder,
} from "indigojs";
import { expect, it } from "vitest";

const address = "memory://lost/listener";
const Events = serviceContract({ name: "IEvents", operations: { Rang: operation({ oneWay: true }) } });

it.each([
  ["port", (binding) => new Port({ identity: address, binding })],
  ["event source", (binding) => new EventPublisher(Events, { address, binding })],
  [
    "router",
    (binding) => {
      const router = new Router({ routes: [{ to: { address: "memory://lost/other", binding } }] });
      router.addEndpoint({ address, binding });
      return router;
    },
  ],
])("faults a %s whose listener fails", async (_, make) => {
  let listener = null;
  const buildChannelListener = (_shape, uri, { timeouts }) => {
    listener = Object.assign(new BaseChannelListener("The listener", timeouts), { uri });
    return listener;
  };
  const owner = make(customBinding(textEncoder(), { ...memoryTransport(), buildChannelListener }));
  await owner.open();
  const cause = new Error("The socket is gone.");
  listener.fault(cause);
  expect([await owner.ended, owner.state]).toEqual([cause, "faulted"]);
});
