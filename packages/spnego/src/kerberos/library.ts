// The system's GSSAPI library (RFC 2744), reached through the optional package koffi.

import { ConfigurationError } from "@indigojs/core";
import { type Koffi, Lane, loadKoffi, type Native } from "../native.ts";

/** A pointer to a name, a credential or a context. */
export type Handle = bigint | null;

/** A `gss_buffer_desc` or a `gss_OID_desc`. One that the library fills has a pointer for its value. */
export interface Bytes {
  length: number;
  value: Uint8Array | Handle;
}

/** A call that failed. */
export class GssFailure extends Error {
  /** The routine error of the major status. */
  readonly routine: number;

  constructor(message: string, major: number) {
    super(message);
    this.routine = (major >>> 16) & 0xff;
  }
}

const FILES =
  process.platform === "darwin"
    ? ["libgssapi_krb5.dylib", "/opt/homebrew/opt/krb5/lib/libgssapi_krb5.dylib"]
    : ["libgssapi_krb5.so.2", "libgssapi_krb5.so"];

export function bytes(value: Uint8Array | string): Bytes {
  const content = typeof value === "string" ? Buffer.from(value) : value;
  return { length: content.length, value: content };
}

export function empty(): Bytes {
  return { length: 0, value: null };
}

export const KERBEROS: Bytes = bytes(Buffer.from("2a864886f712010202", "hex"));

// Each function's arguments after the minor status, which they all begin with.
const SIGNATURES = {
  import_name: "buffer oid handle*",
  display_name: "handle buffer* handle",
  inquire_name: "handle uint32* handle handle*",
  get_name_attribute: "handle buffer uint32* uint32* buffer* handle uint32*",
  release_name: "handle*",
  acquire_cred: "handle uint32 oids int handle* handle uint32*",
  acquire_cred_from: "handle uint32 oids int store handle* handle uint32*",
  acquire_cred_with_password: "handle buffer uint32 oids int handle* handle uint32*",
  release_cred: "handle*",
  init_sec_context: "handle handle* handle oid uint32 uint32 bindings buffer handle buffer* uint32* handle",
  accept_sec_context: "handle* handle buffer bindings handle* handle buffer* uint32* handle handle",
  delete_sec_context: "handle* handle",
  inquire_sec_context_by_oid: "handle oid handle*",
  wrap: "handle int uint32 buffer uint32* buffer*",
  unwrap: "handle buffer buffer* uint32* handle",
  get_mic: "handle uint32 buffer buffer*",
  verify_mic: "handle buffer buffer handle",
  display_status: "uint32 int handle uint32* buffer*",
  release_buffer: "buffer*",
  release_buffer_set: "handle*",
};

type Name = keyof typeof SIGNATURES;

function parameterTypes({ struct, pointer, inout }: Koffi): Record<string, unknown> {
  const buffer = struct({ length: "size_t", value: "void *" });
  const oid = struct({ length: "uint32", value: "void *" });
  const bindings = struct({
    initiatorType: "uint32",
    initiator: buffer,
    acceptorType: "uint32",
    acceptor: buffer,
    data: buffer,
  });
  return {
    int: "int",
    uint32: "uint32",
    handle: "void *",
    buffer: pointer(buffer),
    oid: pointer(oid),
    oids: pointer(struct({ count: "size_t", elements: pointer(oid) })),
    store: pointer(struct({ count: "uint32", elements: pointer(struct({ key: "str", value: "str" })) })),
    bindings: pointer(bindings),
    "uint32*": inout(pointer("uint32")),
    "handle*": inout(pointer("void *")),
    "buffer*": inout(pointer(buffer)),
  };
}

/** Calls the library. An argument that it writes to is an array of one item, or {@link Bytes}. */
class Gss {
  readonly #koffi: Koffi;
  readonly #functions: Record<Name, Native>;
  readonly #lanes = { client: new Lane("the KDC"), service: new Lane("the KDC") };
  readonly #pair: unknown;

  constructor(koffi: Koffi, library: ReturnType<Koffi["load"]>) {
    const types = parameterTypes(koffi);
    const declare = ([name, list]: [string, string]) => [
      name,
      library.func(
        `gss_${name}`,
        "uint32",
        `uint32* ${list}`.split(" ").map((type) => types[type]),
      ),
    ];
    this.#koffi = koffi;
    this.#pair = koffi.struct({ length: "size_t", value: "void *" });
    this.#functions = Object.fromEntries(Object.entries(SIGNATURES).map(declare));
  }

  /** Returns the supplementary bits of the status, or throws a {@link GssFailure}. */
  call(name: Name, ...args: unknown[]): number {
    const minor: [number] = [0];
    return this.#check(this.#functions[name](minor, ...args), minor);
  }

  /** The same on another thread, for a call that may wait for a KDC or a disk. Each side makes one at a time. */
  async callOffThread(side: "client" | "service", name: Name, ...args: unknown[]): Promise<number> {
    const minor: [number] = [0];
    return this.#check(await this.#lanes[side].call(this.#functions[name], minor, ...args), minor);
  }

  /** Copies what the library has put into a buffer, and frees that. */
  take(buffer: Bytes): Buffer {
    const copy = Buffer.allocUnsafe(Number(buffer.length));
    if (copy.length > 0) copy.set(new Uint8Array(this.#koffi.view(buffer.value, copy.length)));
    this.#functions.release_buffer([0], buffer);
    return copy;
  }

  /** The same for a set of buffers. */
  takeSet(set: [Handle]): Buffer[] {
    if (!set[0]) return [];
    const { decode, array, view } = this.#koffi;
    // A set is a count and a pointer, as a buffer is.
    const { length, value } = decode<Bytes>(set[0], this.#pair);
    const buffers = length > 0 ? decode<Bytes[]>(value, array(this.#pair, Number(length))) : [];
    const copies = buffers.map((each) => Buffer.from(new Uint8Array(view(each.value, Number(each.length)))));
    this.call("release_buffer_set", set);
    return copies;
  }

  #check(major: number, [minor]: [number]): number {
    if (major >>> 16 === 0) return major;
    throw new GssFailure(this.#describe(minor, 2) || this.#describe(major, 1), major);
  }

  #describe(status: number, kind: number): string {
    const text = empty();
    if (status !== 0) this.#functions.display_status([0], status, kind, null, [0], text);
    return this.take(text)
      .toString()
      .replace(/^Success$|\0/g, "");
  }
}

let loaded: Gss | ConfigurationError | undefined;

function load(): Gss | ConfigurationError {
  let koffi: Koffi;
  try {
    koffi = loadKoffi("Kerberos");
  } catch (thrown) {
    return thrown as ConfigurationError;
  }
  let cause: unknown;
  for (const file of FILES) {
    try {
      return new Gss(koffi, koffi.load(file));
    } catch (thrown) {
      cause ??= thrown;
    }
  }
  return new ConfigurationError(`Kerberos needs MIT's GSSAPI library (${FILES[0]}), which is not installed.`, {
    cause,
  });
}

/** Loads the library on first use, or throws a `ConfigurationError` that says what is missing. */
export function gss(): Gss {
  loaded ??= load();
  if (loaded instanceof Error) throw loaded;
  return loaded;
}
