import { execFile } from "node:child_process";
import { fileURLToPath } from "node:url";
import { promisify } from "node:util";
import { expect, it } from "vitest";

async function printedBy(name) {
  const program = fileURLToPath(new URL(`../dist/${name}.js`, import.meta.url));
  return (await promisify(execFile)(process.execPath, [program], { timeout: 50_000 })).stdout;
}

it("streams a file there and back", async () => {
  expect(await printedBy("files")).toBe("50000000 bytes came back.\n");
}, 60_000);

it("serves each port from both workers, and exits", async () => {
  expect(await printedBy("cluster")).toBe(
    "basicHttp: answered by the workers 1 and 2\nnetTcp: answered by the workers 1 and 2\n",
  );
}, 60_000);
