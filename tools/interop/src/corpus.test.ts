// Checks a folder of real WSDLs: INDIGO_CORPUS=<folder> npm run interop -- corpus
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import type { ServiceDescription } from "@indigojs/metadata";
import { exportMetadata, importMetadata, netTcp, XmlElement } from "indigojs";
import { beforeAll, describe, expect, it } from "vitest";
import { CORPUS, WSDLS } from "./corpus.fixture.ts";
import { describeWith } from "./peers.fixture.ts";
import { compile, roundTrips, scratch, scratchPath, validate, writeCode, XMLLINT } from "./wsdl-check.fixture.ts";

/** The operations that a WSDL binds to plain HTTP GET and POST, which the index counts too. */
function notSoap(entry) {
  const bindings = XmlElement.parse(readFileSync(entry)).elements("binding");
  const plain = bindings.filter((binding) => binding.element("binding", "http://schemas.xmlsoap.org/wsdl/http/"));
  return plain.flatMap((binding) => binding.elements("operation")).length;
}

if (!CORPUS) it.skip("real WSDLs: set INDIGO_CORPUS to their folder");
else {
  describeWith(XMLLINT, "real WSDLs", () => {
    describe.each(WSDLS)("%s", (name, entry, count) => {
      const folder = scratchPath(name);
      const code = join(folder, "client.ts");
      let description: ServiceDescription;
      beforeAll(async () => {
        description = await importMetadata(entry, { offline: true });
        writeCode(description, scratch(name));
      });

      it("imports every SOAP operation, and leaves nothing out", () => {
        const pairs = description.contracts.flatMap((contract) =>
          [...contract.operations, ...contract.callbacks].map((operation) => `${contract.name} ${operation.name}`),
        );
        expect(new Set(pairs).size).toBe(count - notSoap(entry));
        expect(description.warnings).toEqual([]);
      });

      it("writes valid samples, which the generated code reads back", async () => {
        const generated = Object.values(await import(code)).filter((value) => value.callbacks);
        const readers = description.contracts.map((contract) =>
          generated.find((other) => other.name === contract.name),
        );
        const elements = [];
        for await (const trip of roundTrips(description.contracts, readers)) {
          expect(trip.read, trip.what).toEqual(trip.sent);
          elements.push(...trip.elements);
        }
        await validate(entry, elements, folder);
      });

      it("exports a WSDL whose import reads the same samples", async () => {
        const out = scratch(`${name}-export`);
        const endpoints = description.endpoints.filter((endpoint) => endpoint.supported);
        const binding = netTcp({ security: "none" });
        const all = description.contracts.map(
          (contract) => endpoints.find((each) => each.contract === contract) ?? { contract, binding },
        );
        const documents = exportMetadata({ endpoints: all, types: description.types });
        for (const { fileName, text } of documents) writeFileSync(join(out, fileName), text);
        const again = await importMetadata(join(out, documents[0].fileName));
        const readers = description.contracts.map((contract) =>
          again.contracts.find((other) => other.name === contract.name),
        );
        for await (const trip of roundTrips(description.contracts, readers))
          expect(trip.read, trip.what).toEqual(trip.sent);
      });
    });

    // One run for all, since the compiler takes longer to start than to check most of them.
    it("generates code that passes tsc --strict", async () => {
      expect(await compile(WSDLS.map(([name]) => join(scratchPath(name), "client.ts")))).toBe("");
    }, 300_000);
  });
}
