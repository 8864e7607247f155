// Security identifiers (MS-DTYP 2.4.2).

/** The size of a SID with all of its 15 sub-authorities. */
export const MAX_SID_SIZE = 68;

/** The bytes of the SID at the start of `bytes`, by its own count of sub-authorities. */
export function sidSize(bytes: Uint8Array): number {
  return 8 + 4 * (bytes[1] ?? 0);
}

/** Returns a binary SID as text, such as `S-1-5-32-544`. */
export function readSid(bytes: Buffer): string {
  const parts = [bytes.readUInt8(), bytes.readUIntBE(2, 6)];
  for (let offset = 8; offset < sidSize(bytes); offset += 4) parts.push(bytes.readUInt32LE(offset));
  return `S-${parts.join("-")}`;
}

/** The reverse, padded to {@link MAX_SID_SIZE}. */
export function writeSid(sid: string): Buffer {
  const [revision = 1, authority = 0, ...parts] = sid.split("-").slice(1).map(Number);
  const bytes = Buffer.alloc(MAX_SID_SIZE);
  bytes.set([revision, parts.length]);
  bytes.writeUIntBE(authority, 2, 6);
  for (const [index, part] of parts.entries()) bytes.writeUInt32LE(part, 8 + 4 * index);
  return bytes;
}

/** Whether a group's attributes make it count for access (`SE_GROUP_ENABLED`). */
export function isEnabled(attributes: number): boolean {
  return (attributes & 4) !== 0;
}
