import { existsSync } from "node:fs";
import { dirname, extname, join, resolve, sep } from "node:path";
import { MetadataError } from "@indigojs/metadata";
import { CompiledAssembly } from "./assembly/compiled-assembly.ts";
import { NOT_AN_ASSEMBLY } from "./assembly/image.ts";
import { attributeOf } from "./attributes.ts";
import { existing, filesIn, isFolder, readBytes, readText, shown } from "./files.ts";
import { FRAMEWORK } from "./framework.ts";
import { type Assembly, at, invalid, once, type TypeDef } from "./model.ts";
import { IMPLICIT_USINGS, projectsOf, readProject } from "./project.ts";
import { type References, SourceAssembly } from "./source/source-assembly.ts";

const framework: () => SourceAssembly = once(() => {
  const assembly = new SourceAssembly("System", { find: () => [], system });
  assembly.add(FRAMEWORK, ".NET", new Set());
  return assembly;
});

export function system(name: string): TypeDef {
  return framework().find(`System.${name}`)[0] as TypeDef;
}

const withExtension = (paths: readonly string[], ...extensions: string[]): string[] =>
  paths.filter((path) => extensions.includes(extname(path).toLowerCase()));

const MAY_HOLD_CONTRACT = /Contract|DataMember|WebMethod|\bpartial\b/;

/** Loads sources as assemblies, and finds the types that one needs of another. */
export class Workspace {
  readonly warnings: Set<string> = new Set();
  readonly #maxSize: number;
  readonly #symbols: readonly string[];
  readonly #loaded = new Map<string, Assembly>();
  /** What the user has named, and the projects that those refer to. */
  readonly #named = new Set<Assembly>();
  readonly #projectReferences = new Map<Assembly, Assembly[]>();

  constructor(maxSize: number, symbols: readonly string[]) {
    this.#maxSize = maxSize;
    this.#symbols = symbols;
  }

