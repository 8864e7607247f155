import { mkdtempSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { fileURLToPath } from "node:url";
import {
  checkConfig,
  exportMetadata,
  generateCode,
  importMetadata,
  messageCredential,
  messageSecurity,
  netTcp,
  operation,
  reliableSession,
  sampleOf,
  serviceContract,
  t,
  tls,
  windows,
  ws2007Http,
  wsHttp,
} from "indigojs";
import type { Target } from "../target.ts";

// An empty folder beside the bundle, so that a path in an input names no file.
const FOLDER = mkdtempSync(join(dirname(fileURLToPath(import.meta.url)), "input-"));

export function wsdl(): Target {
  const contract = serviceContract({
    name: "IStock",
    operations: {
      Count: operation({ input: { items: t.map(t.string, t.guid) }, output: t.list(t.int), faults: [t.int] }),
    },
  });
  const bindings = [
    netTcp({ security: windows(), reliable: reliableSession() }),
    wsHttp({ security: messageSecurity("certificate") }),
    ws2007Http({ security: [messageCredential("username"), tls()] }),
  ];
  const exported = bindings.map((binding) => {
    const endpoint = { name: "Port", contract, binding, address: `${binding.transport.schemes[0]}://host/stock` };
    return exportMetadata({ endpoints: [endpoint] }, { inline: true })[0]?.text ?? "";
  });
  return {
    seeds: exported.map((document) => Buffer.from(document)),
    textual: 10,
    async run(input) {
      writeFileSync(join(FOLDER, "input.wsdl"), input);
      const description = await importMetadata(join(FOLDER, "input.wsdl"), { offline: true });
      generateCode(description);
      for (const { request } of description.contracts.flatMap(({ operations }) => operations))
        request.toMessage(sampleOf(request)).toString();
    },
  };
}

export const config: Target = {
  seeds: [],
  textual: 9,
  run: (input) => checkConfig(join(FOLDER, "app.config"), { content: input.toString(), env: { X: "1" } }),
};
