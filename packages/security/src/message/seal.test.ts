import { bank } from "@indigojs/testing/security";
import { MessageBody, messageSecurity, wsHttp, XmlName } from "indigojs";
import { describe, expect, it } from "vitest";

describe.each(["sign", "encrypt-and-sign"])("at the level %s, a body that is written by hand", (protectionLevel) => {
  async function echo(first) {
    const { connect } = await bank(wsHttp({ security: messageSecurity("username", { protectionLevel }) }));
    const inspectOutgoing = (message) => {
      const [wrapper] = message.body.elements();
      message.body = MessageBody.from((writer) => {
        first(writer, wrapper.namespace);
        writer.startElement(new XmlName("Echo", wrapper.namespace));
        writer.startElement(new XmlName("text", wrapper.namespace));
        writer.text("by hand");
        writer.endElement();
        writer.endElement();
      });
    };
    return connect({}, { behaviors: [{ inspectOutgoing }] }).Echo({ text: "typed" });
  }

  it.each(["p", ""])("may declare the prefix %j on <Body>", async (prefix) => {
    expect(await echo((writer, namespace) => writer.declare(prefix, namespace))).toBe("by hand");
  });

  it("fails for an attribute of <Body>, which would not be sent", async () => {
    await expect(echo((writer) => writer.attribute(new XmlName("k"), "v"))).rejects.toThrow(/attribute of <Body>/);
  });
});
