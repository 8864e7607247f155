// Most of a large schema is text that no importer reads. It is cut far faster than it is parsed. Lines keep their numbers.
import { TextXmlReader, type XmlReader } from "@indigojs/xml";

/** The attribute that holds a declaration's documentation, where its annotation had nothing else. */
export const FOLDED_DOCUMENTATION = "_.";

/** Passes over the line breaks between elements, which is half the nodes of a schema. */
class CompactReader extends TextXmlReader {
  protected override advance(): void {
    do super.advance();
    while (this.kind === "text" && this.value === "\n");
  }
}

const INDENTATION = /\r?\n[ \t]*</g;

function lineBreaksIn(text: string): number {
  let count = 0;
  for (let at = text.indexOf("\n"); at >= 0; at = text.indexOf("\n", at + 1)) count++;
  return count;
}

/** Drops the `appinfo` of tools other than WCF. */
function withoutAppInfo(text: string): string {
  const opening = /<((?:[\w.-]{1,20}:)?appinfo)>/g;
  let kept = "";
  let position = 0;
  for (let match = opening.exec(text); match; match = opening.exec(text)) {
    const end = text.indexOf(`</${match[1]}>`, opening.lastIndex);
    if (end < 0) break;
    const content = text.slice(opening.lastIndex, end);
    // Beside a comment or CDATA, the tags may not be what they seem.
    if (!/EnumerationValue|IsDictionary|<!|-->|\]\]>/.test(content)) {
      kept += text.slice(position, opening.lastIndex) + "\n".repeat(lineBreaksIn(content));
      position = end;
    }
    opening.lastIndex = end;
  }
  return kept + text.slice(position);
}

// From the end of its owner's last attribute to the name of the tag that follows it.
const PLAIN_ANNOTATION = new RegExp(
  String.raw`">(\n?)<(\w{1,20}:|)annotation>(\n?)` +
    String.raw`(?:<\2documentation>([^<>"\t\r\n]*)</\2documentation>(\n?))?` +
    String.raw`(?:<\2appinfo>(\n*)</\2appinfo>(\n?))?` +
    String.raw`</\2annotation>(\n?)(</?[\w:]+)(?=[\s/>])`,
  "g",
);

/** Makes an attribute of an annotation with at most a line of documentation. Its line breaks move into the next tag. */
function folded(text: string): string {
  return text.replace(PLAIN_ANNOTATION, `" ${FOLDED_DOCUMENTATION}="$4">$9$1$3$5$6$7$8`);
}

/** A reader of what importers need from a document. Its errors may name the wrong column. */
export function compactReader(text: string): XmlReader {
  const cut = withoutAppInfo(text).replace(INDENTATION, "\n<");
  // In CDATA, what looks like an annotation is only text.
  return new CompactReader(cut.includes("<![CDATA[") ? cut : folded(cut));
}
