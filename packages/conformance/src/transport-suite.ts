import { deepEqual, equal, notEqual, ok, rejects } from "node:assert/strict";
import { setTimeout as sleep } from "node:timers/promises";
import {
  type Binding,
  EndpointAddress,
  Fault,
  isSessionShape,
  Message,
  MessageBody,
  type RequestContext,
  type Shape,
  uniqueId,
} from "@indigojs/core";
import { XmlElement } from "@indigojs/xml";
import { type ConformanceCheck, failsWith } from "./check.ts";
import { Link, note, requests, type ServiceEnd, type SuiteCredentials, textOf } from "./link.ts";

/** The options of {@link transportSuite}. */
export interface TransportSuiteOptions {
  /** A binding that contains the transport or protocol to test. Its encoder must have WS-Addressing. */
  readonly binding: Binding;
  /** The address to listen on, with port 0. */
  readonly address: string;
  /** The credentials for a binding with security: `{ client, service }`. */
  readonly credentials?: SuiteCredentials | undefined;
  /** The channel shapes to test. Default: all that the binding supports. */
  readonly shapes?: readonly Shape[] | undefined;
  /**
   * For a datagram transport such as UDP: the maximum datagram size in bytes. The transport must reject larger
   * messages, and is not required to detect that nothing is listening.
   */
  readonly datagramSize?: number | undefined;
}

type Checks = Record<string, (link: Link) => Promise<void>>;

const TELLS_OF_ABORT = "tells the service when the client aborts";
const IDLE_MS = 2000;
const NUMBERS = Array.from({ length: 200 }, (_, index) => `${index}`);

async function nextRequest(service: ServiceEnd): Promise<RequestContext> {
  return (await requests(service).receive()) as RequestContext;
}

const EVERY_SHAPE: Checks = {
  async "goes through the life cycle"(link) {
    equal(link.createChannel().state, "created");
    notEqual(link.listener.uri.port, "0");
    const [client, service] = await link.connect();
    deepEqual([client.state, service.state], ["opened", "opened"]);
    await Promise.all([client.close(), service.close()]);
    await client.close();
    deepEqual([client.state, await client.ended], ["closed", undefined]);
    await failsWith(link.deliver(client, note("late")), "INVALID_STATE");
  },

  async "refuses to send before it is open"(link) {
    await failsWith(link.deliver(link.createChannel(), note("early")), "INVALID_STATE");
  },

  async "carries a message with its action, address and headers"(link) {
    const [client, service] = await link.connect();
    const message = note("héllo");
    message.headers.add(XmlElement.parse('<Tenant xmlns="urn:t">north</Tenant>'));
    const received = await link.transfer(client, service, message);
    deepEqual(
      [
        textOf(received),
        received?.headers.action,
        received?.headers.to,
        received?.headers.find("Tenant", "urn:t")?.element.text,
      ],
      ["héllo", "urn:conformance/Note", link.listener.uri.href, "north"],
    );
  },

  async "sends each message as it was when it was handed over"(link) {
    const [client, service] = await link.connect();
    // Where a message may be large, the first ones fill the link, so that the others must wait.
    const pad = " ".repeat(link.isDatagram ? 0 : 200_000);
    const element = new XmlElement("note", "urn:conformance");
    const sending = NUMBERS.slice(0, 8).map((text) => {
      element.children[0] = text + pad;
      return link.deliver(client, new Message({ action: "urn:a", body: element }));
    });
    element.children[0] = "changed";
    const received: unknown[] = [];
    while (received.length < sending.length) received.push(textOf(await link.take(service))?.trim());
    await Promise.all(sending);
    deepEqual(received.sort(), NUMBERS.slice(0, 8));
  },
  async "goes on after a message that cannot be encoded"(link) {
    const [client, service] = await link.connect();
    const body = MessageBody.from(() => {
      throw new RangeError("halfway");
    });
    await rejects(link.deliver(client, new Message({ action: "urn:a", body })), RangeError);
    equal(textOf(await link.transfer(client, service, note("next"))), "next");
  },

  async "ends a wait to receive at its deadline or signal, and loses nothing"(link) {
    const [client, service] = await link.connect();
    await failsWith(service.receive({ timeoutMs: 10 }), "TIMEOUT");
    await failsWith(service.receive({ signal: AbortSignal.abort() }), "ABORTED");
    equal(textOf(await link.transfer(client, service, note("after"))), "after");
  },

  async "ends the wait to accept when the listener closes"(link) {
    if (!isSessionShape(link.shape)) await (await link.listener.accept())?.close();
    const waiting = link.listener.accept();
    await link.listener.close();
    equal(await waiting, undefined);
  },

  async "ends its channels when the factory is aborted"(link) {
    const [client] = await link.connect();
    const reason = new Error("enough");
    link.factory.abort(reason);
    deepEqual([client.state, await client.ended], ["closed", reason]);
  },
};

