import { deepEqual, equal, ok, throws } from "node:assert/strict";
import {
  type BodyType,
  type EncoderElement,
  EndpointAddress,
  Fault,
  IndigoError,
  Message,
  MessageBody,
  type MessageEncoder,
  MessageHeader,
  parseContentType,
  uniqueId,
} from "@indigojs/core";
import { XmlElement, XmlName } from "@indigojs/xml";
import { type ConformanceCheck, failsWith } from "./check.ts";

import { streamedChecks } from "./streamed-checks.ts";

/** The options of {@link encoderSuite}. */
export interface EncoderSuiteOptions {
  /** The encoder to test, with its default limits. */
  readonly encoder: EncoderElement;
}

/** Two encoders, as the two sides of a connection have them. */
interface Pair {
  readonly sender: MessageEncoder;
  readonly receiver: MessageEncoder;
  pass(message: Message): Message;
}

const ITEM = new XmlName("item", "urn:conformance");
const TEXTS = ["", " ", " a\r\nb\t", "<&>\"']]>", "héllo 世界 😀", "\u0001", "x".repeat(70_000)];
const BYTES = [new Uint8Array(), Uint8Array.of(13, 10, 45, 45, 0, 255), new Uint8Array(70_000).fill(10)];

const texts: BodyType<string[]> = {
  write(writer, values) {
    for (const value of values) {
      writer.startElement(ITEM);
      writer.text(value);
      writer.endElement();
    }
  },
  read(reader) {
    const values: string[] = [];
    while (reader.moveToElement()) values.push(reader.readText());
    return values;
  },
};

function withBody(body: MessageBody | Fault | string): Message {
  return new Message({ action: "urn:conformance/Act", body });
}

const CHECKS: Record<string, (pair: Pair) => void | Promise<void>> = {
  "accepts its own content type, and no foreign one"({ sender, receiver }) {
    ok(receiver.accepts(parseContentType(sender.contentType)));
    ok(receiver.accepts(parseContentType(sender.encode(new Message()).contentType)));
    ok(!receiver.accepts(parseContentType("image/png")));
  },

  "carries an empty body"({ pass, receiver }) {
    const received = pass(new Message({ action: "urn:a" }));
    ok(received.body.isEmpty);
    deepEqual(received.version, receiver.messageVersion);
  },

  "carries the addressing headers"({ pass, sender }) {
    const message = new Message({ action: "urn:a", to: "http://example.com/to?a=1&b=2" });
    const [messageId, relatesTo] = [uniqueId(), "urn:not-a-uuid"];
    const replyTo = new EndpointAddress("urn:back", { referenceParameters: [XmlElement.parse("<key>7</key>")] });
    Object.assign(message.headers, { messageId, relatesTo, replyTo, faultTo: EndpointAddress.anonymous });
    const { headers } = pass(message);
    equal(headers.size, 0);
    if (sender.messageVersion.addressing === "none") return;
    deepEqual(
      [headers.action, headers.to, headers.messageId, headers.relatesTo],
      ["urn:a", message.headers.to, messageId, relatesTo],
    );
    deepEqual(
      [headers.replyTo?.uri, headers.replyTo?.referenceParameters[0]?.text, headers.faultTo?.isAnonymous],
      ["urn:back", "7", true],
    );
  },

  "carries other headers, in order, with their SOAP attributes"({ pass }) {
    const first = new MessageHeader(new XmlName("First", "urn:h"), "1", { mustUnderstand: true, actor: "urn:role" });
    const { headers } = pass(new Message({ headers: [first, XmlElement.parse('<Second a="b"><in>2</in></Second>')] }));
    const seen = [...headers].map((header) => [
      header.localName,
      header.mustUnderstand,
      header.actor,
      header.element.text,
    ]);
    deepEqual(seen, [
      ["First", true, "urn:role", "1"],
      ["Second", false, undefined, "2"],
    ]);
  },

  "carries text unchanged"({ pass }) {
    deepEqual(pass(withBody(MessageBody.of(texts, TEXTS))).body.read(texts), TEXTS);
  },

  "carries bytes unchanged"({ pass }) {
    for (const bytes of BYTES) {
      const body = MessageBody.from((writer) => {
        writer.startElement(ITEM);
        writer.bytes(bytes);
        writer.endElement();
      });
      deepEqual(pass(withBody(body)).body.read({ read: (reader) => reader.readBytes() }), bytes);
    }
  },

  "carries numbers exactly"({ pass }) {
    const decimal = "7922816251426433759354395033.5";
    const body = MessageBody.from((writer) => {
      writer.array(ITEM, "long", [9223372036854775807n, 9007199254740993n]);
      writer.array(ITEM, "double", [-0, 0.1, Infinity, Number.NaN]);
      writer.startElement(ITEM);
      writer.lexical("decimal", decimal);
      writer.endElement();
    });
    deepEqual(pass(withBody(body)).body.read(texts), [
      "9223372036854775807",
      "9007199254740993",
      "-0",
      "0.1",
      "INF",
      "NaN",
      decimal,
    ]);
  },

  "keeps namespaces, attributes, and prefixes that only values use"({ pass }) {
    const [element] = pass(
      withBody('<a xmlns="urn:a" xmlns:q="urn:q" q:k="v"><b xmlns="">q:name</b></a>'),
    ).body.elements();
    const child = element?.element("b", "");
    deepEqual([element?.namespace, element?.attribute("k", "urn:q")], ["urn:a", "v"]);
    deepEqual(child?.scope.resolve(child.text), { localName: "name", namespace: "urn:q" });
  },

  "carries a fault"({ pass }) {
    const subcodes = [{ localName: "OutOfStock", namespace: "urn:codes" }];
    const { fault } = pass(
      withBody(new Fault("None <left>", { subcodes, detail: [XmlElement.parse("<sku>7</sku>")] })),
    );
    deepEqual(
      [fault?.reason, fault?.code, fault?.subcodes, fault?.detail[0]?.text],
      ["None <left>", "Sender", subcodes, "7"],
    );
  },

  "lets a received message be read twice and sent on, after later messages"({ pass }) {
    const received = pass(withBody(MessageBody.of(texts, ["one", "two"])));
    pass(withBody("<later/>"));
    deepEqual(
      [received.body.read(texts), received.body.read(texts), pass(received).body.read(texts)],
      Array(3).fill(["one", "two"]),
    );
  },

  "is unharmed by a message that fails while it is written"({ pass }) {
    const failing = MessageBody.from((writer) => {
      writer.startElement(new XmlName("fresh", "urn:fresh"));
      throw new RangeError("halfway");
    });
    throws(() => pass(withBody(failing)), RangeError);
    equal(pass(withBody('<fresh xmlns="urn:fresh">ok</fresh>')).body.elements()[0]?.namespace, "urn:fresh");
  },

  "carries many different names"({ pass }) {
    for (let index = 0; index < 600; index++) {
      equal(pass(withBody(`<name${index} xmlns="urn:${index}"/>`)).body.firstElement?.localName, `name${index}`);
    }
  },

  "refuses a message that is nested too deep"({ pass }) {
    const body = MessageBody.from((writer) => {
      for (let level = 0; level < 5000; level++) writer.startElement(ITEM);
      for (let level = 0; level < 5000; level++) writer.endElement();
    });
    return failsWith(() => pass(withBody(body)).body.elements(), "LIMIT_EXCEEDED");
  },
};

