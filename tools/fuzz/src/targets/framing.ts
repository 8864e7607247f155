import { deepEqual } from "node:assert/strict";
import { IndigoError } from "indigojs";
import { FramingDecoder } from "../../../../packages/framing/src/decoder.ts";
import { encodeRecord, type FramingRecord } from "../../../../packages/framing/src/records.ts";
import { piecesOf, type Target } from "../target.ts";

const payload = Buffer.alloc(200, 7);
const RECORDS: FramingRecord[] = [
  { type: "version", major: 1, minor: 0 },
  { type: "mode", mode: 2 },
  { type: "via", text: "net.tcp://host/path" },
  { type: "knownEncoding", encoding: 8 },
  { type: "extensibleEncoding", text: "text/xml" },
  { type: "upgradeRequest", text: "application/ssl-tls" },
  { type: "preambleEnd" },
  { type: "envelope", payload },
  { type: "unsizedEnvelope" },
  { type: "data", payload },
  { type: "dataEnd" },
  { type: "end" },
];

function decode(pieces: readonly Buffer[]): string {
  const decoder = Object.assign(new FramingDecoder(), { maxMessageSize: 4096, unsized: true });
  let seen = "";
  try {
    for (const piece of pieces) {
      decoder.push(piece);
      for (let record = decoder.next(); record; record = decoder.next()) {
        // A chunk is given in as many records as it came in pieces.
        if (record.type !== "data") seen += JSON.stringify({ ...record, payload: undefined });
        if ("payload" in record) seen += Buffer.from(record.payload).toString("hex");
      }
    }
  } catch (thrown) {
    if (!(thrown instanceof IndigoError)) throw thrown;
    seen += thrown.message;
  }
  return seen;
}

export const framing: Target = {
  seeds: [Buffer.concat(RECORDS.flatMap(encodeRecord))],
  textual: 0,
  run: (input) => deepEqual(decode(piecesOf(input)), decode([input])),
};
