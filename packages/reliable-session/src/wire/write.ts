import {
  defaultFaultAction,
  EndpointAddress,
  Fault,
  Message,
  MessageBody,
  MessageHeader,
  type MessageVersion,
} from "@indigojs/core";
import { XmlElement, XmlName, type XmlWriter } from "@indigojs/xml";
import type {
  Acknowledgement,
  CreateSequence,
  CreateSequenceResponse,
  Ending,
  Packet,
  SequenceFault,
  SequenceHeader,
} from "./packet.ts";
import { BODIES, NET_NAMESPACE, type Vocabulary } from "./vocabulary.ts";

const LOWER = new XmlName("Lower");
const UPPER = new XmlName("Upper");
const BUFFER_REMAINING = new XmlName("BufferRemaining", NET_NAMESPACE, "netrm");
const MUST_UNDERSTAND = { mustUnderstand: true };

/** Makes SOAP messages of packets. */
export class PacketWriter {
  readonly #words: Vocabulary;
  readonly #version: MessageVersion;
  // Those of every message.
  readonly #names: Readonly<Record<"sequence" | "identifier" | "number", XmlName>>;

  constructor(words: Vocabulary, version: MessageVersion) {
    this.#words = words;
    this.#version = version;
    this.#names = {
      sequence: words.name("Sequence"),
      identifier: words.name("Identifier"),
      number: words.name("MessageNumber"),
    };
  }

  /** @param replyTo This side's address. WCF wants it on each of the protocol's requests. */
  write(packet: Packet, replyTo: EndpointAddress = EndpointAddress.anonymous): Message {
    const { sequence, ack, ackRequested } = packet;
    const message = packet.payload?.clone() ?? this.#ownMessage(packet, replyTo);
    if (ack || ackRequested) this.#addAcknowledgement(message, packet);
    if (sequence)
      message.headers.add(
        new MessageHeader(this.#names.sequence, this.#writeSequence.bind(this, sequence), MUST_UNDERSTAND),
      );
    return message;
  }

  #writeSequence({ id, number, last }: SequenceHeader, writer: XmlWriter): void {
    this.#identifier(writer, id);
    this.#number(writer, this.#names.number, number);
    if (last) this.#element(writer, "LastMessage");
  }

  #addAcknowledgement({ headers }: Message, { ack, ackRequested }: Packet): void {
    const words = this.#words;
    if (ack)
      headers.add(new MessageHeader(words.name("SequenceAcknowledgement"), (w) => this.#acknowledgement(w, ack)));
    if (ackRequested)
      headers.add(new MessageHeader(words.name("AckRequested"), (w) => this.#identifier(w, ackRequested)));
  }

  #ownMessage(packet: Packet, replyTo: EndpointAddress): Message {
    const { control } = packet;
    const message = new Message({ version: this.#version });
    const { headers } = message;
    headers.messageId = packet.messageId;
    headers.relatesTo = packet.relatesTo;
    if (packet.messageId) headers.replyTo = replyTo;
    if (control === undefined) {
      const name = packet.sequence ? "LastMessage" : packet.ackRequested ? "AckRequested" : "SequenceAcknowledgement";
      headers.action = this.#words.action(name);
    } else if (control.kind === "fault") {
      this.#fault(message, control);
    } else if (control.kind === "other-fault") {
      headers.action = defaultFaultAction(this.#version, "addressing");
      message.body = new Message({ body: control.fault }).body;
    } else {
      const name = BODIES[control.kind];
      headers.action = this.#words.action(name);
      message.body = MessageBody.from((writer) => this.#element(writer, name, () => this.#body(writer, control)));
    }
    return message;
  }

  #body(writer: XmlWriter, control: CreateSequence | CreateSequenceResponse | Ending): void {
    const modern = this.#words.version === "1.1";
    const address = (name: string, value: EndpointAddress): void =>
      this.#element(writer, name, () => value.writeContent(writer, this.#version.addressing));
    const behaviour = (ordered: boolean | undefined): void => {
      const text = ordered ? "DiscardFollowingFirstGap" : "NoDiscard";
      if (modern) this.#element(writer, "IncompleteSequenceBehavior", () => writer.text(text));
    };
    if (control.kind === "create") {
      const { offer, acksTo } = control;
      address("AcksTo", acksTo);
      if (offer === undefined) return;
      this.#element(writer, "Offer", () => {
        this.#identifier(writer, offer);
        if (modern) address("Endpoint", acksTo);
        behaviour(control.ordered);
      });
      return;
    }
    this.#identifier(writer, control.id);
    if (control.kind === "created") {
      const { accept, expires } = control;
      if (expires) this.#element(writer, "Expires", () => writer.text(expires));
      behaviour(control.ordered);
      if (accept) this.#element(writer, "Accept", () => address("AcksTo", accept));
    } else if (control.last) {
      this.#number(writer, this.#words.name("LastMsgNumber"), control.last);
    }
  }

  #fault(message: Message, { code, id, reason, receiver, busy }: SequenceFault): void {
    const words = this.#words;
    const modern = words.version === "1.1";
    const name = { localName: code, namespace: words.namespace };
    const subcodes = busy ? [name, { localName: "ConnectionLimitReached", namespace: NET_NAMESPACE }] : [name];
    const inHeader = id !== undefined && this.#version.soap === "1.1";
    const detail = id === undefined || inHeader ? [] : XmlElement.build((writer) => this.#identifier(writer, id));
    const fault = new Fault(reason, {
      code: receiver ? "Receiver" : "Sender",
      subcodes: inHeader ? [] : subcodes,
      detail,
    });
    message.body = new Message({ body: fault }).body;
    message.headers.action = modern ? words.action("fault") : defaultFaultAction(this.#version, "addressing");
    if (!inHeader) return;
    const content = (writer: XmlWriter): void => {
      this.#element(writer, "FaultCode", () => writer.text(writer.qualify(name)));
      if (modern) this.#element(writer, "Detail", () => this.#identifier(writer, id));
      else this.#identifier(writer, id);
    };
    message.headers.add(new MessageHeader(words.name("SequenceFault"), content));
  }

  #acknowledgement(writer: XmlWriter, { id, ranges, final, bufferRemaining }: Acknowledgement): void {
    const modern = this.#words.version === "1.1";
    this.#identifier(writer, id);
    if (modern && ranges.length === 0) this.#element(writer, "None");
    for (const range of modern || ranges.length > 0 ? ranges : [[0, 0]]) {
      writer.startElement(this.#words.name("AcknowledgementRange"));
      writer.attribute(LOWER, `${range[0]}`);
      writer.attribute(UPPER, `${range[1]}`);
      writer.endElement();
    }
    if (modern && final) this.#element(writer, "Final");
    if (bufferRemaining !== undefined) this.#number(writer, BUFFER_REMAINING, bufferRemaining);
  }

  #identifier(writer: XmlWriter, id: string): void {
    writer.startElement(this.#names.identifier);
    // As a symbol it crosses a binary session once, and then goes by number.
    writer.lexical("symbol", id);
    writer.endElement();
  }

  #number(writer: XmlWriter, name: XmlName, value: number): void {
    writer.startElement(name);
    writer.int(value);
    writer.endElement();
  }

  #element(writer: XmlWriter, name: string, content?: () => void): void {
    writer.startElement(this.#words.name(name));
    content?.();
    writer.endElement();
  }
}
