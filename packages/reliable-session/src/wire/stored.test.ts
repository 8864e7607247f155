import { Message, MessageHeader, messageVersion } from "@indigojs/core";
import { XmlElement } from "@indigojs/xml";
import { expect, test } from "vitest";
import { fromStored, toStored } from "./stored.ts";

test.each(["signed", "unsigned"])("restores %s headers that are deeper than the default limit", (kind) => {
  const version = messageVersion("1.2", "1.0");
  const headersOf = (message) => (kind === "signed" ? message.headers : message.headers.unsigned);
  const deep = `<deep xmlns="urn:test">${"<a>".repeat(300)}end${"</a>".repeat(300)}</deep>`;
  const message = new Message({ version });
  headersOf(message).add(new MessageHeader(XmlElement.parse(deep, { maxDepth: 400 })));
  expect([...headersOf(fromStored(toStored(message), version))].map(({ element }) => element.text)).toEqual(["end"]);
});
