import { defineConfig } from "vitepress";
import { contents } from "../pages.mjs";

export default defineConfig({
  srcDir: ".pages",
  srcExclude: ["public/**"],
  outDir: "dist",
  title: "Indigo",
  description: "The WCF communication model for TypeScript",
  head: [["link", { rel: "icon", href: "/api/assets/favicon.svg" }]],
  // links.mjs checks these, once they are built.
  ignoreDeadLinks: [/^\/api\//],
  // The search index is one large chunk, which loads only when the search opens.
  vite: { build: { chunkSizeWarningLimit: 2000 } },
  markdown: {
    // The pages are written for GitHub: they have its anchors, and braces and angle brackets in them are text.
    anchor: {
      slugify: (title) =>
        title
          .toLowerCase()
          .replace(/[^\w -]/g, "")
          .replaceAll(" ", "-"),
    },
    attrs: { disable: true },
    config(md) {
      md.disable(["html_block", "html_inline"]);
      const { code_inline, link_open } = md.renderer.rules;
      md.renderer.rules.code_inline = (...args) => code_inline(...args).replace("<code", "<code v-pre");
      // With a target, the router leaves a link to the browser. TypeDoc's pages are not its own.
      md.renderer.rules.link_open = (...args) => link_open(...args).replace('href="/api/', 'target="_self" $&');
    },
  },
  themeConfig: {
    nav: [
      { text: "Manual", link: "/docs/start", activeMatch: "^/docs/" },
      { text: "API index", link: "/reference" },
      { text: "API reference", link: "/api/index.html", target: "_self" },
      { text: "Changelog", link: "/CHANGELOG" },
    ],
    sidebar: contents().map(({ items, ...group }) => ({
      collapsed: false,
      ...group,
      items: items.map(({ text, path }) => ({ text, link: `/${path}` })),
    })),
    outline: [2, 3],
    search: { provider: "local", options: { detailedView: true } },
  },
});
