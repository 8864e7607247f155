import { randomBytes } from "node:crypto";
import { pathOf, pipeName, SECTION_SIZE, sectionNames, sectionsFor } from "./names.ts";
import { ERRORS, type Handle, INVALID_HANDLE, lastError, localAccess, win32 } from "./win32.ts";

const [MAP_WRITE, MAP_READ, PAGE_READ_WRITE] = [2, 4, 4];

function mapped<T>(section: Handle, access: number, use: (content: Buffer) => T): T {
  const { MapViewOfFile, UnmapViewOfFile, view } = win32();
  const pointer = MapViewOfFile(section, access, 0, 0, SECTION_SIZE);
  if (!pointer) throw lastError("MapViewOfFile");
  try {
    return use(view(pointer, SECTION_SIZE));
  } finally {
    UnmapViewOfFile(pointer);
  }
}

/** The pipe that a section names, if it is there and has been filled. */
function read(name: string): string | undefined {
  const { OpenFileMappingW, GetLastError, CloseHandle } = win32();
  const section = OpenFileMappingW(MAP_READ, 0, name);
  if (!section) {
    const error = GetLastError();
    if (error === ERRORS.notFound) return undefined;
    throw lastError("OpenFileMappingW", error);
  }
  try {
    return mapped(section, MAP_READ, (content) => (content[0] ? pipeName(content.subarray(4)) : undefined));
  } finally {
    CloseHandle(section);
  }
}

/** The pipe of the listener that serves an address. */
export function findPipe(address: URL): string {
  for (const name of sectionsFor(address)) {
    const pipe = read(name);
    if (pipe) return pipe;
  }
  throw lastError("OpenFileMappingW", ERRORS.notFound);
}

/** Returns no handle when this account may not make the section. */
function create(name: string): Handle | undefined {
  const { CreateFileMappingW, GetLastError, CloseHandle } = win32();
  const section = CreateFileMappingW(INVALID_HANDLE, localAccess("GR"), PAGE_READ_WRITE, 0, SECTION_SIZE, name);
  const error = GetLastError();
  if (section && error !== ERRORS.exists) return section;
  if (section) CloseHandle(section);
  else if (error !== ERRORS.denied) throw lastError("CreateFileMappingW", error);
  // Another account's section is denied too.
  else if (!read(name)) return undefined;
  throw Object.assign(new Error("another listener has the address."), { code: "EADDRINUSE" });
}

/**
 * Takes an address for the whole machine, or for this logon session if the account may do no more.
 *
 * @param open Makes the pipe. Its name is published only then, so that no one else can make it first.
 * @returns The function that gives the address up.
 */
export function publish(address: URL, open: (pipe: string) => void): () => void {
  const sections: Handle[] = [];
  const release = (): void => {
    for (const section of sections.splice(0)) win32().CloseHandle(section);
  };
  try {
    for (const scope of ["Global", "Local"] as const)
      for (const name of sections.length > 0 ? [] : sectionNames(scope, "+", pathOf(address))) {
        const section = create(name);
        if (section) sections.push(section);
      }
    if (sections.length === 0) throw lastError("CreateFileMappingW", ERRORS.denied);
    const guid = randomBytes(16);
    open(pipeName(guid));
    for (const section of sections)
      mapped(section, MAP_WRITE, (content) => {
        content.set(guid, 4);
        content[0] = 1;
      });
    return release;
  } catch (thrown) {
    release();
    throw thrown;
  }
}
