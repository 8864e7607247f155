// The handshake of .NET's NegotiateStream (MS-NNS 2.2.1 and 3).
import type { Duplex } from "node:stream";
import { CommunicationError, ProtocolError } from "@indigojs/core";
import { denied, PROTECTIONS, type Protection, type SecurityContext } from "@indigojs/spnego";

const DONE = 0x14;
const FAILED = 0x15;
const IN_PROGRESS = 0x16;
const MAX_LEGS = 8;
const LOGON_DENIED = 0x8009030c;
// .NET's answer to too little protection.
const TRUST_FAILURE = 0x6fe;

function read(stream: Duplex, size: number): Promise<Buffer> {
  return new Promise((resolve, reject) => {
    const chunks: Buffer[] = [];
    let held = 0;
    const leave = (): Duplex => stream.pause().off("data", onData).off("close", onClose);
    const onData = (chunk: Buffer): void => {
      chunks.push(chunk);
      held += chunk.length;
      if (held < size) return;
      leave();
      const all = Buffer.concat(chunks);
      if (held > size) stream.unshift(all.subarray(size));
      resolve(all.subarray(0, size));
    };
    const onClose = (): void => {
      leave();
      reject(
        new CommunicationError("CONNECTION_FAILED", "The peer closed the connection during Windows authentication."),
      );
    };
    if (size === 0) resolve(Buffer.alloc(0));
    else if (stream.destroyed) onClose();
    else stream.on("data", onData).on("close", onClose).resume();
  });
}

function send(stream: Duplex, id: number, payload: Buffer = Buffer.alloc(0)): void {
  if (payload.length > 0xffff)
    throw new ProtocolError(`A security token of ${payload.length} bytes is too large for net.tcp.`);
  if (stream.writable)
    stream.write(Buffer.concat([Buffer.of(id, 1, 0, payload.length >> 8, payload.length & 0xff), payload]));
}

async function receive(stream: Duplex, peer: string): Promise<{ done: boolean; token: Buffer }> {
  const head = await read(stream, 5);
  const [id = 0, major] = head;
  if (id < DONE || id > IN_PROGRESS || major !== 1)
    throw new ProtocolError(`${peer} does not speak Windows transport security.`);
  const token = await read(stream, head.readUInt16BE(3));
  if (id !== FAILED) return { done: id === DONE, token };
  // .NET Framework writes its 64-bit code big-endian, and .NET 10 little-endian.
  const code = token.length >= 8 ? token.readUInt32BE(4) || token.readUInt32LE() : 0;
  const remedy =
    code === TRUST_FAILURE
      ? 'It wants more protection: pass windows({ protection: "encrypt-and-sign" }).'
      : "Check the user name, the domain and the password, or for Kerberos the endpoint's identity: { spn }.";
  throw denied(`${peer} refused the Windows authentication (0x${code.toString(16)}). ${remedy}`);
}

/** Runs either side of the handshake. When this side is the one to refuse, the peer is told. */
export async function handshake(
  stream: Duplex,
  context: SecurityContext,
  side: "client" | "service",
  required: Protection,
  peer: string,
): Promise<void> {
  const refuse = (code: number, error: unknown): never => {
    const payload = Buffer.alloc(8);
    payload.writeUInt32BE(code, 4);
    send(stream, FAILED, payload);
    throw error;
  };
  let last = side === "service" ? await receive(stream, peer) : undefined;
  for (let leg = 0; leg < MAX_LEGS; leg++) {
    const token = await context.step(last?.token).catch((thrown) => refuse(LOGON_DENIED, thrown));
    const { done, protection } = context;
    if (done && PROTECTIONS.indexOf(protection) < PROTECTIONS.indexOf(required))
      refuse(
        TRUST_FAILURE,
        denied(`${peer} agreed only to the protection "${protection}", and this binding requires "${required}".`),
      );
    if (token || side === "service") send(stream, done ? DONE : IN_PROGRESS, token);
    if (done && (side === "service" || last?.done)) return;
    if (side === "client" && last?.done) break;
    last = await receive(stream, peer);
    if (done && last.done) return;
    if (done) break;
  }
  throw new ProtocolError(`${peer} did not finish Windows authentication at the same step as this side.`);
}
