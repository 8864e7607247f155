import { buffer } from "node:stream/consumers";
import { ByteStream } from "@indigojs/core";
import { describe, expect, it } from "vitest";
import { textEncoder } from "./index.ts";

const reading = { paths: [[{ localName: "data", namespace: "" }]], maxMessageSize: 1000, maxStreamSize: Infinity };

describe.each([1, 5, 1000])("in pieces of %i bytes", (size) => {
  async function read(content, lead = "") {
    const bytes = Buffer.from(
      `${lead}<e:Envelope xmlns:e="http://www.w3.org/2003/05/soap-envelope">\r\n<e:Body>${content}</e:Body></e:Envelope>`,
    );
    async function* pieces() {
      for (let at = 0; at < bytes.length; at += size)
        yield new Promise((give) => setImmediate(give, bytes.subarray(at, at + size)));
    }
    const { body } = await textEncoder().createEncoder().decodeStreamed(ByteStream.from(pieces()), undefined, reading);
    return `${await buffer(body.stream)}`;
  }

  it("reads base64 in lines, as other toolkits write it", async () => {
    expect(
      await read('<data a="é">\r\n aGVs&#xD;\nbG8gd&#13;29y\tbGQ= </data>\n', '\ufeff\r\n<?xml version="1.0"?>'),
    ).toBe("hello world");
  });

  it.each([
    ["<data>aGVs*G8g</data>", "base64"],
    ["<data>aGVs_G8g</data>", "base64"],
    ["<data>aGU=bG8g</data>", "base64"],
    ["<data>aGVs&amp;</data>", "base64"],
    ["<data>aGVs<![CDATA[bG8g]]></data>", "followed by other content"],
    ["<data>aGVs</data><late/>", "followed by other content"],
    ["<data>aGVs</other>", "not well formed"],
  ])("refuses %s", (content, error) => expect(read(content)).rejects.toThrow(error));
});
