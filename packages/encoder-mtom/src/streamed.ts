import { type ByteStream, cutShort, type Message, type Split, type StreamReading, seekStream } from "@indigojs/core";
import { type Boundary, includedIds, isRaw, type XopPackage } from "@indigojs/core/mime";
import { TextXmlReader, type XmlLimits } from "@indigojs/xml";

// An empty part may share its blank line with its delimiter, so the search begins there.
const BLANK_LINE = 2;

/** From a part's blank line, gives its bytes up to its delimiter, and leaves that unread. */
async function* partContent(input: ByteStream, boundary: Boundary): AsyncGenerator<Uint8Array> {
  const { mark } = boundary;
  let skip = BLANK_LINE;
  for (let held: Buffer = Buffer.alloc(0); ; ) {
    const chunk = await input.read();
    if (chunk === undefined) throw cutShort();
    const bytes = held.length > 0 ? Buffer.concat([held, chunk]) : chunk;
    const delimiter = boundary.find(bytes, 0);
    let end = delimiter?.start ?? Math.max(0, bytes.length - mark.length + 1);
    // Only what may be the beginning of a delimiter is held back.
    while (!delimiter && end < bytes.length && mark.compare(bytes, end, bytes.length, 0, bytes.length - end) !== 0)
      end++;
    held = bytes.subarray(end);
    yield bytes.subarray(skip, end);
    skip = Math.max(0, skip - end);
    if (delimiter && delimiter.next !== "unknown") return input.unshift(held);
  }
}

/** Cuts a package where its stream's part begins, if all others that it names have come. */
export function splitPackage(
  head: Buffer,
  xop: XopPackage | undefined,
  limits: XmlLimits & { readonly maxParts: number },
  { paths, maxMessageSize }: StreamReading,
  read: (xop: XopPackage) => Message,
): Split | "whole" | "more" {
  if (xop?.root === undefined) return "more";
  const reader = new TextXmlReader(xop.text, limits);
  const found = seekStream(reader, paths);
  reader.next();
  const ids = found && reader.moveToElement() ? includedIds(reader) : undefined;
  if (found === undefined || ids === undefined) return "whole";
  const part = xop.find(ids);
  if (part === undefined) return "more";
  if (!isRaw(part)) return "whole";
  let uses = 0;
  for (const all = new TextXmlReader(xop.text, limits); all.kind !== "eof"; all.next()) {
    const others = includedIds(all);
    if (others && (xop.find(others) === part ? ++uses > 1 : xop.find(others)?.end === undefined)) return "whole";
  }
  return {
    message: read(xop),
    path: found.path,
    rest: head.subarray(part.start - BLANK_LINE),
    async *content(input) {
      yield* partContent(input, xop.boundary);
      if (!xop.boundary.parts(await input.readAll(maxMessageSize), 0, limits.maxParts).complete) throw cutShort();
    },
  };
}
