// Raw XML, sent one way on a bare channel, to a service that takes any action.
import {
  customBinding,
  httpTransport,
  implement,
  Message,
  oneWay,
  operation,
  ServiceHost,
  serviceContract,
  textEncoder,
} from "indigojs";

const binding = customBinding(oneWay(), textEncoder(), httpTransport());

const Sink = serviceContract({
  name: "ISink",
  operations: { Take: operation({ input: Message, action: "*", oneWay: true }) },
});

const host = new ServiceHost(
  implement(Sink, {
    Take({ headers, body }) {
      const [element] = body.elements();
      console.log(`${headers.action}: <${element?.localName}> holds ${element?.text}`);
    },
  }),
);
const endpoint = host.addEndpoint({ address: "http://127.0.0.1:0/sink", binding });
await host.open();

const factory = binding.buildChannelFactory("one-way");
await factory.open();
const channel = factory.createChannel(endpoint.address);
await channel.open();
await channel.send(new Message({ action: "urn:shop/Order", body: "<order><qty>2</qty></order>" }));
await channel.send(new Message({ action: "urn:shop/Cancel", body: "<cancel>17</cancel>" }));
await factory.close();
await host.close();