/** Decodes damaged bytes with a fresh encoder, and returns whether it rejected them. */
function refuses(element: EncoderElement, session: boolean, bytes: Uint8Array, contentType: string): boolean {
  try {
    element.createEncoder({ session }).decode(bytes, parseContentType(contentType)).body.elements();
    return false;
  } catch (error) {
    ok(error instanceof IndigoError, `Damaged input must give an IndigoError, not ${error}`);
    return true;
  }
}

/**
 * Returns the tests that every encoder must pass, with and without a session.
 *
 * @example
 * ```ts
 * for (const { name, run } of encoderSuite({ encoder: textEncoder() })) it(name, run);
 * ```
 */
export function encoderSuite({ encoder }: EncoderSuiteOptions): ConformanceCheck[] {
  const buffered = [false, true].flatMap((session) => {
    const createPair = (): Pair => {
      const [sender, receiver] = [encoder.createEncoder({ session }), encoder.createEncoder({ session })];
      const pass = (message: Message): Message => {
        const { bytes, contentType } = sender.encode(message);
        return receiver.decode(bytes, parseContentType(contentType));
      };
      return { sender, receiver, pass };
    };
    const damage = ({ sender }: Pair): void => {
      const { bytes, contentType } = sender.encode(withBody('<a xmlns="urn:a" k="v"><b>text</b><c/></a>'));
      // An envelope may be followed by a few bytes that carry nothing, such as a line end or a checksum.
      for (let length = 0; length < bytes.length - 10; length++) {
        ok(
          refuses(encoder, session, bytes.subarray(0, length), contentType),
          `A message cut at byte ${length} was accepted.`,
        );
      }
      for (const [index, byte] of bytes.entries()) {
        for (const bit of [1, 0x40, 0x80])
          refuses(encoder, session, new Uint8Array(bytes).with(index, byte ^ bit), contentType);
      }
    };
    return Object.entries({ ...CHECKS, "refuses cut and damaged messages with its own errors": damage }).map(
      ([name, check]) => ({
        name: `${session ? "in a session" : "without a session"}: ${name}`,
        run: async () => check(createPair()),
      }),
    );
  });
  return [...buffered, ...(encoder.streams ? streamedChecks(encoder) : [])];
}
