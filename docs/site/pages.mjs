// The site's pages are the repository's own Markdown files, so that both read the same.
import { cpSync, existsSync, mkdirSync, readdirSync, readFileSync, statSync, writeFileSync } from "node:fs";
import { dirname, join, posix } from "node:path";
import { published, ROOT } from "../../scripts/workspace.mjs";

const read = (path) => readFileSync(join(ROOT, path), "utf8");
const isImage = (path) => /\.(png|svg)$/.test(path);
const LANGUAGES = { ".ts": "ts", ".js": "js", ".mjs": "js", ".cs": "csharp", ".json": "json", ".config": "xml" };

/** Returns the page that shows a file or folder of the repository. */
const pageOf = (path) =>
  isImage(path) ? path : path === "README.md" ? "index.md" : path.endsWith(".md") ? path : `${path}.page.md`;

/** Returns the groups of the sidebar: the README's table of the manual, then the packages. */
export function contents() {
  const table = /^## The manual\n(.*?)^## /ms.exec(read("README.md"))[1];
  const manual = [...table.matchAll(/^\| (.*?) *\| (\[.*)/gm)].map(([, text, links]) => ({
    text,
    items: [...links.matchAll(/\[(.*?)\]\((.*?)\)/g)].map(([, text, path]) => ({
      text: text.replaceAll("`", ""),
      path,
    })),
  }));
  const listed = manual.flatMap(({ items }) => items.map(({ path }) => path));
  for (const name of readdirSync(join(ROOT, "docs")))
    if (name.endsWith(".md") && !listed.includes(`docs/${name}`))
      throw new Error(`Add docs/${name} to the table under "The manual" in README.md.`);

  const packages = published.map(({ folder, manifest }) => ({
    text: manifest.name,
    path: `${folder.slice(ROOT.length).replaceAll("\\", "/")}/README.md`,
  }));
  return [...manual, { text: "Packages", collapsed: true, items: packages }];
}

function markdownOf(path) {
  if (statSync(join(ROOT, path)).isDirectory()) {
    const names = readdirSync(join(ROOT, path)).filter(
      (name) => !/\.(test|fixture)\.|^(dist|node_modules)$/.test(name),
    );
    return `# ${path}\n\n${names.map((name) => `- [${name}](${posix.basename(path)}/${name})\n`).join("")}`;
  }
  if (path.endsWith(".md")) return read(path);
  const fence = "`".repeat(6);
  return `---\nsearch: false\n---\n\n# ${posix.basename(path)}\n\n\`${path}\`\n\n${fence}${LANGUAGES[posix.extname(path)] ?? ""}\n${read(path).trimEnd()}\n${fence}\n`;
}

/** Copies the pages into `folder`, with every file that they link to. A source file or a folder becomes a page too. */
export function stagePages(folder) {
  const paths = new Set(["README.md", ...contents().flatMap(({ items }) => items.map(({ path }) => path))]);
  // A Set's iterator also visits what is added on the way.
  for (const path of paths) {
    const target = join(folder, pageOf(path));
    mkdirSync(dirname(target), { recursive: true });
    if (isImage(path)) {
      cpSync(join(ROOT, path), target);
      continue;
    }
    const relink = (match, fence, link) => {
      if (fence) return match;
      const linked = posix.join(posix.dirname(path), link).replace(/\/$/, "");
      if (!existsSync(join(ROOT, linked))) throw new Error(`${path} links to ${link}, which does not exist.`);
      paths.add(linked);
      return `](/${pageOf(linked)}`;
    };
    writeFileSync(target, markdownOf(path).replace(/^(`{3,}).*?^\1|\]\((?!\w+:)([^)#]+)/gms, relink));
  }
}
