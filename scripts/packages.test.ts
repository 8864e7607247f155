// What each built package shows its users. After a change to an API that is meant: npx vitest run scripts -u
import { existsSync } from "node:fs";
import { basename, join } from "node:path";
import { publint } from "publint";
import { describe, expect, it } from "vitest";
import { apiReport } from "./api-report.mjs";
import { published, ROOT } from "./workspace.mjs";

describe.each(published.map((each) => [each.manifest.name, each]))("%s", (_, { folder, manifest }) => {
  it("is ready to publish", async () => {
    const { messages } = await publint({ pkgDir: folder, level: "warning", pack: false });
    // Node gives `require` the ES modules, so their types are the right ones. The CommonJS copy is for Jest.
    const problems = messages.filter(({ code }) => code !== "EXPORTS_TYPES_INVALID_FORMAT");
    expect([problems, existsSync(join(folder, "README.md"))]).toEqual([[], true]);
  });

  it("has the API that its report shows", { timeout: 120_000 }, async () => {
    await expect(apiReport(folder, manifest)).toMatchFileSnapshot(join(ROOT, "api", `${basename(folder)}.txt`));
  });
});
