// The PE file around an assembly's metadata: ECMA-335, II.24.2 and II.25.
import { invalid } from "../model.ts";
import { Bytes } from "./bytes.ts";

/** The parts of an assembly's file. */
export interface Image {
  readonly streams: ReadonlyMap<string, Bytes>;
  /** The file from a relative virtual address on. */
  at(address: number): Bytes;
}

/** How the error begins for a file that is not an assembly at all, such as a native DLL. */
export const NOT_AN_ASSEMBLY = "This is not a .NET assembly.";

const CLI_DIRECTORY = 14;
const MAX_SECTIONS = 96;

export function readImage(buffer: Buffer, document: string): Image {
  const file = new Bytes(buffer, document);
  const foreign = (advice: string) => invalid({ document }, `${NOT_AN_ASSEMBLY} ${advice}`);
  if (buffer.toString("latin1", 0, 2) !== "MZ") throw foreign("Pass the .dll or the .exe that the C# compiler made.");
  if (file.seek(file.seek(0x3c).uint(4)).uint(4) !== 0x4550) throw file.damaged("it has no PE header");
  const header = file.slice(20);
  const optional = file.slice(header.seek(16).uint(2));
  const count = header.seek(2).uint(2);
  if (count > MAX_SECTIONS) throw file.damaged("it has too many sections");
  const sections = Array.from({ length: count }, () => {
    const section = file.slice(40).seek(12);
    return { address: section.uint(4), size: section.uint(4), offset: section.uint(4) };
  });
  const at = (address: number): Bytes => {
    const section = sections.find((each) => address >= each.address && address < each.address + each.size);
    if (!section) throw file.damaged("an address lies in no section");
    const skipped = address - section.address;
    return file.seek(section.offset + skipped).slice(section.size - skipped);
  };
  const directories = optional.uint(2) === 0x20b ? 112 : 96;
  const hasDirectory = optional.seek(directories - 4).uint(4) > CLI_DIRECTORY;
  const cli = hasDirectory ? optional.seek(directories + CLI_DIRECTORY * 8).uint(4) : 0;
  if (cli === 0) throw foreign("It is native code. If it starts a .NET program, pass the .dll of the same name.");
  const runtime = at(cli).seek(8);
  const root = at(runtime.uint(4)).slice(runtime.uint(4));
  if (root.uint(4) !== 0x424a5342) throw file.damaged("its metadata has no signature");
  root.skip(root.seek(12).uint(4) + 2);
  const streams = new Map<string, Bytes>();
  for (let left = root.uint(2); left > 0; left--) {
    const [offset, size, name] = [root.uint(4), root.uint(4), root.terminated(32)];
    root.skip(-root.at & 3);
    if (!streams.has(name)) streams.set(name, new Bytes(root.buffer, document).seek(offset).slice(size));
  }
  return { streams, at };
}