const CONNECTED: Checks = {
  async "carries a message of several megabytes"(link) {
    const [client, service] = await link.connect();
    const text = "0123456789".repeat(500_000);
    ok(textOf(await link.transfer(client, service, note(text))) === text);
  },

  async "says when nothing listens at a path"(link) {
    const client = link.createChannel(`${link.listener.uri.href}/missing`);
    await failsWith(
      client.open().then(() => link.deliver(client, note(""))),
      "ENDPOINT_NOT_FOUND",
    );
  },

  async "takes no more once the listener has closed"(link) {
    if (!isSessionShape(link.shape)) await (await link.listener.accept())?.close();
    await link.listener.close();
    const client = link.createChannel();
    await failsWith(
      client.open().then(() => link.deliver(client, note(""))),
      "ENDPOINT_NOT_FOUND",
    );
  },
};

const datagrams = (size: number): Checks => ({
  async "refuses a message that no datagram holds, and goes on"(link) {
    const [client, service] = await link.connect();
    await failsWith(link.deliver(client, note("x".repeat(size))), "LIMIT_EXCEEDED");
    const text = "x".repeat(size / 4);
    ok(textOf(await link.transfer(client, service, note(text))) === text);
  },
});

const REQUEST_REPLY: Checks = {
  async "gives each of many requests its own reply"(link) {
    const [client, service] = await link.connect();
    const asked = NUMBERS.slice(0, 8);
    const replies = Promise.all(asked.map((text) => client.request(note(text))));
    const contexts: RequestContext[] = [];
    while (contexts.length < asked.length) contexts.push(await nextRequest(service));
    await Promise.all(contexts.reverse().map((context) => context.reply(note(`re ${textOf(context.message)}`))));
    deepEqual(
      (await replies).map(textOf),
      asked.map((text) => `re ${text}`),
    );
  },

  async "gives a fault as a message, and no reply as undefined"(link) {
    const [client, service] = await link.connect();
    const answer = async (reply?: Message): Promise<Message | undefined> =>
      (await Promise.all([client.request(note("")), nextRequest(service).then((context) => context.reply(reply))]))[0];
    equal((await answer(new Message({ action: "urn:fault", body: new Fault("No") })))?.fault?.reason, "No");
    equal(await answer(), undefined);
  },

  async "ends a request at its deadline or signal"(link) {
    const [client, service] = await link.connect();
    await failsWith(client.request(note("never"), { signal: AbortSignal.abort() }), "ABORTED");
    const controller = new AbortController();
    const aborted = failsWith(client.request(note("first"), { signal: controller.signal }), "ABORTED");
    equal(textOf((await nextRequest(service)).message), "first");
    controller.abort();
    await aborted;
    await failsWith(client.request(note("slow"), { timeoutMs: 30 }), "TIMEOUT");
  },

  async "fails a request that the service aborts"(link) {
    const [client, service] = await link.connect();
    const failed = failsWith(client.request(note("")));
    (await nextRequest(service)).abort();
    await failed;
  },

  async "finishes a request under way when the channel closes"(link) {
    const [client, service] = await link.connect();
    const reply = client.request(note("last"));
    const context = await nextRequest(service);
    const closing = client.close();
    await sleep(10);
    await context.reply(note("answer"));
    equal(textOf(await reply), "answer");
    await Promise.all([closing, service.close()]);
  },
};

const SESSION: Checks = {
  async "keeps sessions apart"(link) {
    const [first, second] = [await link.connect(), await link.connect()];
    notEqual(first[1].sessionId, second[1].sessionId);
    equal(textOf(await link.transfer(...second, note("two"))), "two");
    equal(textOf(await link.transfer(...first, note("one"))), "one");
  },

  async "ends the service's input when the client closes"(link) {
    const [client, service] = await link.connect();
    const closing = client.close();
    equal(await service.receive(), undefined);
    await Promise.all([closing, service.close()]);
  },

  async "leaves an accepted session working when the listener closes"(link) {
    const [client, service] = await link.connect();
    const closing = link.listener.close();
    equal(textOf(await link.transfer(client, service, note("still"))), "still");
    await Promise.all([closing, client.close(), service.close()]);
  },

  async "ends an accepted session when the listener is aborted after it has closed"(link) {
    const [, service] = await link.connect();
    await link.listener.close();
    link.listener.abort();
    ok(await service.ended);
  },
  async [TELLS_OF_ABORT](link) {
    const [client, service] = await link.connect();
    const receiving = service.receive();
    client.abort();
    // Requests may have no connection, and their protocol no word for it. The session then idles out.
    if (
      link.shape === "request-reply-session" &&
      (await Promise.race([receiving.catch(() => "told"), sleep(IDLE_MS / 2, "silent")])) === "silent"
    ) {
      equal(await receiving.catch(() => undefined), undefined);
      return;
    }
    await failsWith(receiving);
    equal(service.state, "faulted");
    await service.close();
    equal(service.state, "closed");
  },
};

