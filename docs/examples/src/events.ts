// A WS-Eventing source, and a subscriber that wants one of its two events.
import { EventPublisher, operation, serviceContract, subscribe, t, wsHttp } from "indigojs";

const Prices = serviceContract({
  name: "IPrices",
  operations: {
    Changed: operation({ input: { symbol: t.string, price: t.double }, oneWay: true }),
    Halted: operation({ input: { symbol: t.string }, oneWay: true }),
  },
});

const binding = wsHttp({ security: "none" });
const prices = new EventPublisher(Prices, { address: "http://127.0.0.1:0/prices", binding });
await prices.open();

const subscription = await subscribe(Prices, {
  address: prices.address,
  binding,
  handlers: { Changed: ({ symbol, price }) => console.log(`${symbol} is now ${price}`) },
});

prices.publish("Changed", { symbol: "TEA", price: 4.2 });
prices.publish("Halted", { symbol: "TEA" });
await prices.close();
console.log((await subscription.ended)?.message);
