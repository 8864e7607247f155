import { messageVersion, readEnvelope } from "@indigojs/core";
import { TextXmlReader } from "@indigojs/xml";
import { expect, it } from "vitest";
import { readPacket } from "./read.ts";
import { NAMESPACES, Vocabulary } from "./vocabulary.ts";

function received(content, attributes = 's:mustUnderstand="1"') {
  const header = `<other/> <r:Sequence xmlns:r="${NAMESPACES["2005/02"]}" ${attributes}>${content}</r:Sequence><last/>`;
  const xml = `<s:Envelope xmlns:s="http://www.w3.org/2003/05/soap-envelope"> <s:Header>${header}</s:Header><s:Body/></s:Envelope>`;
  return readEnvelope(() => new TextXmlReader(xml), messageVersion());
}

const [ID, NUMBER] = ["<r:Identifier> urn:a </r:Identifier>", "<r:MessageNumber>7</r:MessageNumber>"];
const sequenceOf = (message) => readPacket(message, new Vocabulary("2005/02")).sequence;

it.each([
  [ID + NUMBER, undefined, false],
  [`\n${NUMBER}\n${ID}\n`, undefined, false],
  [`${ID}<r:MessageNumber> +7 </r:MessageNumber>`, 's:mustUnderstand="true"', false],
  [`${ID}${NUMBER}<r:LastMessage/>`, "", true],
])("reads the Sequence header %j", (content, attributes, last) => {
  expect(sequenceOf(received(content, attributes))).toEqual({ id: "urn:a", number: 7, last });
});

it("says what is wrong with a Sequence header", () => {
  expect(() => sequenceOf(received(ID + NUMBER.replace("7", "0")))).toThrow("a whole number from 1");
  expect(() => sequenceOf(received(NUMBER))).toThrow("has no <Identifier>");
});

it("still gives the header whole to a log or a router", () => {
  const message = received(ID + NUMBER);
  expect([...message.headers].map(({ element, mustUnderstand }) => [element.text, mustUnderstand])).toEqual([
    ["", false],
    [" urn:a 7", true],
    ["", false],
  ]);
  expect(`${message}`).toContain(`s:mustUnderstand="1">${ID}${NUMBER}</r:Sequence>`);
});
