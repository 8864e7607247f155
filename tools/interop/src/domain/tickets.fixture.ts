// Rewrites a ticket in a cache with the key of the service that it is for, which the tests own.
import { readFileSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { childrenOf, readDer, writeDer } from "../../../../packages/spnego/src/der.ts";
import { run } from "../peers.fixture.ts";

const [AES256, TICKET_USAGE, OVERHEAD] = [18, 2, 28];

function cipherOf(key) {
  const { load, struct, pointer, inout } = createRequire(new URL("../../../../packages/spnego/", import.meta.url))(
    "koffi",
  );
  const library = load("libk5crypto.so.3");
  const data = struct({ magic: "int", length: "uint32", data: "void *" });
  const sealed = struct({ magic: "int", type: "int", version: "uint32", data });
  const block = pointer(struct({ magic: "int", type: "int", length: "uint32", data: "void *" }));
  const call = (name, from, to, input, output) => {
    const types = ["void *", block, "int", "void *", pointer(from), inout(pointer(to))];
    const keyBlock = { magic: 0, type: AES256, length: key.length, data: key };
    const status = library.func(name, "int", types)(null, keyBlock, TICKET_USAGE, null, input, output);
    if (status !== 0) throw new Error(`${name} failed with ${status}.`);
  };
  const plain = (bytes) => ({ magic: 0, length: bytes.length, data: bytes });
  const boxed = (bytes) => ({ magic: 0, type: AES256, version: 0, data: plain(bytes) });
  return {
    decrypt(bytes, result = Buffer.alloc(bytes.length - OVERHEAD)) {
      call("krb5_c_decrypt", sealed, data, boxed(bytes), plain(result));
      return result;
    },
    encrypt(bytes, result = Buffer.alloc(bytes.length + OVERHEAD)) {
      call("krb5_c_encrypt", data, sealed, plain(bytes), boxed(result));
      return result;
    },
  };
}

/** Changes the content of the last value of the last value, and so on for `depth` levels. */
function changeLast(bytes, depth, change) {
  const value = readDer(bytes);
  if (depth === 0) return writeDer(value.tag, change(value.content));
  const children = childrenOf(value).map(({ whole }) => whole);
  return writeDer(value.tag, ...children.slice(0, -1), changeLast(children.at(-1), depth - 1, change));
}

/** Gets a ticket for a service into the cache, and changes its `EncTicketPart` (RFC 4120, section 5.3). */
export async function rewriteTicket({ env, keytab }, cache, service, change) {
  await run(["kvno", "-c", cache, `${service}@`], { env: { ...process.env, ...env } });
  const [, key] = /aes256.*\(0x(\w+)\)/.exec(await run(["klist", "-keK", keytab]));
  const cipher = cipherOf(Buffer.from(key, "hex"));
  // The cache ends with the newest ticket, after its length, and then the length of a second ticket that is not there.
  const bytes = readFileSync(cache);
  const start = bytes.findLastIndex((tag, at) => tag === 0x61 && bytes.readUInt32BE(at - 4) === bytes.length - 4 - at);
  const ticket = changeLast(bytes.subarray(start), 5, (sealed) => cipher.encrypt(change(cipher.decrypt(sealed))));
  bytes.writeUInt32BE(ticket.length, start - 4);
  writeFileSync(cache, Buffer.concat([bytes.subarray(0, start), ticket, Buffer.alloc(4)]));
}

/** Adds authorization data of no meaning to an `EncTicketPart`. */
export function padded(part, size) {
  const entry = writeDer(
    0x30,
    writeDer(0xa0, writeDer(2, Buffer.of(0x7f, 0))),
    writeDer(0xa1, writeDer(4, Buffer.alloc(size))),
  );
  return changeLast(part, 3, (entries) => Buffer.concat([entries, entry]));
}
