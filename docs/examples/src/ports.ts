// Two ports in free duplex: either sends when it likes, and neither is the client.
import { Message, netTcp, Port } from "indigojs";

const binding = netTcp({ security: "none" });
const left = new Port({ identity: "net.tcp://127.0.0.1:0/left", binding });
const right = new Port({ identity: "net.tcp://127.0.0.1:0/right", binding });
const ball = (count: number) => ({ action: "urn:game/Ball", body: `<count>${count}</count>` });

const rally = new Promise<void>((finish) => {
  for (const [name, port] of Object.entries({ left, right })) {
    port.receiveChannel.handler = async (message) => {
      const count = Number(message.body.elements()[0]?.text);
      console.log(`${name} got ${count}`);
      if (count === 4) return finish();
      // A send channel names its port in ReplyTo, so each side knows where to send.
      await port.createSendChannel(message.headers.replyTo ?? "").send(new Message(ball(count + 1)));
    };
  }
});
await Promise.all([left.open(), right.open()]);

await left.createSendChannel(right.identity as string).send(new Message(ball(1)));
await rally;

// Now the right one asks, and waits for the answer.
left.receiveChannel.handler = (message) =>
  left.sendChannel.send(message.createReply({ action: "urn:game/Score", body: "<score>15-0</score>" }));
const reply = await right
  .createRequestChannel(left.identity as string)
  .request(new Message({ action: "urn:game/Ask" }));
console.log(`the score is ${reply.body.elements()[0]?.text}`);

await Promise.all([left.close(), right.close()]);
