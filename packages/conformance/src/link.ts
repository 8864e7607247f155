import { setTimeout as sleep } from "node:timers/promises";
import {
  type Binding,
  type ChannelFactory,
  type ChannelListener,
  type CommunicationObject,
  type Credentials,
  type DuplexSessionChannel,
  Message,
  type ReplyChannel,
  type RequestChannel,
  type Shape,
} from "@indigojs/core";
import { XmlElement } from "@indigojs/xml";

const ACCEPT_MS = 100;

/** A channel as the widest type. Each check uses only what its shape has. */
export type ClientEnd = DuplexSessionChannel & RequestChannel;
export type ServiceEnd = DuplexSessionChannel;

export function note(text: string): Message {
  return new Message({
    action: "urn:conformance/Note",
    body: new XmlElement("note", "urn:conformance", { children: [text] }),
  });
}

export function textOf(message: Message | undefined): string | undefined {
  return message?.body.elements()[0]?.text;
}

/** The credentials of the client and the service under test. */
export interface SuiteCredentials {
  readonly client?: Credentials | undefined;
  readonly service?: Credentials | undefined;
}

/** A listener and a factory for one check. */
export class Link {
  readonly shape: Shape;
  readonly isDatagram: boolean;
  readonly listener: ChannelListener<CommunicationObject>;
  readonly factory: ChannelFactory<CommunicationObject>;

  constructor(
    binding: Binding,
    shape: Shape,
    address: string,
    isDatagram: boolean,
    { client, service }: SuiteCredentials,
  ) {
    this.shape = shape;
    this.isDatagram = isDatagram;
    this.listener = binding.buildChannelListener(shape, address, { credentials: service });
    this.factory = binding.buildChannelFactory(shape, { credentials: client });
  }

  createChannel(address: string = this.listener.uri.href): ClientEnd {
    return this.factory.createChannel(address) as ClientEnd;
  }

  /** Opens a client's channel, and accepts and opens the service's. */
  async connect(): Promise<[ClientEnd, ServiceEnd]> {
    const client = this.createChannel();
    const accepting = this.listener.accept().then(async (channel) => {
      await channel?.open();
      return channel as ServiceEnd;
    });
    accepting.catch(() => undefined);
    await client.open();
    const service = await Promise.race([accepting, sleep(ACCEPT_MS, undefined, { ref: false })]);
    if (service) return [client, service];
    // A session may come to the service only with its first message, as a secure conversation does.
    await Promise.all([this.deliver(client, note("")), accepting.then((late) => this.take(late))]);
    return [client, await accepting];
  }

  /** Sends a message as the shape requires: as a request, or one-way. */
  deliver(client: ClientEnd, message: Message): Promise<unknown> {
    return this.shape.startsWith("request-reply") ? client.request(message) : client.send(message);
  }

  /** Delivers a message, and returns it as the service received it. */
  async transfer(client: ClientEnd, service: ServiceEnd, message: Message): Promise<Message | undefined> {
    const sending = this.deliver(client, message);
    return (await Promise.all([this.take(service), sending]))[0];
  }

  /** The service's next message. A request is accepted with no reply. */
  async take(service: ServiceEnd): Promise<Message | undefined> {
    if (!this.shape.startsWith("request-reply")) return service.receive();
    const context = await requests(service).receive();
    await context?.reply();
    return context?.message;
  }
}

export function requests(service: ServiceEnd): ReplyChannel {
  return service as unknown as ReplyChannel;
}
