// Builds the manual and the API reference into dist/, and fails on a broken link.
import { rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { build } from "vitepress";
import { brokenLinks } from "./links.mjs";
import { stagePages } from "./pages.mjs";
import { writeReference } from "./reference.mjs";

const site = fileURLToPath(new URL(".", import.meta.url));
const [pages, dist] = [join(site, ".pages"), join(site, "dist")];

rmSync(pages, { recursive: true, force: true });
stagePages(pages);
// VitePress copies public/ into the site as it is.
writeFileSync(join(pages, "reference.md"), await writeReference(join(pages, "public/api")));
await build(site);

const broken = brokenLinks(dist);
if (broken.length > 0) throw new Error(`The site has broken links:\n${broken.join("\n")}`);
console.log(`The site is in ${dist}. Serve that folder with any static file server.`);
