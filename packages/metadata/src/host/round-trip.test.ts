import { readdirSync } from "node:fs";
import { customBinding } from "@indigojs/bindings";
import { basicHttp } from "@indigojs/bindings/basic-http";
import { netHttp } from "@indigojs/bindings/net-http";
import { netTcp } from "@indigojs/bindings/net-tcp";
import { wsDualHttp } from "@indigojs/bindings/ws-dual-http";
import { wsHttp } from "@indigojs/bindings/ws-http";
import { ws2007Http } from "@indigojs/bindings/ws2007-http";
import { flattened } from "@indigojs/core/plugins";
import { binaryEncoder } from "@indigojs/encoder-binary";
import { mtomEncoder } from "@indigojs/encoder-mtom";
import { protobufEncoder } from "@indigojs/encoder-protobuf";
import { textEncoder } from "@indigojs/encoder-text";
import { reliableSession } from "@indigojs/reliable-session";
import { messageCredential } from "@indigojs/security";
import { httpTransport } from "@indigojs/transport-http";
import { plugin } from "indigojs/plugins";
import { expect, it } from "vitest";
import { Chat, openHost, Shop } from "../contracts.fixture.ts";
import { generateCode, importMetadata } from "../index.ts";
import { outline } from "../outline.fixture.ts";

const security = "none";
// Each stack, as the code that must be generated for it.
const STACKS = [
  ["basicHttp()", basicHttp(), Shop],
  ['wsHttp({ security: "none" })', wsHttp({ security }), Shop],
  [
    'wsHttp({ security: "none", reliable: reliableSession({ version: "1.1" }) })',
    wsHttp({ security, reliable: reliableSession({ version: "1.1" }) }),
    Shop,
  ],
  [
    'ws2007Http({ security: messageCredential("none", { secureConversation: false, trust: "1.3" }) })',
    ws2007Http({ security: messageCredential("none", { secureConversation: false }) }),
    Shop,
  ],
  [
    'basicHttp({ encoder: mtomEncoder({ soap: "1.1", addressing: "none" }) })',
    basicHttp({ encoder: mtomEncoder() }),
    Shop,
  ],
  [
    'netTcp({ security: "none", encoder: protobufEncoder({ soap: "1.2", addressing: "1.0" }) })',
    netTcp({ security, encoder: protobufEncoder() }),
    Shop,
  ],
  ['netTcp({ security: "none", streamed: true })', netTcp({ security, streamed: true }), Shop],
  ['wsDualHttp({ security: "none" })', wsDualHttp({ security }), Chat],
  [
    'netTcp({ security: "none", reliable: reliableSession() })',
    netTcp({ security, reliable: reliableSession() }),
    Chat,
  ],
  ["netHttp({ reliable: reliableSession() })", netHttp({ reliable: reliableSession() }), Shop],
  ["netHttp()", netHttp(), Shop],
  ["netHttp()", netHttp(), Chat],
  ['netTcp({ security: "none" })', netTcp({ security }), Shop],
  ['netTcp({ security: "none" })', netTcp({ security }), Chat],
  [
    'netTcp({ security: "none", encoder: textEncoder({ soap: "1.2", addressing: "1.0" }) })',
    netTcp({ security, encoder: textEncoder() }),
    Shop,
  ],
  [
    'customBinding(textEncoder({ soap: "1.1", addressing: "2004/08" }), httpTransport())',
    customBinding(textEncoder({ soap: "1.1", addressing: "2004/08" }), httpTransport()),
    Shop,
  ],
  [
    'customBinding(binaryEncoder({ soap: "1.2", addressing: "none" }), httpTransport())',
    customBinding(binaryEncoder({ addressing: "none" }), httpTransport()),
    Shop,
  ],
];

const bare = (code) => code.replace(/\s+/g, "").replace(/,(?=[)}])/g, "");

it.each(STACKS)("exports and imports an equal description, and calls it: %s (%#)", async (code, binding, contract) => {
  const tcp = binding.transport.schemes[0] === "net.tcp";
  const [{ address }] = await openHost([
    { address: `${tcp ? "net.tcp" : "http"}://127.0.0.1:0/shop`, binding, contract },
  ]);
  const sources = [address, `${address}/mex`, ...(tcp ? [] : [`${address}?wsdl`, `${address}?singleWsdl`])];
  const descriptions = await Promise.all(sources.map((source) => importMetadata(source)));
  for (const { contracts, endpoints } of descriptions) {
    expect(contracts.map(outline)).toEqual([outline(contract)]);
    const stack = (each) => [each.name, `${each}`, each.messageVersion];
    expect(endpoints.map((endpoint) => [endpoint.address, stack(endpoint.binding)])).toEqual([
      [address, stack(binding)],
    ]);
  }
  const [generated, ...others] = descriptions.map((each) => generateCode(each));
  expect(others).toEqual(others.map(() => generated));
  expect(bare(generated)).toContain(bare(`binding: ${code}`));
  const client = descriptions[0].createClient({ callbacks: { Said() {}, Ask: () => 1 } });
  expect(await client.Add({ a: 1, b: 2 })).toBe(3);
  await client.$close();
});

it("knows and covers every preset", () => {
  const files = readdirSync(new URL("../../../bindings/src", import.meta.url)).filter((file) =>
    /-(?:http|tcp|pipe|uds)\.ts$/.test(file),
  );
  const names = files.map((file) => file.slice(0, -3).replace(/-(.)/g, (_, letter) => letter.toUpperCase())).sort();
  const presets = flattened([plugin]).flatMap((each) => each.presets ?? []);
  expect(presets.map(({ name }) => name).sort()).toEqual(names);
  // The tests of transport-ipc import netPipe and netUds.
  expect(["netPipe", "netUds", ...STACKS.map(([, binding]) => binding.name)]).toEqual(expect.arrayContaining(names));
});

it("keeps contracts of several namespaces, and each one's endpoints", async () => {
  const [{ address }] = await openHost([
    { address: "http://127.0.0.1:0/shop", binding: basicHttp(), name: "Web" },
    { address: "net.tcp://127.0.0.1:0/chat", binding: netTcp({ security }), contract: Chat },
  ]);
  for (const tail of ["?wsdl", "?singleWsdl", "/mex"]) {
    const { contracts, endpoints } = await importMetadata(address + tail);
    expect(contracts.map(outline)).toEqual([Shop, Chat].map(outline));
    expect(endpoints.map(({ name, contractName }) => [name, contractName])).toEqual([
      ["Web", "IShop"],
      ["NetTcpBinding_IChat", "IChat"],
    ]);
  }
});
