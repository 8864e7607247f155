import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterAll } from "vitest";
import { alice, ca, PASSWORD, service } from "../../../packages/indigojs/src/security.fixture.ts";

export * from "../../../packages/indigojs/src/security.fixture.ts";

/** A folder with the tests' certificates, keys and password, for peers to read. */
export const folder = mkdtempSync(join(tmpdir(), "indigo-"));
afterAll(() => rmSync(folder, { recursive: true }));

const files = { "ca.crt": ca, password: PASSWORD };
for (const [name, { cert, key }] of Object.entries({ alice, service }))
  Object.assign(files, { [`${name}.crt`]: cert, [`${name}.key`]: key });
for (const [name, content] of Object.entries(files)) writeFileSync(join(folder, name), content);
