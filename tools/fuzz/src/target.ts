/** A parser under test. */
export interface Target {
  /** Valid inputs to start from, beside the files in its folder of seeds. */
  readonly seeds: readonly Uint8Array[];
  /** How many changes in ten treat the input as XML. */
  readonly textual: number;
  /** It may throw an `IndigoError`. Anything else is a finding. */
  run(input: Buffer): unknown;
}

/** Several messages in one input lie between these bytes. */
const SEPARATOR = Buffer.from("f5fe5f", "hex");

export const joinParts = (parts: readonly Uint8Array[]): Buffer =>
  Buffer.concat(parts.flatMap((part) => [SEPARATOR, part]).slice(1));

export function splitParts(input: Buffer): Buffer[] {
  const parts = input.toString("latin1").split(SEPARATOR.toString("latin1"), 8);
  return parts.map((part) => Buffer.from(part, "latin1"));
}

/** The input in pieces, as a network might cut it. */
export function piecesOf(input: Buffer): Buffer[] {
  const size = 1 + (input.length % 61) + (input.length >> 6);
  return Array.from({ length: Math.ceil(input.length / size) }, (_, n) => input.subarray(n * size, (n + 1) * size));
}
