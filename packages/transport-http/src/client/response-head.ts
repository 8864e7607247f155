import type { Socket } from "node:net";

/** The header that says which of a response's own were malformed. */
export const REPAIRED_HEADER = "indigo-repaired";

const MAX_HEAD = 65_536;
const TOKEN = "[\\w!#$%&'*+.^`|~-]+";
const SOUND = new RegExp(
  `^HTTP/1\\.[01] \\d{3}[\\t -~\\x80-\\xff]*\\r\\n(?:${TOKEN}:[\\t -~\\x80-\\xff]*\\r\\n)*\\r\\n$`,
);
const FIELD = new RegExp(`^(${TOKEN})[ \\t]*:(.*)$`, "s");
const FORBIDDEN = /[^\t -~\x80-\xff]/g;
const LENGTH_TWICE = /\ncontent-length:.*\ncontent-length:/is;
const [CR, LF] = [13, 10];

/**
 * Shows whoever reads a socket only response heads that undici takes. It hides `100 Continue`, which IIS sends unasked
 * and RFC 9110 obliges a client to bear, and repairs the headers that gateways get slightly wrong. It relies on there
 * being one request at a time.
 */
export function tidyResponseHeads(socket: Socket): void {
  const read = socket.read.bind(socket);
  const write = socket.write.bind(socket) as (chunk: unknown, second: unknown, third: unknown) => boolean;
  let atStatusLine = false;
  let held: Buffer | undefined;
  socket.write = (chunk: unknown, second?: unknown, third?: unknown) => {
    // A request's head is a string that begins with its method. Its body may go on while the response comes.
    if (typeof chunk === "string" && chunk.charCodeAt(0) >= 0x41) atStatusLine = true;
    return write(chunk, second, third);
  };
  socket.read = (size) => {
    for (;;) {
      const chunk: Buffer | null = read(size);
      if (!atStatusLine || chunk === null) return chunk;
      let bytes = held ? Buffer.concat([held, chunk]) : chunk;
      let end = endOfHead(bytes);
      for (; end > 0 && isContinue(bytes); end = endOfHead(bytes)) bytes = bytes.subarray(end);
      const head = bytes.toString("latin1", 0, end > 0 ? end : 5);
      const isHttp = "HTTP/".startsWith(head.slice(0, 5));
      held = end < 0 && isHttp && bytes.length < MAX_HEAD ? bytes : undefined;
      if (held) continue;
      atStatusLine = false;
      if (end < 0 || end > MAX_HEAD || !isHttp || (SOUND.test(head) && !LENGTH_TWICE.test(head))) return bytes;
      return Buffer.concat([Buffer.from(repaired(head), "latin1"), bytes.subarray(end)]);
    }
  };
}

/** The place behind the first blank line, or -1. */
function endOfHead(bytes: Buffer): number {
  for (let at = bytes.indexOf(LF); at >= 0; at = bytes.indexOf(LF, at + 1)) {
    if (bytes[at + 1] === LF) return at + 2;
    if (bytes[at + 1] === CR && bytes[at + 2] === LF) return at + 3;
  }
  return -1;
}

function isContinue(bytes: Buffer): boolean {
  return bytes[9] === 0x31 && bytes[10] === 0x30 && bytes[11] === 0x30;
}

/** Nothing here chooses between two lengths, so a response whose end is in doubt is still refused. */
function repaired(head: string): string {
  const [status = "", ...lines] = head.split(/\r?\n(?![ \t])/).filter(Boolean);
  const fields = new Set<string>();
  const faulty = new Set<string>();
  for (const line of lines) {
    const [, name, value = ""] = FIELD.exec(line) ?? [];
    const field = `${name}:${value.replace(FORBIDDEN, " ")}`;
    if (field !== line || fields.has(field)) faulty.add(name ?? "a line that is no header");
    if (name) fields.add(field);
  }
  const note = `${REPAIRED_HEADER}: ${[...faulty].slice(0, 10).join(", ") || "the status line or the line ends"}`;
  return [status.replace(FORBIDDEN, " "), ...fields, note, "\r\n"].join("\r\n");
}
