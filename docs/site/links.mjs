// Checks the built site. VitePress's own check covers neither anchors nor TypeDoc's pages.
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";

/** Returns a line for each link to a missing file or anchor, and for each resource that another host would serve. */
export function brokenLinks(folder) {
  const files = new Set(readdirSync(folder, { recursive: true }).map((name) => `/${name.replaceAll("\\", "/")}`));
  const pages = new Map(
    [...files].filter((path) => path.endsWith(".html")).map((path) => [path, readFileSync(join(folder, path), "utf8")]),
  );
  if (!pages.has("/index.html")) return ["/: there is no home page"];
  const anchors = new Map(
    [...pages].map(([path, html]) => [path, new Set([...html.matchAll(/<[^<>]* id="([^"]*)"/g)].map(([, id]) => id))]),
  );
  const isBroken = (page, tag, link) => {
    const url = new URL(link, `site://local${page}`);
    if (url.protocol === "data:") return false;
    if (url.host !== "local") return tag !== "a";
    const path = decodeURIComponent(url.pathname).replace(/\/$/, "/index.html");
    const anchor = decodeURIComponent(url.hash.slice(1));
    return !files.has(path) || (anchor !== "" && anchors.get(path)?.has(anchor) === false);
  };
  return [...pages].flatMap(([page, html]) =>
    [...html.matchAll(/<(a|img|link|script) (?:[^<>]* )?(?:href|src)="([^"]*)"/g)]
      .filter(([, tag, link]) => isBroken(page, tag, link))
      .map(([, , link]) => `${page}: ${link}`),
  );
}
