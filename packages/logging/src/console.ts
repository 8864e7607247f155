import { Console } from "node:console";
import { callerIdentity, type Message, remotePeer } from "@indigojs/core";
import type { Entry } from "./entry.ts";
import type { LoggingOptions } from "./settings.ts";
import { traceIdOf } from "./trace-id.ts";
import { printable } from "./writer.ts";

const STYLES = { send: "1;32", receive: "1;36", fault: "1;31", tag: "34", name: "35", value: "33", note: "2" } as const;
const MAX_BACKLOG = 8 * 1024 * 1024;
const MAX_INDENT = 32;
const MAX_FIELD = 300;

type Paint = (style: keyof typeof STYLES, text: string) => string;

/** Lays out XML from a `LogWriter`, in which `<`, `>` and an attribute's quotes are always markup. */
function indent(xml: string, paint: Paint): string {
  const tokens = xml.match(/<[^>]*>|[^<]+/g) ?? [];
  const colored = (token: string): string => {
    if (token[0] !== "<") return token;
    if (token[1] === "!") return paint("note", token);
    return token.replace(/^<[^ >]+|\/?>$| ([^=]+)=("[^"]*")/g, (part, name?: string, value?: string) => {
      if (name === undefined) return paint("tag", part);
      return name.startsWith("xmlns") ? paint("note", part) : ` ${paint("name", name)}=${paint("value", value ?? "")}`;
    });
  };
  const lines: string[] = [];
  let depth = 1;
  for (let index = 0; index < tokens.length; index++) {
    const token = tokens[index] as string;
    const opens = /^<[^/!]/.test(token) && !token.endsWith("/>");
    // An element that holds only text stays on one line.
    const leaf = opens && tokens[index + 1]?.[0] !== "<" && tokens[index + 2]?.startsWith("</");
    if (token.startsWith("</")) depth--;
    const line = leaf
      ? tokens
          .slice(index, index + 3)
          .map(colored)
          .join("")
      : colored(token);
    if (!/^(?: |&#x[9AD];)+$/.test(line)) lines.push("  ".repeat(Math.min(depth, MAX_INDENT)) + line);
    if (leaf) index += 2;
    else if (opens) depth++;
  }
  return lines.join("\n");
}

function idsOf({ headers }: Message): string[] {
  const ids: string[] = [];
  if (headers.messageId) ids.push(`message ${headers.messageId}`);
  if (headers.relatesTo) ids.push(`relates to ${headers.relatesTo}`);
  for (const header of headers) {
    if (header.localName !== "Sequence" && header.localName !== "SequenceAcknowledgement") continue;
    const { element } = header;
    const [id = "", number] = ["Identifier", "MessageNumber"].map((name) => element.element(name)?.text.trim());
    ids.push(number === undefined ? `acknowledges ${id}` : `sequence ${id} #${number}`);
  }
  return ids;
}

function detailsOf({ message, place: { side, level, address, session } }: Entry): string[] {
  const peer = message.properties.get(remotePeer);
  const details = {
    [side]: address,
    level: level.toLowerCase(),
    session,
    peer: peer && `${peer.address}:${peer.port}`,
    caller: message.properties.get(callerIdentity)?.name,
    trace: traceIdOf(message),
  };
  return Object.entries(details).flatMap(([name, value]) => (value === undefined ? [] : `${name} ${value}`));
}

const field = (text: string): string => printable(text.length > MAX_FIELD ? `${text.slice(0, MAX_FIELD)}…` : text);

/** Shows messages to a person. */
export class ConsoleLog {
  readonly #options: LoggingOptions;
  readonly #stream: NodeJS.WritableStream & { readonly writableLength?: number; readonly isTTY?: boolean };
  // It swallows a stream's errors, such as that of a closed pipe.
  readonly #console: Console;
  readonly #paint: Paint;
  #dropped = 0;

  constructor(options: LoggingOptions) {
    this.#options = options;
    this.#stream = typeof options.console === "object" ? options.console : process.stdout;
    this.#console = new Console(this.#stream);
    const color = options.color ?? (this.#stream.isTTY === true && !process.env.NO_COLOR);
    this.#paint = color ? (style, text) => `\x1b[${STYLES[style]}m${text}\x1b[0m` : (_style, text) => text;
  }

  note(text: string): void {
    this.#console.log("%s", this.#paint("note", printable(text)));
  }

  write(entry: Entry): void {
    if ((this.#stream.writableLength ?? 0) > MAX_BACKLOG) {
      this.#dropped++;
      return;
    }
    if (this.#dropped > 0) this.note(`${this.#dropped} messages are left out here: the console did not keep up.`);
    this.#dropped = 0;
    const { message, direction } = entry;
    const { mode, details, name } = this.#options;
    const paint = this.#paint;
    const style = message.fault ? "fault" : direction === "Send" ? "send" : "receive";
    const verb = `${direction === "Send" ? "→ sent" : "← received"}${message.fault ? " fault" : ""}`;
    const trace = details ? undefined : traceIdOf(message);
    const heading = [
      paint("note", new Date(entry.time).toISOString().slice(11, 23)),
      name && field(name),
      paint(style, verb),
      message.headers.action && field(message.headers.action),
      ...idsOf(message).map((id) => paint("value", field(id))),
      trace && paint("note", `trace ${trace}`),
    ];
    const lines = [heading.filter(Boolean).join("  ")];
    if (details) lines.push(paint("note", `  ${detailsOf(entry).map(field).join("  ")}`));
    if (mode !== "line") lines.push(indent(entry.xml, paint), "");
    this.#console.log("%s", lines.join("\n"));
  }
}
