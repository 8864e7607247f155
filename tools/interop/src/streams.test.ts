import { spawnSync } from "node:child_process";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { dataContract, operation, protobufEncoder, protoSchema, ServiceHost, serviceContract, t } from "indigojs";
import { beforeAll, expect, it, onTestFinished } from "vitest";
import { buildDotnet, DOTNET, describeWith, run } from "./peers.fixture.ts";
import { bindingOf, files } from "./streams.fixture.ts";

const CHECKS = ["upload", "download", "empty", "message contract", "bytes", "fault", "cut"];
const STACKS = [
  "http text Streamed",
  "http mtom Streamed",
  "http mtom Buffered",
  "http12 mtom Streamed",
  "http12 mtom Buffered",
  "http12 binary Streamed",
  "http12 gzip Streamed",
  "http12 gzip Buffered",
  "http12 deflate Buffered",
  "tcp binary Streamed",
  "tcp text Streamed",
  "tcp mtom Streamed",
  "tcp mtom Buffered",
  "tcp gzip Streamed",
  "tcp deflate Streamed",
  "tcp gzip Buffered",
  "tcp deflate Buffered",
  "websocket binary Streamed",
  "websocket text Streamed",
  "websocket mtom Streamed",
];

describeWith(DOTNET, "Microsoft's client, with streams, MTOM and compression", () => {
  let client: string[];
  beforeAll(async () => {
    client = await buildDotnet("wcf-streams");
  }, 300_000);

  it.each(STACKS)("%s", async (stack) => {
    const binding = bindingOf(...stack.split(" "));
    const host = new ServiceHost(files, { onError: () => undefined });
    const endpoint = host.addEndpoint({ address: `${binding.transport.schemes[0]}://127.0.0.1:0/files`, binding });
    onTestFinished(() => host.abort());
    await host.open();
    const printed = await run([...client, ...stack.split(" "), endpoint.address]);
    expect(printed.trim().split("\n")).toEqual(CHECKS.map((name) => `ok ${name}`));
  });
});

const PROTOC = { name: "protoc", probe: ["protoc", "--version"], install: "apt-get install protobuf-compiler" };

describeWith(PROTOC, "protoc", () => {
  it("decodes a body with the exported schema", () => {
    const Pet = dataContract({
      name: "Pet",
      members: { Name: t.string, name: t.int.optional(), "größe-x": t.float.optional() },
    });
    dataContract({ name: "Dog", extends: Pet, members: { Good: t.boolean } });
    const members = {
      Id: t.long.field(1),
      Note: t.string.nullable().field(2),
      At: t.dateTime,
      Sizes: t.list(t.int),
      Pets: t.map(t.string, Pet),
    };
    const contract = serviceContract({
      name: "I",
      operations: { Put: operation({ input: { order: dataContract({ name: "Order", members }) } }) },
    });
    const order = {
      Id: -(2n ** 63n),
      Note: null,
      At: new Date(5),
      Sizes: [-1, 2],
      Pets: new Map([["a", { $type: "Dog", Name: "Rex", Good: true }]]),
    };
    const encoder = protobufEncoder().createEncoder();
    const { bytes } = encoder.encode(contract.operations[0].request.toMessage({ order }));
    const cwd = mkdtempSync(join(tmpdir(), "indigo-"));
    onTestFinished(() => rmSync(cwd, { recursive: true }));
    writeFileSync(join(cwd, "i.proto"), protoSchema(contract));
    const decode = (type, input) => {
      const { stdout, stderr } = spawnSync("protoc", [`--decode=${type}`, "i.proto"], { cwd, input, encoding: "utf8" });
      return (stderr + stdout).replace(/\s+/g, " ").trim();
    };
    expect(decode("IndigoEnvelope", bytes)).toMatch(/^body: ".*" schema: ".*" version: 1$/);
    expect(bytes[1]).toBeLessThan(128);
    expect(decode("Put", bytes.subarray(2, 2 + bytes[1]))).toBe(
      'order { Id: -9223372036854775808 nil: 2 At { unix_ms: 5 } Sizes { int: -1 int: 2 } Pets { KeyValueOfstringPetlLTIrbuF { Key: "a" Value { derived { Dog { Good: true Name: "Rex" } } } } } }',
    );
  });
});