const ORDERED: Checks = {
  async "delivers in order all that was sent before a close"(link) {
    const [client, service] = await link.connect();
    const sending = Promise.all([...NUMBERS.map((text) => client.send(note(text))), client.close()]);
    const received: unknown[] = [];
    for await (const message of service) received.push(textOf(message));
    await Promise.all([sending, service.close()]);
    deepEqual(received, NUMBERS);
  },

  async "holds back the sender while the receiver does not read"(link) {
    const [client, service] = await link.connect();
    const text = "x".repeat(256 * 1024);
    let sent = 0;
    const flood = async (): Promise<void> => {
      for (; sent < 1000; sent++) await client.send(note(text), { timeoutMs: 200 });
    };
    await failsWith(flood, "TIMEOUT");
    // The send that was given up keeps its place, or else the session would go on with a gap.
    const last = client.send(note("last"));
    for (; sent >= 0; sent--) equal(textOf(await service.receive())?.length, text.length);
    equal(textOf(await service.receive()), "last");
    await last;
  },
};

const DUPLEX: Checks = {
  async "carries an answer back"(link) {
    const [client, service] = await link.connect();
    const question = note("ping");
    Object.assign(question.headers, {
      messageId: uniqueId(),
      replyTo: client.localAddress ?? EndpointAddress.anonymous,
    });
    const received = (await link.transfer(client, service, question)) as Message;
    await service.send(received.addressReply(note("pong")));
    const answer = await client.receive();
    deepEqual([textOf(answer), answer?.headers.relatesTo], ["pong", question.headers.messageId]);
  },
};

const DUPLEX_SESSION: Checks = {
  async "goes on receiving after it is done sending"(link) {
    const [client, service] = await link.connect();
    const done = client.doneSending();
    equal(await service.receive(), undefined);
    await done;
    await failsWith(client.send(note("late")), "INVALID_STATE");
    await service.send(note("still"));
    const closing = service.close();
    deepEqual([textOf(await client.receive()), await client.receive()], ["still", undefined]);
    await Promise.all([closing, client.close()]);
  },

  async "ends a close at its deadline when the peer does not close"(link) {
    const [client] = await link.connect();
    await failsWith(client.close({ timeoutMs: 30 }), "TIMEOUT");
    equal(client.state, "closed");
  },
};

function checksFor(shape: Shape, datagramSize: number | undefined): Checks {
  return {
    ...EVERY_SHAPE,
    ...(datagramSize === undefined ? CONNECTED : datagrams(datagramSize)),

    ...(shape.startsWith("request-reply") && REQUEST_REPLY),
    ...(isSessionShape(shape) && SESSION),
    ...((shape === "one-way-session" || shape === "duplex-session") && ORDERED),
    ...(shape.startsWith("duplex") && DUPLEX),
    ...(shape === "duplex-session" && DUPLEX_SESSION),
  };
}

/**
 * Returns the tests that every transport or protocol must pass, for each channel shape that it supports.
 *
 * @example
 * ```ts
 * const binding = customBinding(binaryEncoder(), tcpTransport());
 * for (const { name, run } of transportSuite({ binding, address: "net.tcp://127.0.0.1:0/test" })) it(name, run);
 * ```
 */
export function transportSuite({
  binding,
  address,
  credentials = {},
  shapes = binding.shapes,
  datagramSize,
}: TransportSuiteOptions): ConformanceCheck[] {
  return shapes.flatMap((shape) =>
    Object.entries(checksFor(shape, datagramSize)).map(([name, check]) => ({
      name: `${shape}: ${name}`,
      async run() {
        const idles = shape === "request-reply-session" && name === TELLS_OF_ABORT;
        const link = new Link(
          idles ? binding.with({ idleTimeoutMs: IDLE_MS }) : binding,
          shape,
          address,
          datagramSize !== undefined,
          credentials,
        );
        try {
          await Promise.all([link.listener.open(), link.factory.open()]);
          await check(link);
        } finally {
          link.factory.abort();
          link.listener.abort();
        }
      },
    })),
  );
}
