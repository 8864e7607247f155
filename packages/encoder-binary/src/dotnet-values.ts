// .NET's decimal, DateTime, TimeSpan and Guid, between their bytes (MC-NBFX 2.2.3) and their XML text.
// Each `…Bytes` or `…Ticks` gives undefined unless the record would read back as exactly the same text.

const TICKS_PER_MS = 10_000n;
const TICKS_PER_SECOND = 10_000_000n;
const TICKS_PER_DAY = 86_400n * TICKS_PER_SECOND;
const EPOCH_MS = 62_135_596_800_000;
const MAX_TICKS = 3_155_378_975_999_999_999n;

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

function fractionText(ticks: bigint): string {
  return ticks === 0n ? "" : `.${`${ticks}`.padStart(7, "0").replace(/0+$/, "")}`;
}

/** A local time holds UTC ticks, and the sender's offset is not in the record, so it reads as UTC. */
export function dateTimeText(raw: bigint): string | undefined {
  const ticks = BigInt.asUintN(62, raw);
  const kind = raw >> 62n;
  if (ticks > MAX_TICKS) {
    // DateTime.MinValue or MaxValue marked local falls out of range as UTC. .NET clamps it too.
    if (kind < 2n) return undefined;
    if (ticks > 2n ** 62n - TICKS_PER_DAY) return dateTimeText(1n << 62n);
    return ticks <= MAX_TICKS + TICKS_PER_DAY ? dateTimeText(MAX_TICKS | (1n << 62n)) : undefined;
  }
  const seconds = new Date(Number(ticks / TICKS_PER_MS) - EPOCH_MS).toISOString().slice(0, 19);
  return `${seconds}${fractionText(ticks % TICKS_PER_SECOND)}${kind === 0n ? "" : "Z"}`;
}

export function dateTimeTicks(text: string): bigint | undefined {
  const match = /^((?!0000)\d{4}-\d\d-(\d\d)T\d\d:\d\d:\d\d)(?:\.(\d{0,6}[1-9]))?(Z?)$/.exec(text);
  if (!match) return undefined;
  const [, seconds, day, fraction = "", zone] = match;
  const date = new Date(`${seconds}Z`);
  if (date.getUTCDate() !== Number(day)) return undefined;
  return (BigInt(date.getTime() + EPOCH_MS) * TICKS_PER_MS + BigInt(fraction.padEnd(7, "0"))) | (zone ? 1n << 62n : 0n);
}

/** As `XmlConvert` writes it. MC-NBFX shows another form, which .NET does not use. */
export function timeSpanText(ticks: bigint): string {
  if (ticks === 0n) return "PT0S";
  const size = ticks < 0n ? -ticks : ticks;
  const seconds = size / TICKS_PER_SECOND;
  const fraction = fractionText(size % TICKS_PER_SECOND);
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

// The first three groups of a GUID are little-endian.
const GUID_ORDER = [3, 2, 1, 0, 5, 4, 7, 6, 8, 9, 10, 11, 12, 13, 14, 15];
const GUID_DIGITS = [6, 4, 2, 0, 11, 9, 16, 14, 19, 21, 24, 26, 28, 30, 32, 34];
const HEX = Array.from({ length: 256 }, (_, byte) => byte.toString(16).padStart(2, "0"));

export function guidText(buffer: Buffer, offset: number): string {
  let text = "";
  for (let index = 0; index < 16; index++) {
    if (index >= 4 && index <= 10 && index % 2 === 0) text += "-";
    text += HEX[buffer[offset + (GUID_ORDER[index] as number)] as number];
  }
  return text;
}

export function guidBytes(text: string): Buffer | undefined {
  if (!/^[\da-f]{8}(?:-[\da-f]{4}){3}-[\da-f]{12}$/.test(text)) return undefined;
  const digit = (at: number): number => (text.charCodeAt(at) & 15) + (text.charCodeAt(at) > 57 ? 9 : 0);
  const bytes = Buffer.allocUnsafe(16);
  for (let index = 0; index < 16; index++) {
    const at = GUID_DIGITS[index] as number;
    bytes[index] = digit(at) * 16 + digit(at + 1);
  }
  return bytes;
}
