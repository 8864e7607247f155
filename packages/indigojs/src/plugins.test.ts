import { readdirSync, readFileSync } from "node:fs";
import { inspectingProtocol } from "@indigojs/core";
import { bank } from "@indigojs/testing/security";
import { XmlElement } from "@indigojs/xml";
import { expect, it } from "vitest";
import { published, ROOT } from "../../../scripts/workspace.mjs";
import * as indigo from "./index.ts";
import { plugin } from "./plugins.ts";

const {
  binaryEncoder,
  compositeDuplex,
  customBinding,
  httpTransport,
  messageSecurity,
  oneWay,
  reliableSession,
  tcpTransport,
  textEncoder,
  tls,
} = indigo;

it.each(plugin.deferred.map((each) => [Object.values(each.sections).flat()[0], each]))(
  "the deferred plug-in of %s has the sections that it is listed with",
  async (_, { sections, load }) => {
    const { write: _write, ...kinds } = (await load()).plugin.sections;
    expect(Object.fromEntries(Object.entries(kinds).map(([kind, own]) => [kind, Object.keys(own).sort()]))).toEqual(
      Object.fromEntries(Object.entries(sections).map(([kind, names]) => [kind, names.toSorted()])),
    );
  },
);

it("one name means one function in every package", async () => {
  const libraries = published.filter(({ manifest }) => manifest.name !== "@indigojs/cli");
  const entries = libraries.flatMap(({ manifest }) =>
    Object.entries(manifest.exports).flatMap(([path, { types }]) => (types ? manifest.name + path.slice(1) : [])),
  );
  const [own, others] = [new Map(Object.entries(indigo)), []];
  for (const entry of entries)
    for (const [name, value] of Object.entries(await import(entry)))
      if (own.has(name) && own.get(name) !== value) others.push(`${entry} ${name}`);
  expect([entries.length > 40, others]).toEqual([true, []]);
});

it("exports only values that the manual shows, or that its examples or generated code import", () => {
  const pages = [
    "README.md",
    ...readdirSync(`${ROOT}docs`).flatMap((name) => (name.endsWith(".md") ? `docs/${name}` : [])),
  ];
  const words = new Set(pages.flatMap((page) => readFileSync(ROOT + page, "utf8").match(/\w+/g)));
  expect(Object.keys(indigo).filter((name) => !words.has(name))).toEqual(["AnyType", "connectError"]);
});

const marker = (name) =>
  inspectingProtocol({ name, module: "markers", exportPolicy: () => [new XmlElement(name, "urn:markers")] });
const markers = {
  name: "markers",
  policyImporters: ["a", "b"].map((name) => ({
    kind: "protocol",
    import: (context) => context.claim(name, "urn:markers") && marker(name),
  })),
};
const signing = () =>
  messageSecurity("certificate", { negotiate: false, secureConversation: false, protection: "asymmetric" });
const http = () => [textEncoder(), httpTransport()];

it.each(
  [
    [marker("b"), marker("a"), ...http()],
    [marker("a"), reliableSession(), marker("b"), binaryEncoder(), tcpTransport({ security: tls() })],
    [reliableSession(), marker("b"), messageSecurity("username"), marker("a"), ...http()],
    [reliableSession(), signing(), compositeDuplex(), oneWay(), ...http()],
    [reliableSession(), compositeDuplex(), marker("a"), oneWay(), signing(), ...http()],
  ].map((elements) => [customBinding(...elements)]),
)("imports %s in the order in which it was exported", async (binding) => {
  const { host } = await bank(indigo.basicHttp(), {
    behaviors: [
      {
        configureHost: (own) =>
          own.addEndpoint({ address: `${binding.transport.schemes[0]}://127.0.0.1:0/stack`, binding }),
      },
      indigo.serviceMetadata(),
    ],
  });
  const { endpoints } = await indigo.importMetadata(host.endpoints[0].address, { plugins: [markers] });
  expect(`${endpoints[1].reason ?? endpoints[1].binding}`).toBe(`${binding}`);
});

it("gives no endpoint whose transport has passed over the policy's security", async () => {
  const { endpoint } = await bank(indigo.netTcp({ security: [indigo.messageCredential("username"), tls()] }), {
    behaviors: [indigo.serviceMetadata()],
  });
  const careless = { kind: "transport", import: () => tcpTransport() };
  const { endpoints } = await indigo.importMetadata(endpoint.address, { policyImporters: [careless] });
  expect(endpoints[0].reason).toContain("tls() in this form on tcpTransport()");
});
