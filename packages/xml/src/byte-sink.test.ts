import { expect, it } from "vitest";
import { TextXmlWriter, XmlElement, XmlName } from "./index.ts";

it("bytes that a writer has returned twice are not lent to another writer", () => {
  const writer = new TextXmlWriter();
  XmlElement.parse("<a>first message</a>").write(writer);
  const bytes = writer.toBytes();
  const busy = new TextXmlWriter();
  expect(`${writer}`).toBe("<a>first message</a>");
  XmlElement.parse("<b>second</b>").write(new TextXmlWriter());
  XmlElement.parse("<c>third</c>").write(busy);
  expect([`${bytes}`, `${writer}`]).toEqual(["<a>first message</a>", "<a>first message</a>"]);
});

it.each([10, 300_000])("bytes that were returned after a text of %i do not change as writing goes on", (size) => {
  const writer = new TextXmlWriter();
  writer.startElement(new XmlName("a"));
  writer.text("x".repeat(size));
  writer.startElement(new XmlName("b"));
  const bytes = writer.toBytes();
  writer.endElement();
  writer.endElement();
  expect([`${bytes}`.slice(-4), `${writer}`.slice(-9)]).toEqual(["x<b>", "x<b/></a>"]);
});
