const ENTITIES: Readonly<Record<string, string>> = { lt: "<", gt: ">", amp: "&", quot: '"', apos: "'" };

/** Doc comments are often not well-formed, and the compiler lets that pass. So they are not parsed as XML. */
function plain(xml: string): string | undefined {
  const text = xml
    .replace(/\s+/g, " ")
    .replace(/<(?:see|seealso|paramref|typeparamref) \w+ ?= ?"(?:\w:)?([^"<>]*)" ?\/>/g, (_, name) => `\`${name}\``)
    .replace(/<\/?c>/g, "`")
    .replace(/ ?<(?:\/?para|br ?\/|item)> ?/g, "\n\n")
    .replace(/<\/?[a-z][^<>]*>/g, "")
    .replace(/&(lt|gt|amp|quot|apos);/g, (_, name) => ENTITIES[name] ?? "");
  return (
    text
      .replace(/ {2,}/g, " ")
      .replace(/\n[\n ]*/g, "\n\n")
      .trim() || undefined
  );
}

function section(xml: string, start: string, tag: string): string | undefined {
  const from = xml.indexOf(start);
  const to = from < 0 ? -1 : xml.indexOf(`</${tag}>`, from);
  return to < 0 ? undefined : plain(xml.slice(from + start.length, to));
}

/** The summary, the remarks and the result of a doc comment, as Markdown. */
export function summaryOf(xml: string | undefined): string | undefined {
  if (xml === undefined) return undefined;
  if (!xml.includes("<")) return plain(xml);
  const [summary, remarks, returns] = ["summary", "remarks", "returns"].map((tag) => section(xml, `<${tag}>`, tag));
  return [summary, remarks, returns && `Returns: ${returns}`].filter(Boolean).join("\n\n") || undefined;
}

/** What a doc comment says of a parameter. */
export function parameterDoc(xml: string | undefined, name: string): string | undefined {
  return xml && section(xml, `<param name="${name}">`, "param");
}
