// A chat room that calls its members back. One of them comes over net.tcp, and the other over a WebSocket.
import {
  type CallbackProxy,
  createClient,
  implement,
  netHttp,
  netTcp,
  operation,
  ServiceHost,
  serviceContract,
  t,
} from "indigojs";

const Chat = serviceContract({
  name: "IChat",
  session: true,
  operations: {
    Join: operation({ input: { name: t.string } }),
    Say: operation({ input: { text: t.string }, initiating: false }),
  },
  callback: serviceContract({
    name: "IChatEvents",
    operations: { Said: operation({ input: { name: t.string, text: t.string }, oneWay: true }) },
  }),
});

const members = new Set<CallbackProxy<typeof Chat>>();

// The factory runs once for each session.
const room = implement(Chat, () => {
  let me: { name: string; callback: CallbackProxy<typeof Chat> };
  return {
    Join({ name }, { callback }) {
      me = { name, callback };
      members.add(callback);
    },
    Say({ text }) {
      // Not awaited, so that a slow member holds up no one.
      for (const member of members) if (member !== me.callback) void member.Said({ name: me.name, text });
    },
    [Symbol.dispose]: () => members.delete(me?.callback),
  };
});

const host = new ServiceHost(room);
const tcp = host.addEndpoint({ address: "net.tcp://127.0.0.1:0/chat", binding: netTcp({ security: "none" }) });
const web = host.addEndpoint({ address: "http://127.0.0.1:0/chat", binding: netHttp() });
await host.open();

async function join(me: string, { address, binding }: typeof tcp) {
  const client = createClient(Chat, {
    address,
    binding,
    callbacks: { Said: ({ name, text }) => console.log(`${me} hears ${name}: ${text}`) },
  });
  await client.Join({ name: me });
  return client;
}

const ann = await join("Ann", tcp);
const bo = await join("Bo", web);
await ann.Say({ text: "Tea?" });
await bo.Say({ text: "Please." });
await Promise.all([ann.$close(), bo.$close()]);
await host.close();
console.log(`${members.size} left in the room`);