  /** The assemblies of some files, folders, projects and solutions. C# files with no project make one together. */
  load(sources: readonly string[]): Assembly[] {
    const assemblies: Assembly[] = [];
    const loose: string[] = [];
    for (const path of sources.map((source) => resolve(source))) {
      const extension = isFolder(path) ? "/" : extname(path).toLowerCase();
      if (extension === "/") assemblies.push(...this.#folder(path, loose));
      else if (extension === ".cs") loose.push(path);
      else if (extension === ".csproj") assemblies.push(this.#project(path));
      else if (extension === ".dll" || extension === ".exe") assemblies.push(this.#compiled(path));
      else if (extension === ".sln" || extension === ".slnx") assemblies.push(...this.#solution(path));
      else
        throw invalid(
          { document: shown(path) },
          "This is not a .dll, an .exe, a .cs, a .csproj or a .sln file, nor a folder.",
        );
    }
    if (loose.length > 0) {
      const assembly = new SourceAssembly("", this.references());
      this.#compile(assembly, [...new Set(loose)], IMPLICIT_USINGS, this.#symbols, true);
      assemblies.push(assembly);
    }
    const all = new Set(assemblies);
    for (const assembly of all) {
      this.#named.add(assembly);
      for (const other of this.#projectReferences.get(assembly) ?? []) all.add(other);
    }
    return [...all];
  }

  /** Where to look for a type: in `first`, in .NET itself, and then in whatever has been named. */
  references(first: (assembly: string | undefined) => Iterable<Assembly> = () => []): References {
    const search = (assemblies: Iterable<Assembly>, fullName: string) =>
      [...assemblies]
        .flatMap((each) => each.find(fullName))
        .filter(({ isPublic }, _, all) => isPublic || all.length === 1);
    return {
      system,
      find: (fullName, assembly) => {
        const known = framework().find(fullName);
        if (known.length > 0) return known;
        const near = search(first(assembly), fullName);
        return near.length > 0 ? near : search(this.#named, fullName);
      },
    };
  }

  #solution(path: string): Assembly[] {
    return projectsOf(path, this.#maxSize).flatMap((project) => {
      const found = existing(project);
      if (!found) this.warnings.add(at({ document: shown(path) }, `${shown(project)} is not there, and is left out.`));
      return found ? this.#project(found) : [];
    });
  }

  #folder(folder: string, loose: string[]): Assembly[] {
    const all = filesIn(folder, true);
    const projects = withExtension(all, ".csproj");
    const files = withExtension(all, ".cs");
    loose.push(...files.filter((file) => !projects.some((project) => file.startsWith(dirname(project) + sep))));
    if (files.length + projects.length > 0) return projects.map((project) => this.#project(project));
    const assemblies = withExtension(filesIn(folder, false), ".dll", ".exe").flatMap((path) => {
      try {
        // .NET's own libraries have contracts too, which are not the user's.
        return /[\\/](?:System|Microsoft|CoreWCF)\.[^\\/]*$/.test(path) ? [] : this.#compiled(path);
      } catch (thrown) {
        if (thrown instanceof MetadataError && thrown.problem.startsWith(NOT_AN_ASSEMBLY)) return [];
        throw thrown;
      }
    });
    if (assemblies.length > 0) return assemblies;
    throw new MetadataError(
      "METADATA_UNAVAILABLE",
      { document: shown(folder) },
      "The folder has no C# file and no assembly.",
    );
  }

  #project(path: string): Assembly {
    const known = this.#loaded.get(path);
    if (known) return known;
    const project = readProject(path, this.#maxSize, this.warnings);
    const referenced = once(() => {
      const all = new Set(this.#projectReferences.get(assembly));
      for (const each of all) for (const other of this.#projectReferences.get(each) ?? []) all.add(other);
      return [...all, ...project.assemblies.flatMap((each) => this.#optional(each))];
    });
    const assembly: SourceAssembly = new SourceAssembly(project.name, this.references(referenced));
    this.#loaded.set(path, assembly);
    this.#compile(assembly, project.files, project.usings, [...project.symbols, ...this.#symbols], false);
    this.#projectReferences.set(
      assembly,
      project.projects.map((each) => this.#project(each)),
    );
    return assembly;
  }

  /** A referenced assembly. What it would have defined is reported where it is needed. */
  #optional(path: string): Assembly[] {
    try {
      return [this.#compiled(path)];
    } catch (thrown) {
      if (!(thrown instanceof MetadataError)) throw thrown;
      this.warnings.add(`${thrown.message} It is left out.`);
      return [];
    }
  }

  #compile(
    assembly: SourceAssembly,
    files: readonly string[],
    usings: string,
    defined: readonly string[],
    isLoose: boolean,
  ): void {
    const symbols = new Set(defined);
    assembly.add(usings, "The project's using directives", symbols);
    for (const path of files) {
      const [text, document] = [readText(path, this.#maxSize), shown(path)];
      const onUndefined = (symbol: string, line: number) =>
        this.warnings.add(
          at(
            { document, line },
            `${symbol} is taken as not defined. If the build defines it, pass --define ${symbol}.`,
          ),
        );
      try {
        assembly.add(text, document, symbols, isLoose && this.#symbols.length === 0 ? onUndefined : undefined);
      } catch (thrown) {
        if (!(thrown instanceof MetadataError) || files.length === 1 || MAY_HOLD_CONTRACT.test(text)) throw thrown;
        this.warnings.add(`${thrown.message} The file is left out.`);
      }
    }
  }

  #compiled(path: string): Assembly {
    const known = this.#loaded.get(path);
    if (known) return known;
    const neighbours = new Map<string, Assembly[]>();
    const beside = (name: string | undefined): Assembly[] => {
      // The name comes from the file, so it must not lead out of the folder.
      if (name === undefined || /[\\/:\0]/.test(name)) return [];
      const find = () =>
        [".dll", ".exe"].flatMap((extension) => existing(join(dirname(path), name + extension)) ?? []).slice(0, 1);
      const found = neighbours.get(name) ?? find().flatMap((each) => this.#optional(each));
      neighbours.set(name, found);
      return found;
    };
    const docs = path.replace(/\.\w+$/, ".xml");
    const bytes = readBytes(path, this.#maxSize);
    const assembly = new CompiledAssembly(bytes, shown(path), this.references(beside), () =>
      existsSync(docs) ? readText(docs, this.#maxSize) : undefined,
    );
    if (attributeOf(assembly, "ReferenceAssembly"))
      throw invalid(
        assembly.place,
        "This is a reference assembly, which lacks the private members that contracts may have. Pass the one in bin.",
      );
    this.#loaded.set(path, assembly);
    return assembly;
  }
}
