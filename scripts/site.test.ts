import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { expect, it, onTestFinished } from "vitest";
import { brokenLinks } from "../docs/site/links.mjs";

it("finds the site's missing pages and anchors, and what it would load from another host", () => {
  const folder = mkdtempSync(join(tmpdir(), "indigo-site-"));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  mkdirSync(join(folder, "api"));
  writeFileSync(join(folder, "api/index.html"), '<h1 class="title" id="top"><a href="../#own">Manual</a></h1>');
  writeFileSync(
    join(folder, "index.html"),
    `<p id="own"><a href="#own"></a><a class="x" href="/api/#top"></a><a href="https://example.com/"></a>
     <a href="gone.html"></a><a href="/api/index.html#gone"></a><a href="#top"></a><img src="gone.png"><img src="data:,">
     <script type="module" src="https://example.com/a.js"></script><link rel="stylesheet" href="//example.com/a.css">`,
  );
  expect(brokenLinks(folder).map((line) => line.replace("/index.html: ", ""))).toEqual([
    "gone.html",
    "/api/index.html#gone",
    "#top",
    "gone.png",
    "https://example.com/a.js",
    "//example.com/a.css",
  ]);
});
