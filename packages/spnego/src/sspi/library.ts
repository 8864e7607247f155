// Windows' Security Support Provider Interface (sspi.h), as 64-bit Windows lays it out.
import { ConfigurationError } from "@indigojs/core";
import { type Koffi, Lane, loadKoffi, type Native } from "../native.ts";

/** The kinds of `SecBuffer`. */
export const BUFFER = { data: 1, token: 2, padding: 9, stream: 10, channelBindings: 14 } as const;

// By library. A pointer that the function writes to is a Buffer.
const DECLARATIONS = {
  "secur32.dll": {
    AcquireCredentialsHandleW: "str16, str16, uint32, void *, void *, void *, void *, void *, void *",
    FreeCredentialsHandle: "void *",
    InitializeSecurityContextW:
      "void *, void *, str16, uint32, uint32, uint32, void *, uint32, void *, void *, void *, void *",
    AcceptSecurityContext: "void *, void *, void *, uint32, uint32, void *, void *, void *, void *",
    DeleteSecurityContext: "void *",
    FreeContextBuffer: "void *",
    QueryContextAttributesW: "void *, uint32, void *",
    QuerySecurityContextToken: "void *, void *",
    EncryptMessage: "void *, uint32, void *, uint32",
    DecryptMessage: "void *, void *, uint32, void *",
    MakeSignature: "void *, uint32, void *, uint32",
    VerifySignature: "void *, void *, uint32, void *",
  },
  "advapi32.dll": {
    GetTokenInformation: "uintptr_t, int, void *, uint32, void *",
    LookupAccountSidW: "str16, void *, void *, void *, void *, void *, void *",
  },
  "netapi32.dll": {
    DsGetDcNameW: "str16, str16, void *, str16, uint32, void *",
    NetApiBufferFree: "void *",
  },
  "kernel32.dll": { CloseHandle: "uintptr_t" },
};

type Name = { [File in keyof typeof DECLARATIONS]: keyof (typeof DECLARATIONS)[File] }[keyof typeof DECLARATIONS];

/** Windows' functions, each of which returns a 32-bit status. */
export type Sspi = Readonly<Record<Name, Native>> & {
  readonly address: Koffi["address"];
  readonly view: Koffi["view"];
  readonly lanes: Readonly<Record<"client" | "service", Lane>>;
};

let loaded: Sspi | undefined;

/** Loads the libraries on first use, or throws a `ConfigurationError` that says what is missing. */
export function sspi(): Sspi {
  if (loaded) return loaded;
  if (process.arch === "ia32") throw new ConfigurationError("Windows' own login (SSPI) needs a 64-bit Node.");
  const koffi = loadKoffi("Windows' own login (SSPI)");
  const functions = Object.entries(DECLARATIONS).flatMap(([file, declarations]) => {
    const library = koffi.load(file);
    return Object.entries(declarations).map(([name, list]) => [name, library.func(`uint32 ${name}(${list})`)]);
  });
  const lanes = { client: new Lane("the domain controller"), service: new Lane("the domain controller") };
  loaded = { ...Object.fromEntries(functions), address: koffi.address, view: koffi.view, lanes } as Sspi;
  return loaded;
}

const ENTRY = 16;

/** A `SecBufferDesc` and its buffers. It holds their memory for as long as it is itself held. */
export class Buffers {
  readonly descriptor: Buffer;
  readonly #contents: readonly Buffer[];

  constructor(...buffers: (readonly [kind: number, content: Buffer])[]) {
    const { address } = sspi();
    this.#contents = buffers.map(([, content]) => content);
    // The entries lie behind the descriptor's own 16 bytes.
    const descriptor = Buffer.alloc(ENTRY * (buffers.length + 1));
    descriptor.writeUInt32LE(buffers.length, 4);
    descriptor.writeBigUInt64LE(address(descriptor) + BigInt(ENTRY), 8);
    for (const [index, [kind, content]] of buffers.entries()) {
      const at = ENTRY * (index + 1);
      descriptor.writeUInt32LE(content.length, at);
      descriptor.writeUInt32LE(kind, at + 4);
      if (content.length > 0) descriptor.writeBigUInt64LE(address(content), at + 8);
    }
    this.descriptor = descriptor;
  }

  /** A buffer as the call has left it: shortened, or pointed into the buffer `within`. */
  result(index: number, within: number = index): Buffer {
    const at = ENTRY * (index + 1);
    const [size, content] = [this.descriptor.readUInt32LE(at), this.#contents[within] as Buffer];
    const start = size === 0 ? 0 : Number(this.descriptor.readBigUInt64LE(at + 8) - sspi().address(content));
    if (start < 0 || start + size > content.length) throw new RangeError("SSPI answered outside of its buffer.");
    return content.subarray(start, start + size);
  }
}

const STATUSES: Readonly<Record<number, string>> = {
  2148074242: "the request is not supported",
  2148074243: "the service's name is unknown",
  2148074248: "the token is not valid",
  2148074252: "the login was denied",
  2148074254: "there are no credentials",
  2148074257: "no domain controller could be reached",
  2148074274: "the service does not run under the account that its SPN or UPN belongs to",
  2148074276: "the clocks differ too much",
};

/** A status as an error shows it. */
export function describe(status: number): string {
  const code = `SSPI status 0x${status.toString(16)}`;
  return STATUSES[status] ? `${STATUSES[status]} (${code})` : code;
}
