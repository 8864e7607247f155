// The gateway's OpenAPI documents, against a validator, Ajv and the client that openapi-typescript makes.
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { main } from "@indigojs/cli";
import { jsonOfReceived } from "@indigojs/contract";
import { gate, hosted } from "@indigojs/testing/hosting";
import { Validator } from "@seriousme/openapi-schema-validator";
import { Ajv2020 } from "ajv/dist/2020.js";
import {
  basicHttp,
  dataContract,
  FaultError,
  implement,
  importMetadata,
  jsonGateway,
  netTcp,
  operation,
  sampleOf,
  serviceContract,
  serviceMetadata,
  t,
  toJson,
} from "indigojs";
import openapiTS, { astToString } from "openapi-typescript";
import { expect, it, onTestFinished } from "vitest";
import { CORPUS, WSDLS } from "./corpus.fixture.ts";
import { compile, scratch } from "./wsdl-check.fixture.ts";

/** Checks values against the schemas at paths of a document. */
function checker(document) {
  const ajv = new Ajv2020({
    strict: false,
    validateFormats: false,
    inlineRefs: false,
    code: { optimize: false },
  }).addSchema(document, "api");
  return (value, ...path) => {
    const validate = ajv.getSchema(
      `api#/${path.map((step) => encodeURIComponent(step.replaceAll("/", "~1"))).join("/")}/content/application~1json/schema`,
    );
    expect([path, validate(value), validate.errors]).toEqual([path, true, null]);
  };
}

/** Raw XML keeps the prefixes that were in scope where it was read, and the envelope's is one. */
const outOfEnvelope = (json) =>
  JSON.parse(JSON.stringify(json).replace(/ xmlns:s=\\"http:\/\/schemas\.xmlsoap\.org\/soap\/envelope\/\\"/g, ""));

if (!CORPUS) it.skip("real WSDLs: set INDIGO_CORPUS to their folder");
it.each(WSDLS)("indigo mock starts for %s", async (_name, entry) => {
  const said = { out: "", err: "" };
  const to = (name) => (text) => {
    said[name] += text;
  };
  const code = await main(["mock", entry, "--offline"], {
    out: to("out"),
    err: to("err"),
    interrupted: async () => {},
  });
  expect([code, said.out], said.err).toEqual([0, expect.stringMatching(/^[\w.]+:\/\//)]);
});

it.each(WSDLS)(
  "%s has a valid document, and its samples pass through and fit it",
  async (_name, entry) => {
    const { contracts } = await importMetadata(entry, { offline: true });
    for (const contract of contracts.filter(({ operations }) => operations.length > 0)) {
      const received = [];
      const answer = ({ key, reply }) => [
        key,
        async (input) => received.push(await jsonOfReceived(input)) && reply && sampleOf(reply, { depth: 2 }),
      ];
      const binding = contract.session || contract.callbacks.length > 0 ? netTcp({ security: "none" }) : basicHttp();
      const { connect } = await hosted(
        implement(contract, Object.fromEntries(contract.operations.map(answer))),
        binding,
      );
      const callbacks = Object.fromEntries(contract.callbacks.map(({ key }) => [key, () => undefined]));
      const handle = jsonGateway(connect({ callbacks }));
      onTestFinished(handle.close);
      const document = await (await handle(new Request("http://localhost/openapi.json"))).json();
      expect(await new Validator().validate(structuredClone(document))).toEqual({ valid: true });
      const check = checker(document);
      for (const { key, request, reply } of contract.operations.filter(({ initiating }) => initiating)) {
        const path = `/${encodeURIComponent(contract.name)}/${encodeURIComponent(key)}`;
        const input = toJson(request, sampleOf(request, { depth: 2 }));
        check(input, "paths", path, "post", "requestBody");
        const init = { method: "POST", headers: { "content-type": "application/json" }, body: JSON.stringify(input) };
        const response = await handle(new Request(`http://localhost${path}`, init));
        expect([path, response.ok || (await response.text())]).toEqual([path, true]);
        await expect.poll(() => received).toHaveLength(1);
        expect(outOfEnvelope(received.pop())).toMatchObject(input);
        if (response.status !== 200) continue;
        const result = await response.json();
        check(result, "paths", path, "post", "responses", "200");
        const sent = toJson(reply, sampleOf(reply, { depth: 2 }));
        expect({ result: outOfEnvelope(result) }).toMatchObject({ result: sent });
      }
    }
  },
  280_000,
);

it("a client from openapi-typescript compiles, and calls a net.tcp service through the command", async () => {
  const Refusal = dataContract({ name: "Refusal", members: { Left: t.int } });
  const Order = dataContract({
    name: "Order",
    members: { Id: t.long, Size: t.enum({ name: "Size", values: ["S", "L"] }), Note: t.string.nullable() },
  });
  const Shop = serviceContract({
    name: "IShop",
    operations: { Place: operation({ input: { order: Order }, output: Order, faults: [Refusal] }) },
  });
  const Place = ({ order }) => {
    if (order.Size === "L") throw new FaultError("Sold out", { type: Refusal, detail: { Left: 0 } });
    return { ...order, Id: order.Id + 1n };
  };
  const { endpoint } = await hosted(implement(Shop, { Place }), netTcp({ security: "none" }), {
    behaviors: [serviceMetadata()],
  });
  const [printed, stop] = [gate(), gate()];
  const terminal = { out: printed.open, err: printed.open, interrupted: () => stop.opened };
  const ended = main(["gateway", endpoint.address], terminal);
  onTestFinished(stop.open);
  const [baseUrl] = (await printed.opened).split("\n");
  expect(baseUrl).toMatch(/^http:\/\/127\.0\.0\.1:\d+$/);
  const folder = scratch("gateway");
  writeFileSync(
    join(folder, "api.ts"),
    astToString(await openapiTS(await (await fetch(`${baseUrl}/openapi.json`)).json())),
  );
  writeFileSync(
    join(folder, "use.ts"),
    `import type { StandardSchemaV1 } from "@standard-schema/spec";
    import { t } from "indigojs";
    import createClient from "openapi-fetch";
    import type { paths } from "./api.js";
    export const standard: StandardSchemaV1<unknown, bigint[]> = t.list(t.long);
    export async function place(baseUrl: string, Size: "S" | "L"): Promise<string | number | undefined> {
      const client = createClient<paths>({ baseUrl });
      // @ts-expect-error: a long is a string
      const wrong = () => client.POST("/IShop/Place", { body: { order: { Id: 1, Size, Note: null } } });
      void wrong;
      const { data, error } = await client.POST("/IShop/Place", { body: { order: { Id: "9007199254740992", Size, Note: null } } });
      return error && "data" in error ? error.data.Left : data?.Id;
    }`,
  );
  await compile([join(folder, "use.ts")]);
  const { place } = await import(join(folder, "use.ts"));
  expect([await place(baseUrl, "S"), await place(baseUrl, "L")]).toEqual(["9007199254740993", 0]);
  const large = await fetch(`${baseUrl}/IShop/Place`, {
    method: "POST",
    headers: { "content-type": "application/json" },
    body: " ".repeat(4_200_000),
  });
  expect(large.status).toBe(413);
  stop.open();
  expect(await ended).toBe(0);
});

it("the command opens to a network only on request", async () => {
  let said = "";
  const code = await main(["gateway", "none.wsdl", "--host", "0.0.0.0"], { out() {}, err: (text) => (said += text) });
  expect([code, said]).toEqual([2, expect.stringContaining("Pass --authorize MODULE, or --public")]);
});
