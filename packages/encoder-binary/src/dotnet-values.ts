// .NET's decimal, DateTime, TimeSpan and Guid, between their bytes (MC-NBFX 2.2.3) and their XML text.
// Whatever takes text gives undefined unless the record would read back as exactly the same text.

import { codeAt, formatSeconds } from "@indigojs/xml";

const TICKS_PER_SECOND = 10_000_000n;
const TICKS_PER_MS = 10_000;
const WORD = 2 ** 32;
const DAY_MS = 86_400_000;
// DateTime.MinValue, and the millisecond of DateTime.MaxValue, since 1970.
const FIRST_MS = -62_135_596_800_000;
const LAST_MS = 253_402_300_799_999;

export function decimalText(bytes: Buffer): string | undefined {
  const scale = bytes[2] as number;
  if (scale > 28) return undefined;
  const digits = `${(BigInt(bytes.readUInt32LE(4)) << 64n) | bytes.readBigUInt64LE(8)}`.padStart(scale + 1, "0");
  const sign = bytes[3] === 0x80 && /[1-9]/.test(digits) ? "-" : "";
  return scale === 0 ? sign + digits : `${sign}${digits.slice(0, -scale)}.${digits.slice(-scale)}`;
}

export function decimalBytes(text: string): Buffer | undefined {
  const match = /^(-?)(\d{1,29})(?:\.(\d{1,28}))?$/.exec(text);
  if (!match) return undefined;
  const [, sign, whole = "", fraction = ""] = match;
  const value = BigInt(whole + fraction);
  const bytes = Buffer.alloc(16);
  bytes[2] = fraction.length;
  bytes[3] = sign ? 0x80 : 0;
  bytes.writeUInt32LE(Number(BigInt.asUintN(32, value >> 64n)), 4);
  bytes.writeBigUInt64LE(BigInt.asUintN(64, value), 8);
  return decimalText(bytes) === text ? bytes : undefined;
}

function fractionText(ticks: number): string {
  return ticks === 0 ? "" : `.${`${ticks}`.padStart(7, "0").replace(/0+$/, "")}`;
}

/** A DateTime's record, taken apart. Its 62 bits of ticks are handled as two words, since a bigint is slow. */
export interface DateTime {
  /** Milliseconds since 1970. */
  readonly time: number;
  /** Ticks past that millisecond. */
  readonly ticks: number;
  /** Whether it is in UTC. A local time holds UTC ticks, and not the sender's offset, so it counts as such. */
  readonly zoned: boolean;
  /** Whether its kind is `Local`. */
  readonly local?: boolean;
}

export function readDateTime(buffer: Buffer, at: number): DateTime | undefined {
  const top = buffer.readUInt32LE(at + 4);
  const high = top & 0x3fffffff;
  const rest = (high % TICKS_PER_MS) * WORD + buffer.readUInt32LE(at);
  const ms = Math.floor(rest / TICKS_PER_MS);
  const time = Math.floor(high / TICKS_PER_MS) * WORD + ms + FIRST_MS;
  if (time <= LAST_MS) return { time, ticks: rest - ms * TICKS_PER_MS, zoned: top !== high, local: top >>> 31 === 1 };
  // DateTime.MinValue or MaxValue marked local falls out of range as UTC. .NET clamps it too.
  if (top >>> 30 < 2) return undefined;
  if (time - FIRST_MS > 2 ** 62 / TICKS_PER_MS - DAY_MS) return { time: FIRST_MS, ticks: 0, zoned: true, local: true };
  return time <= LAST_MS + DAY_MS ? { time: LAST_MS, ticks: TICKS_PER_MS - 1, zoned: true, local: true } : undefined;
}

/** Whether a DateTime can hold a time. */
export function fitsDateTime(time: number): boolean {
  return time >= FIRST_MS && time <= LAST_MS;
}

export function writeDateTime(buffer: Buffer, at: number, time: number, ticks: number, zoned: boolean): void {
  const high = Math.floor((time - FIRST_MS) / WORD);
  const rest = (time - FIRST_MS - high * WORD) * TICKS_PER_MS + ticks;
  buffer.writeUInt32LE(rest >>> 0, at);
  buffer.writeUInt32LE(high * TICKS_PER_MS + Math.floor(rest / WORD) + (zoned ? 2 ** 30 : 0), at + 4);
}

/** .NET reads a time with an offset as a local one, so `+00:00` keeps both the instant and the kind. */
export function dateTimeText({ time, ticks, zoned, local }: DateTime): string {
  const ms = time - Math.floor(time / 1000) * 1000;
  return `${formatSeconds(time)}${fractionText(ms * TICKS_PER_MS + ticks)}${local ? "+00:00" : zoned ? "Z" : ""}`;
}

