// The part of a ticket's PAC that lists a user's groups: KERB_VALIDATION_INFO (MS-PAC 2.5), in NDR (MS-RPCE 2.2.6).
import { malformed } from "../context.ts";
import { isEnabled, MAX_SID_SIZE, readSid, sidSize } from "./sids.ts";

/** Where the structure's fields are, counted from the start of the two headers in front of it. */
const AT = {
  userNames: [72, 80, 88, 96, 104, 112],
  primaryGroup: 124,
  groups: 132,
  serverNames: [160, 168],
  domain: 172,
  extraSids: 220,
  resourceDomain: 224,
  resourceGroups: 232,
  end: 236,
};

/** Reads what the structure's pointers refer to, which follows it in their order. */
class Referents {
  readonly #bytes: Buffer;
  #offset = AT.end;

  constructor(bytes: Buffer) {
    this.#bytes = bytes;
  }

  /** Whether the pointer at this place is not null. */
  has(pointer: number): boolean {
    return this.#bytes.readUInt32LE(pointer) !== 0;
  }

  skipText(pointer: number): void {
    if (this.has(pointer)) this.#take(2 * this.#take(12).readUInt32LE(8));
  }

  /** An array of a number or a pointer, each with its attributes. */
  pairs(pointer: number): [number, number][] {
    const bytes = this.#take(this.has(pointer) ? 8 * this.#take(4).readUInt32LE() : 0);
    return Array.from({ length: bytes.length / 8 }, (_, at) => [
      bytes.readUInt32LE(8 * at),
      bytes.readUInt32LE(8 * at + 4),
    ]);
  }

  sid(): string {
    const bytes = this.#take(8 + 4 * this.#take(4).readUInt32LE());
    if (bytes.length !== sidSize(bytes) || bytes.length > MAX_SID_SIZE) throw malformed("list of groups");
    return readSid(bytes);
  }

  #take(size: number): Buffer {
    const start = this.#offset;
    if (start + size > this.#bytes.length) throw malformed("list of groups");
    this.#offset += Math.ceil(size / 4) * 4;
    return this.#bytes.subarray(start, start + size);
  }
}

/** The SIDs of a user's groups. The PAC's signature must have been verified. */
export function groupsIn(logonInfo: Buffer): string[] {
  // Version 1, little-endian.
  if (logonInfo.length < AT.end || logonInfo.readUInt16BE() !== 0x0110) throw malformed("list of groups");
  const referents = new Referents(logonInfo);
  const within = (domain: string | undefined, groups: [number, number][]): string[] =>
    groups.flatMap(([id, attributes]) => (domain && isEnabled(attributes) ? `${domain}-${id}` : []));

  for (const pointer of AT.userNames) referents.skipText(pointer);
  const groups = referents.pairs(AT.groups);
  for (const pointer of AT.serverNames) referents.skipText(pointer);
  const domain = referents.has(AT.domain) ? referents.sid() : undefined;
  const extra = referents.pairs(AT.extraSids).flatMap(([pointer, attributes]) => {
    const sid = pointer !== 0 && referents.sid();
    return sid && isEnabled(attributes) ? sid : [];
  });
  const resourceDomain = referents.has(AT.resourceDomain) ? referents.sid() : undefined;
  return [
    ...new Set([
      ...(domain ? [`${domain}-${logonInfo.readUInt32LE(AT.primaryGroup)}`] : []),
      ...within(domain, groups),
      ...extra,
      ...within(resourceDomain, referents.pairs(AT.resourceGroups)),
    ]),
  ];
}
