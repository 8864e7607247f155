import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { alice, ca, PASSWORD, service } from "@indigojs/testing/security";
import { afterAll } from "vitest";

export * from "@indigojs/testing/security";

/** A folder with the tests' certificates, keys and password, for peers to read. */
export const folder = mkdtempSync(join(tmpdir(), "indigo-"));
afterAll(() => rmSync(folder, { recursive: true }));

const files = { "ca.crt": ca, password: PASSWORD };
for (const [name, { cert, key }] of Object.entries({ alice, service }))
  Object.assign(files, { [`${name}.crt`]: cert, [`${name}.key`]: key });
for (const [name, content] of Object.entries(files)) writeFileSync(join(folder, name), content);
