import { spawnSync } from "node:child_process";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { dataContract, operation, protobufEncoder, protoSchema, serviceContract, t } from "indigojs";
import { expect, it, onTestFinished } from "vitest";
import { describeWith } from "./peers.fixture.ts";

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
