import type { Socket } from "node:net";

const STATUS_END = "HTTP/1.1 100".length;

/**
 * Hides `100 Continue` responses from whoever reads a socket. IIS sends them unasked, which RFC 9110 obliges a client
 * to bear, and undici treats one as a broken connection. It relies on there being one request at a time.
 */
export function skipContinue(socket: Socket): void {
  const read = socket.read.bind(socket);
  const write = socket.write.bind(socket) as (chunk: unknown, second: unknown, third: unknown) => boolean;
  let atStatusLine = false;
  let held: Buffer | undefined;
  socket.write = (chunk: unknown, second?: unknown, third?: unknown) => {
    atStatusLine = true;
    return write(chunk, second, third);
  };
  socket.read = (size) => {
    for (;;) {
      const chunk: Buffer | null = read(size);
      if (!atStatusLine || chunk === null) return chunk;
      let bytes = held ? Buffer.concat([held, chunk]) : chunk;
      while (isContinue(bytes) && bytes.includes("\r\n\r\n")) bytes = bytes.subarray(bytes.indexOf("\r\n\r\n") + 4);
      const undecided =
        bytes.length < STATUS_END ? "HTTP/".startsWith(bytes.toString("latin1", 0, 5)) : isContinue(bytes);
      held = undecided && bytes.length < 16_384 ? bytes : undefined;
      if (held) continue;
      atStatusLine = false;
      return bytes;
    }
  };
}

function isContinue(bytes: Buffer): boolean {
  return bytes[9] === 0x31 && bytes[10] === 0x30 && bytes[11] === 0x30;
}
