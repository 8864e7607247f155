import { basicHttp } from "@indigojs/bindings/basic-http";
import { Binding } from "@indigojs/core";
import { files, wsdl } from "@indigojs/testing/documents";
import { XmlElement } from "@indigojs/xml";
import { expect, it } from "vitest";
import { Shop } from "../contracts.fixture.ts";
import { exportMetadata, generateCode, importMetadata, ServiceDescription } from "../index.ts";

const BINARY = '<BinaryEncoding xmlns="http://schemas.microsoft.com/ws/06/2004/mspolicy/netbinary1"/>';
const ADDRESSING = '<Addressing xmlns="http://www.w3.org/2007/05/addressing/metadata"/>';
const SECURE = '<SymmetricBinding xmlns="http://schemas.xmlsoap.org/ws/2005/07/securitypolicy"/>';
const policy = (content, attributes = "") => `<wsp:Policy ${attributes}>${content}</wsp:Policy>`;
const optional = (assertion) => assertion.replace("/>", ' wsp:Optional="true"/>');
const imported = (text, options) => importMetadata(files({ "s.wsdl": text })(), options);

it.each([
  ["inline", { policy: policy(BINARY + ADDRESSING) }, "binaryEncoder 1.0"],
  [
    "by reference",
    { policy: '<wsp:PolicyReference URI="#p"/>', more: policy(BINARY, 'xml:id="p"') },
    "binaryEncoder none",
  ],
  [
    "of version 1.2",
    { policy: policy(BINARY, 'xmlns:wsp="http://schemas.xmlsoap.org/ws/2004/09/policy"') },
    "binaryEncoder none",
  ],
  [
    "with the second alternative",
    { policy: policy(`<wsp:ExactlyOne>${SECURE}<wsp:All>${BINARY}</wsp:All></wsp:ExactlyOne>`) },
    "binaryEncoder none",
  ],
  [
    "with optional assertions",
    { policy: policy(optional(ADDRESSING) + optional('<Mtom xmlns="urn:m"/>')) },
    "textEncoder 1.0",
  ],
  [
    "as a bare extension",
    { policy: '<UsingAddressing xmlns="http://www.w3.org/2006/05/addressing/wsdl"/>' },
    "textEncoder 1.0",
  ],
])("reads a policy %s", async (_, parts, expected) => {
  const { binding } = (await imported(wsdl(undefined, parts))).endpoint();
  expect(`${binding.encoder.name} ${binding.messageVersion.addressing}`).toBe(expected);
});

it.each([
  [
    "an assertion that nothing claims",
    (text) => text.replace("<soap:binding", `\n${policy(SECURE)}$&`),
    /line 9: The endpoint P .*SymmetricBinding/,
  ],
  [
    "a policy on one message",
    (text) => text.replace("<soap:body", `${policy(SECURE)}$&`),
    /line 9: .*SymmetricBinding/,
  ],
  [
    "a policy that is missing",
    (text) => text.replace("<soap:binding", '<wsp:PolicyReference URI="#gone"/>$&'),
    /line 8: .*policy #gone/,
  ],
  [
    "a policy that holds itself",
    (text) =>
      text
        .replace("<soap:binding", '<wsp:PolicyReference URI="#p"/>$&')
        .replace("<service", `${policy('<wsp:PolicyReference URI="#p"/>', 'Name="p"')}$&`),
    /refers to itself/,
  ],
  [
    "a vendor's assertion about security",
    (text) =>
      text.replace(
        "<soap:binding",
        `${policy('<s:Authentication xmlns:s="http://www.sap.com/webas/630/soap/features/authentication/"/>')}$&`,
      ),
    /assertion .*Authentication/,
  ],
  [
    "an empty choice beside an unknown assertion",
    (text) =>
      text.replace(
        "<soap:binding",
        `${policy('<wsp:ExactlyOne><wsp:ExactlyOne/><x:Strong xmlns:x="urn:x"/></wsp:ExactlyOne>')}$&`,
      ),
    /assertion .*Strong/,
  ],
  ["an unknown transport", (text) => text.replace("soap/http", "soap/smtp"), /line 8: .*the transport .*smtp/],
])("has no weaker stack for %s, and leaves other endpoints usable", async (_, change, reason) => {
  const [plain] = /<binding.*<\/service>/s.exec(wsdl());
  const other = plain.replace(/"(t:)?([BSP])"/g, '"$1$2x"');
  const description = await imported(change(wsdl()).replace("</definitions>", `${other}$&`));
  expect(description.endpoints[0]).toMatchObject({
    supported: false,
    binding: undefined,
    reason: expect.stringMatching(reason),
  });
  expect(() => description.createClient({ endpoint: "P" })).toThrow(reason);
  expect(description.endpoint().name).toBe("Px");
  expect(generateCode(description)).toMatch(/\/\/ The endpoint P is not supported/);
});

it("lets another package's element export and recognise its own assertion", async () => {
  const stamp = (options) => ({
    ...{ kind: "protocol", name: "stamp", module: "indigo-stamp", options, shapes: (inner) => inner },
    exportPolicy: () => [new XmlElement("Stamp", "urn:stamp", { attributes: options })],
  });
  const binding = new Binding([stamp({ ink: "red" }), ...basicHttp().elements]);
  const [{ text }] = exportMetadata(
    { endpoints: [{ contract: Shop, binding, address: "http://127.0.0.1:9/" }] },
    { inline: true },
  );
  const recognise = (context) => {
    const assertion = context.claim("Stamp", "urn:stamp");
    return assertion && stamp({ ink: assertion.attribute("ink") });
  };
  expect((await imported(text)).endpoints[0].supported).toBe(false);
  const code = generateCode(
    await imported(text, { policyImporters: [{ kind: "protocol", order: 1, import: recognise }] }),
  );
  expect(code).toContain('import { stamp } from "indigo-stamp";');
  expect(code).toContain('stamp({ ink: "red" })');
});

it("gives no credentials to an http address from an https WSDL, unless the user names the address", async () => {
  const parts = await imported(wsdl());
  const endpoints = [{ ...parts.endpoints[0], downgraded: true }];
  const description = new ServiceDescription(
    { ...parts, endpoints },
    { http: { headers: { authorization: "secret" } } },
  );
  expect(() => description.createClient()).toThrow("credentials would travel in plain text");
  expect(description.createClient({ address: "http://127.0.0.1:9/" }).$state).toBe("created");
  expect(generateCode(description)).not.toContain("address:");
});