export function parseDateTime(text: string): DateTime | undefined {
  const match = /^((?!0000)\d{4}-\d\d-\d\dT\d\d:\d\d:\d\d)(?:\.(\d{0,6}[1-9]))?(Z?)$/.exec(text);
  if (!match) return undefined;
  const [, seconds, fraction = "", zone] = match;
  const whole = Date.parse(`${seconds}Z`);
  if (Number.isNaN(whole) || formatSeconds(whole) !== seconds) return undefined;
  const ticks = Number(fraction.padEnd(7, "0"));
  return { time: whole + Math.floor(ticks / TICKS_PER_MS), ticks: ticks % TICKS_PER_MS, zoned: zone !== "" };
}

/** As `XmlConvert` writes it. MC-NBFX shows another form, which .NET does not use. */
export function timeSpanText(ticks: bigint): string {
  if (ticks === 0n) return "PT0S";
  const size = ticks < 0n ? -ticks : ticks;
  const seconds = size / TICKS_PER_SECOND;
  const fraction = fractionText(Number(size % TICKS_PER_SECOND));
  const part = (count: bigint, unit: string): string => (count === 0n ? "" : `${count}${unit}`);
  const time =
    part((seconds / 3600n) % 24n, "H") +
    part((seconds / 60n) % 60n, "M") +
    (fraction ? `${seconds % 60n}${fraction}S` : part(seconds % 60n, "S"));
  return `${ticks < 0n ? "-" : ""}P${part(seconds / 86_400n, "D")}${time && `T${time}`}`;
}

export function timeSpanTicks(text: string): bigint | undefined {
  const match = /^(-?)P(?:(\d{1,8})D)?(?:T(?:(\d\d?)H)?(?:(\d\d?)M)?(?:(\d\d?)(?:\.(\d{1,7}))?S)?)?$/.exec(text);
  if (!match) return undefined;
  const [, sign, days = 0, hours = 0, minutes = 0, seconds = 0, fraction = ""] = match;
  const whole = ((BigInt(days) * 24n + BigInt(hours)) * 60n + BigInt(minutes)) * 60n + BigInt(seconds);
  const ticks = (whole * TICKS_PER_SECOND + BigInt(fraction.padEnd(7, "0"))) * (sign ? -1n : 1n);
  return timeSpanText(BigInt.asIntN(64, ticks)) === text ? ticks : undefined;
}

// Where each byte's digits lie in the text. The first three groups of a GUID are little-endian.
const GUID_PLACES = [6, 4, 2, 0, 11, 9, 16, 14, 19, 21, 24, 26, 28, 30, 32, 34];
const DIGITS = Buffer.from("0123456789abcdef");
const DIGIT_VALUES = Int8Array.from({ length: 128 }, (_, code) => DIGITS.indexOf(code));
const DASH = 45;

/** A GUID as text, behind some fixed text. */
export class GuidForm {
  readonly #lead: string;
  readonly #codes: number[];

  constructor(lead: string) {
    this.#lead = lead;
    this.#codes = [...Buffer.from(lead + "-".repeat(36))];
  }

  read(buffer: Buffer, at: number): string {
    const codes = this.#codes;
    for (let index = 0; index < 16; index++) {
      const byte = buffer[at + index] as number;
      const place = this.#lead.length + (GUID_PLACES[index] as number);
      codes[place] = DIGITS[byte >> 4] as number;
      codes[place + 1] = DIGITS[byte & 15] as number;
    }
    return String.fromCharCode(...codes);
  }

  /** Gives false when the text has another form. The 16 bytes are then of no use. */
  write(buffer: Buffer, at: number, text: string): boolean {
    const lead = this.#lead.length;
    if (text.length !== lead + 36) return false;
    for (let index = 0; index < lead; index++) if (codeAt(text, index) !== this.#codes[index]) return false;
    for (let place = 8; place < 24; place += 5) if (codeAt(text, lead + place) !== DASH) return false;
    for (let index = 0; index < 16; index++) {
      const place = lead + (GUID_PLACES[index] as number);
      const byte = ((DIGIT_VALUES[codeAt(text, place)] ?? -1) << 4) | (DIGIT_VALUES[codeAt(text, place + 1)] ?? -1);
      if (byte < 0) return false;
      buffer[at + index] = byte;
    }
    return true;
  }
}

export const GUID: GuidForm = new GuidForm("");
export const UNIQUE_ID: GuidForm = new GuidForm("urn:uuid:");
