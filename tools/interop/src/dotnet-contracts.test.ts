// Contracts from C# and from its assembly, against .NET's own exporters and Microsoft's client.
import { mkdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { importDotnet } from "@indigojs/dotnet";
import {
  basicHttp,
  exportMetadata,
  FaultError,
  generateCode,
  implement,
  importMetadata,
  netTcp,
  ServiceHost,
  sampleOf,
} from "indigojs";
import { beforeAll, expect, it } from "vitest";
import { BUILD, buildDotnet, DOTNET, describeWith, PEERS, run } from "./peers.fixture.ts";
import { typesIn } from "./schema-outline.fixture.ts";

const FOLDER = join(BUILD, "generated-contracts");
const linesOf = (output) =>
  new Map(
    output
      .trim()
      .split("\n")
      .map((line) => JSON.parse(line))
      .map(({ name, results }) => [name, results]),
  );
const schemasOf = (contract) =>
  typesIn(exportMetadata({ contracts: [contract] }).flatMap(({ kind, text }) => (kind === "xsd" ? text : [])));

// The exporters cannot be asked for these. Microsoft's client checks them below.
const NOT_EXPORTED = {
  IEncoded: "they export no SOAP encoding",
  IXmlParts: "the attributes of its parameters decide its types",
  IElements: "an XElement has a type with no name",
};

async function generated(description, name) {
  mkdirSync(FOLDER, { recursive: true });
  writeFileSync(join(FOLDER, `${name}.ts`), generateCode(description));
  const module = await import(join(FOLDER, `${name}.ts`));
  return description.contracts.map(({ name }) => module[name]);
}

/** Gives back what it gets: the first parameter as the result, and each `ref` as it came. */
function echo(contract) {
  const method =
    ({ key, request, reply, faults, definition }) =>
    async (input, context) => {
      if (key === "CallBack")
        for (const callback of contract.callbacks) await context.callback[callback.key](sampleOf(callback.request));
      const first = request.kind === "parts" ? input[request.body[0]?.key] : undefined;
      if (faults.length > 0) throw new FaultError("As asked.", { type: faults[0].declared, detail: first });
      if (!reply || !(definition.output || definition.out)) return undefined;
      if (definition.out)
        return Object.fromEntries(
          Object.entries(sampleOf(reply)).map(([name, sample]) => [
            name,
            name === "result" ? first : (input[name] ?? sample),
          ]),
        );
      if (Object.keys(input).length === 0) return sampleOf(reply);
      return reply.single ? first : input;
    };
  return implement(
    contract,
    Object.fromEntries(contract.operations.map((operation) => [operation.key, method(operation)])),
  );
}

describeWith(DOTNET, "contracts from C#", () => {
  let program = [];
  let exported = new Map();
  const descriptions = {};
  beforeAll(async () => {
    program = await buildDotnet("contracts");
    exported = linesOf(await run([...program, "schemas"]));
    descriptions.assembly = await importDotnet(program[1]);
    descriptions.source = await importDotnet(join(PEERS, "contracts/contracts.csproj"));
  });

  const expectSchemas = (contracts) => {
    const [ours, theirs] = [new Set(), new Set()];
    for (const contract of contracts.filter(({ name }) => !(name in NOT_EXPORTED))) {
      const [actual, wanted] = [schemasOf(contract), typesIn(exported.get(contract.name))];
      expect
        .soft(Object.fromEntries(Object.keys(wanted).map((name) => [name, actual[name]])), contract.name)
        .toEqual(wanted);
      for (const name of Object.keys(actual)) ours.add(name);
      for (const name of Object.keys(wanted)) theirs.add(name);
    }
    return [...ours].filter((name) => !theirs.has(name));
  };

  it.each(["assembly", "source"])(
    "has the schemas of .NET's exporters, from the %s and through generated code",
    async (from) => {
      const { contracts, warnings } = descriptions[from];
      expect([contracts.map(({ name }) => name).sort(), warnings]).toEqual([[...exported.keys()].sort(), []]);
      expect(contracts.length).toBeGreaterThan(130);
      // An `object` may hold any type, so these come along from the contracts that are not compared.
      for (const extra of [expectSchemas(contracts), expectSchemas(await generated(descriptions[from], from))])
        expect(extra.filter((name) => !/\/encoded\}|urn:xml:parts|XElement$/.test(name))).toEqual([]);
    },
  );

  it("gives the same declarations and doc comments from both", () => {
    const [fromAssembly, fromSource] = ["assembly", "source"].map((from) => {
      const contracts = descriptions[from].contracts.toSorted((a, b) => (a.name < b.name ? -1 : 1));
      const types = descriptions[from].types.toSorted((a, b) =>
        JSON.stringify(a.name) < JSON.stringify(b.name) ? -1 : 1,
      );
      return generateCode({ ...descriptions[from], contracts, types });
    });
    expect(fromSource).toBe(fromAssembly);
    for (const text of ["One row of an `Order`.", "How many & more.", "What to count."])
      expect(fromSource).toContain(`/** ${text} */`);
  });

  it("publishes the annotations again after an import of .NET's own schemas", async () => {
    const names = [...exported.keys()].filter((name) => /Sparse|Sized|Maybe|Holder|EchoSetOf|PageOf|Point$/.test(name));
    for (const name of names) {
      const folder = join(FOLDER, name);
      mkdirSync(folder, { recursive: true });
      const texts = exported
        .get(name)
        .filter((text) => !text.includes('targetNamespace="http://www.w3.org/2001/XMLSchema"'));
      for (const [index, text] of texts.entries())
        writeFileSync(join(folder, `${index}.xsd`), text.replace("utf-16", "utf-8"));
      writeFileSync(join(folder, "types.ts"), generateCode(await importMetadata(folder)));
      const types = Object.values(await import(join(folder, "types.ts"))).filter((each) => "resolved" in each);
      expect.soft(typesIn(exportMetadata({ types }).map(({ text }) => text)), name).toEqual(typesIn(texts));
    }
    expect(names.length).toBeGreaterThan(10);
  });

  it("generates code that compiles under strict", async () => {
    await generated(descriptions.source, "strict");
    const tsc = fileURLToPath(new URL("../../../node_modules/typescript/bin/tsc", import.meta.url));
    const options =
      "--ignoreConfig --strict --noEmit --skipLibCheck --module nodenext --target es2023 --types node".split(" ");
    expect(await run([process.execPath, tsc, ...options, join(FOLDER, "strict.ts")])).toBe("");
  });

  it("exchanges every operation with Microsoft's client", async () => {
    const contracts = await generated(descriptions.source, "hosted");
    const errors = [];
    const host = new ServiceHost(contracts.map(echo), {
      includeExceptionDetail: true,
      onError: (error, { source }) => source !== "channel" && errors.push(error.message),
    });
    const endpoints = contracts.map((contract) => {
      const binding = contract.session || contract.callbacks.length > 0 ? netTcp({ security: "none" }) : basicHttp();
      return host.addEndpoint({
        contract,
        binding,
        address: `${binding.transport.schemes[0]}://127.0.0.1:0/${contract.name}`,
      });
    });
    await host.open();
    try {
      const bases = ["http:", "net.tcp:"].map((scheme) =>
        endpoints.find(({ address }) => address.startsWith(scheme)).address.replace(/[^/]*$/, ""),
      );
      const called = linesOf(await run([...program, "call", ...bases]));
      const expected = contracts.map(({ name, operations, callbacks }) => [
        name,
        operations
          .map((operation) => operation.name + (callbacks.length > 0 ? ` with ${callbacks.length} callbacks` : ""))
          .sort(),
      ]);
      expect(Object.fromEntries([...called].map(([name, results]) => [name, results.sort()]))).toEqual(
        Object.fromEntries(expected),
      );
      expect(errors).toEqual([]);
    } finally {
      host.abort();
    }
  });
});
