// The format of a log file. Most of a start tag is the same for every record of a channel, so those parts are kept.
import { hostname } from "node:os";
import { basename, resolve } from "node:path";
import type { Direction, Entry, Place } from "./entry.ts";
import { traceIdOf } from "./trace-id.ts";
import { escaped } from "./writer.ts";

const NAMESPACE = "http://schemas.microsoft.com/2004/06/ServiceModel/Management/MessageTrace";
const END_OF_TAG = `" xmlns="${NAMESPACE}">`;
const ENVELOPE = "<s:Envelope";
// The record's namespace must not reach an element of the message that is in none.
const UP_TO_ENVELOPE = [END_OF_TAG, ENVELOPE, ' xmlns=""'].join("");
const MAX_ACTION = 2048;
const COMPUTER = hostname();
const SCRIPT = basename(process.argv[1] ?? "node").replace(/\.[cm]?[jt]s$/, "");
// Half of all programs have one of these names, and so does every worker of a managed host.
const PROGRAM = /^(?:main|index)$/.test(SCRIPT) ? basename(resolve()) : SCRIPT;
const THREE_DIGITS = Array.from({ length: 1000 }, (_, n) => `${n}`.padStart(3, "0"));

let lastSecond = Number.NaN;
let upToSecond = "";

/** The start of a record, up to the last digit of its time. */
function timeOf(time: number): string {
  const whole = Math.floor(time);
  const second = Math.floor(whole / 1000);
  if (second !== lastSecond) {
    lastSecond = second;
    upToSecond = ['<MessageTraceRecord Time="', new Date(whole).toISOString().slice(0, -4)].join("");
  }
  return `${upToSecond}${THREE_DIGITS[whole - second * 1000]}${THREE_DIGITS[Math.floor((time - whole) * 1000)]}`;
}

/** Formats the records of one `logging()`. */
export class RecordFormat {
  readonly #name: string;
  readonly #origins = new WeakMap<Place, Record<Direction, string>>();

  constructor(name: string = PROGRAM) {
    this.#name = name;
  }

  /** One line of a log file. `serial` is the writer's id and the record's number, by which a reader finds gaps. */
  line({ time, place, direction, exchange, message, xml }: Entry, serial: string): string {
    let line = timeOf(time) + this.#originOf(place)[direction];
    if (exchange !== undefined) line += ` Exchange="${exchange}"`;
    // With no WS-Addressing, the envelope does not have the action.
    const { action } = message.headers;
    if (action !== undefined) line += ` Action="${escaped(action.slice(0, MAX_ACTION))}"`;
    // An encrypted body does not show that it is a fault.
    if (message.fault) line += ' Fault="true"';
    const traceId = traceIdOf(message);
    if (traceId) line += ` TraceId="${traceId}"`;
    const content = xml.startsWith(ENVELOPE) ? UP_TO_ENVELOPE + xml.slice(ENVELOPE.length) : END_OF_TAG + xml;
    return `${line} Record="${serial}${content}</MessageTraceRecord>\n`;
  }

  #originOf(place: Place): Record<Direction, string> {
    let origin = this.#origins.get(place);
    if (origin) return origin;
    const attributes = Object.entries({
      ProcessName: this.#name,
      ProcessID: process.pid,
      Computer: COMPUTER,
      Side: place.side,
      Layer: place.layer,
      Address: place.address,
      Session: place.session,
    }).flatMap(([key, value]) => (value === undefined ? [] : ` ${key}="${escaped(`${value}`)}"`));
    const from = (direction: Direction): string => [`Z" Source="${place.level}${direction}"`, ...attributes].join("");
    origin = { Send: from("Send"), Receive: from("Receive") };
    this.#origins.set(place, origin);
    return origin;
  }
}
