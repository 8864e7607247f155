// What each built package shows its users. After a change to an API that is meant: npx vitest run scripts -u
import { readFileSync } from "node:fs";
import { basename, join, posix } from "node:path";
import { publint } from "publint";
import { describe, expect, it } from "vitest";
import { apiReport } from "./api-report.mjs";
import { pagesOf } from "./stage.mjs";
import { published, ROOT } from "./workspace.mjs";

const { version } = JSON.parse(readFileSync(join(ROOT, "package.json"), "utf8"));

describe.each(published.map((each) => [each.manifest.name, each]))("%s", (_, { folder, manifest }) => {
  it("is ready to publish", async () => {
    const { messages } = await publint({ pkgDir: folder, level: "warning", pack: false });
    // Node gives `require` the ES modules, so their types are the right ones. The CommonJS copy is for Jest.
    const problems = messages.filter(({ code }) => code !== "EXPORTS_TYPES_INVALID_FORMAT");
    expect(problems).toEqual([]);
    expect(manifest).toMatchObject({
      version,
      license: "MIT",
      description: expect.stringMatching(/^\S.{20,}/),
      keywords: expect.arrayContaining(["wcf"]),
    });
    expect(manifest.keywords.length).toBeGreaterThan(2);
  });

  it("has a README whose links work once it is installed", () => {
    const pages = pagesOf({ folder, manifest });
    const linksIn = (text) =>
      [...text.replace(/^```.*?^```/gms, "").matchAll(/\]\((?!https?:|#)([^)#]*)/g)].map(([, path]) => path);
    const broken = [...pages]
      .filter(([page]) => page.endsWith(".md"))
      .flatMap(([page, text]) => linksIn(text).map((path) => posix.join(posix.dirname(page), path)))
      .filter((target) => !pages.has(target));
    expect(broken).toEqual([]);
    expect(linksIn(pages.get("README.md"))).toHaveLength(
      linksIn(readFileSync(join(folder, "README.md"), "utf8")).length,
    );
  });

  it("has the API that its report shows", { timeout: 120_000 }, async () => {
    await expect(apiReport(folder, manifest)).toMatchFileSnapshot(join(ROOT, "api", `${basename(folder)}.txt`));
  });
});
