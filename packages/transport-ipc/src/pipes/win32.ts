// The calls of 64-bit Windows that named pipes need, through the optional package koffi.
import { ConfigurationError, optionalModule } from "@indigojs/core";

/** A handle of Windows'. Only the low 32 bits of one count. */
export type Handle = number;

export const INVALID_HANDLE = -1;
export const ERRORS = { notFound: 2, denied: 5, exists: 183, busy: 231, moreData: 234, pending: 997 } as const;

const DECLARATIONS = {
  "kernel32.dll": {
    GetLastError: "",
    CloseHandle: "intptr_t",
    CreateFileMappingW: "intptr_t, void *, uint32, uint32, uint32, str16",
    OpenFileMappingW: "uint32, int, str16",
    CreateNamedPipeW: "str16, uint32, uint32, uint32, uint32, uint32, uint32, void *",
    ConnectNamedPipe: "intptr_t, void *",
    CreateFileW: "str16, uint32, uint32, void *, uint32, uint32, void *",
    SetNamedPipeHandleState: "intptr_t, void *, void *, void *",
    ReadFile: "intptr_t, void *, uint32, void *, void *",
    WriteFile: "intptr_t, void *, uint32, void *, void *",
    CreateIoCompletionPort: "intptr_t, intptr_t, uintptr_t, uint32",
    GetQueuedCompletionStatus: "intptr_t, void *, void *, void *, uint32",
    PostQueuedCompletionStatus: "intptr_t, uint32, uintptr_t, void *",
    UnmapViewOfFile: "void *",
  },
  "advapi32.dll": {
    OpenProcessToken: "intptr_t, uint32, void *",
    GetTokenInformation: "intptr_t, int, void *, uint32, void *",
    ConvertSidToStringSidW: "void *, _Out_ str16 *",
    ConvertStringSecurityDescriptorToSecurityDescriptorW: "str16, uint32, void *, void *",
  },
};

type Name = { [File in keyof typeof DECLARATIONS]: keyof (typeof DECLARATIONS)[File] }[keyof typeof DECLARATIONS];
type Native = ((...args: unknown[]) => number) & { async(...args: unknown[]): void };

/** Windows' functions, and memory that the garbage collector leaves alone. */
export type Win32 = Readonly<Record<Name, Native>> & {
  MapViewOfFile(section: Handle, access: number, high: 0, low: 0, size: number): bigint | null;
  allocate(size: number): bigint;
  free(pointer: bigint): void;
  view(pointer: bigint, size: number): Buffer;
};

let loaded: Win32 | undefined;

/** Loads the libraries on first use. */
export function win32(): Win32 {
  if (loaded) return loaded;
  let koffi: typeof import("koffi");
  try {
    koffi = optionalModule("koffi", import.meta.url) as typeof koffi;
  } catch (cause) {
    throw new ConfigurationError(
      "Named pipes need the optional package koffi, which is not installed or cannot run here.",
      { cause },
    );
  }
  const functions = Object.entries(DECLARATIONS).flatMap(([file, declarations]) => {
    const library = koffi.load(file);
    return Object.entries(declarations).map(([name, list]) => [name, library.func(`int ${name}(${list})`)]);
  });
  loaded = {
    ...Object.fromEntries(functions),
    MapViewOfFile: koffi.load("kernel32.dll").func("void *MapViewOfFile(intptr_t, uint32, uint32, uint32, size_t)"),
    allocate: (size: number) => koffi.alloc("uint8", size),
    free: koffi.free,
    view: (pointer: bigint, size: number) => Buffer.from(koffi.view(pointer, size)),
  } as Win32;
  return loaded;
}

const CODES: Readonly<Record<number, string>> = {
  2: "ENOENT",
  5: "EACCES",
  109: "EPIPE",
  183: "EADDRINUSE",
  232: "EPIPE",
};

/** The error of a call that has just failed, with the code that Node would give it. */
export function lastError(
  call: Name | "MapViewOfFile",
  number: number = win32().GetLastError(),
): NodeJS.ErrnoException {
  const code = CODES[number] ?? "EIO";
  return Object.assign(new Error(`${call} failed with Windows' error ${number} (${code}).`), { code });
}

const [THIS_PROCESS, TOKEN_QUERY, TOKEN_USER] = [-1, 8, 1];
const descriptors = new Map<string, Buffer>();

function ownSid(): string {
  const { OpenProcessToken, GetTokenInformation, ConvertSidToStringSidW, CloseHandle } = win32();
  const [token, user, text] = [Buffer.alloc(8), Buffer.alloc(256), [""] as [string]];
  if (!OpenProcessToken(THIS_PROCESS, TOKEN_QUERY, token)) throw lastError("OpenProcessToken");
  try {
    if (!GetTokenInformation(token.readInt32LE(), TOKEN_USER, user, user.length, Buffer.alloc(4)))
      throw lastError("GetTokenInformation");
    if (!ConvertSidToStringSidW(user.readBigUInt64LE(), text)) throw lastError("ConvertSidToStringSidW");
    return text[0];
  } finally {
    CloseHandle(token.readInt32LE());
  }
}

/** `SECURITY_ATTRIBUTES` that give this account everything, the machine's other users some rights, and the network none. */
export function localAccess(rights: string): Buffer {
  const known = descriptors.get(rights);
  if (known) return known;
  const attributes = Buffer.alloc(24);
  attributes.writeUInt32LE(attributes.length);
  const text = `D:(D;;GA;;;NU)(A;;${rights};;;WD)(A;;GA;;;${ownSid()})`;
  if (!win32().ConvertStringSecurityDescriptorToSecurityDescriptorW(text, 1, attributes.subarray(8), null))
    throw lastError("ConvertStringSecurityDescriptorToSecurityDescriptorW");
  descriptors.set(rights, attributes);
  return attributes;
}
