// The API reference, which TypeDoc makes from the doc comments.
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { Application, Comment, Converter, KindRouter, ReflectionKind } from "typedoc";
import { published } from "../../scripts/workspace.mjs";

/** The specifier that users import, by the source file of each entry point. `indigojs` only exports others' names. */
const SPECIFIERS = new Map(
  published
    .filter(({ manifest }) => manifest.name !== "indigojs")
    .flatMap(({ folder, manifest }) =>
      Object.entries(manifest.exports).flatMap(([path, { "@indigojs/source": source }]) =>
        source ? [[join(folder, source).replaceAll("\\", "/"), manifest.name + path.slice(1)]] : [],
      ),
    ),
);

/** Writes the reference into `folder`. Returns a Markdown index of its names, which puts them in the site's search. */
export async function writeReference(folder) {
  const app = await Application.bootstrap({
    options: fileURLToPath(new URL("typedoc.json", import.meta.url)),
    entryPoints: [...SPECIFIERS.keys()],
  });
  app.converter.on(Converter.EVENT_CREATE_DECLARATION, (context, item) => {
    if (item.kind === ReflectionKind.Module)
      item.name = SPECIFIERS.get(context.getSymbolFromReflection(item).valueDeclaration.fileName);
  });
  const project = await app.convert();
  app.validate(project);
  await app.generateDocs(project, folder);
  if (app.logger.hasErrors() || app.logger.hasWarnings()) throw new Error("TypeDoc reported the problems above.");

  const router = new KindRouter(app);
  router.buildPages(project);
  const entry = (item) => {
    const summary = Comment.combineDisplayParts((item.comment ?? item.signatures?.[0].comment)?.getShortSummary(true));
    const kind = ReflectionKind.singularString(item.kind);
    const text = summary.replace(/\{@link (.*?)\}/g, "`$1`");
    return `### ${item.name}\n\n[${kind} \`${item.name}\`](/api/${router.getFullUrl(item)}). ${text}\n`;
  };
  const modules = project.children.map((module) => {
    const own = (module.children ?? []).filter(({ kind }) => kind !== ReflectionKind.Reference);
    return `## ${module.name}\n\n${own.map(entry).join("\n")}`;
  });
  return `---
outline: 2
pageClass: reference
---

# API index

These are the public names of each package. Each links to its signature and members in [the API reference](/api/index.html).
\`indigojs\` exports the names that the manual uses.

${modules.join("\n")}`;
}
