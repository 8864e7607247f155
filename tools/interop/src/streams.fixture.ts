// The contract of peers/wcf-streams, and its stacks.
import { createHash } from "node:crypto";
import { buffer } from "node:stream/consumers";
import { setTimeout as sleep } from "node:timers/promises";
import {
  basicHttp,
  binaryEncoder,
  FaultError,
  implement,
  messageContract,
  mtomEncoder,
  netHttp,
  netTcp,
  operation,
  serviceContract,
  t,
  textEncoder,
  wsHttp,
} from "indigojs";

const Document = messageContract({ name: "Document", headers: { Name: t.string }, body: { Data: t.stream } });

export const Files = serviceContract({
  name: "IFiles",
  operations: {
    Hash: operation({ input: { data: t.stream }, output: t.string }),
    Fill: operation({ input: { size: t.int }, output: t.stream }),
    Copy: operation({ input: Document, output: Document }),
    Reverse: operation({ input: { bytes: t.bytes }, output: t.bytes }),
  },
});

export async function hashOf(chunks) {
  const hash = createHash("sha256");
  for await (const chunk of chunks) hash.update(chunk);
  return hash.digest("hex");
}

/** Bytes that count up, in chunks whose size is no multiple of three. It breaks off at the size 13. */
export async function* fill(size) {
  if (size < 0) throw new FaultError("No such size");
  for (let at = 0; at < size; at += 10_000)
    yield Uint8Array.from({ length: Math.min(10_000, size - at) }, (_, index) => (at + index) % 251);
  if (size === 13) await sleep(50).then(() => Promise.reject(new Error("Unlucky")));
}

export const files = implement(Files, {
  Hash: ({ data }) => hashOf(data),
  Fill: ({ size }) => fill(size),
  // WCF's client reads no reply before it has sent all of its request.
  Copy: async ({ Name, Data }) => ({ Name: `${Name}!`, Data: await buffer(Data) }),
  Reverse: ({ bytes }) => bytes.toReversed(),
});

const PRESETS = {
  http: basicHttp,
  http12: wsHttp,
  tcp: netTcp,
  websocket: (given) => netHttp({ ...given, webSocket: "always" }),
};

export function bindingOf(transport, name, mode) {
  const encoder =
    { text: textEncoder, mtom: mtomEncoder, binary: binaryEncoder }[name]?.() ?? binaryEncoder({ compression: name });
  return PRESETS[transport]({ security: "none", encoder, streamed: mode === "Streamed" });
}
