// What a .csproj compiles, in its Release configuration. Targets and tasks are not run.
import { basename, dirname, extname, join, resolve, sep } from "node:path";
import { XmlElement } from "@indigojs/xml";
import { existing, filesIn, isFolder, readText, shown } from "./files.ts";
import { at, locating } from "./model.ts";

export interface Project {
  readonly name: string;
  readonly files: readonly string[];
  readonly symbols: readonly string[];
  /** Its global using directives, as C#. */
  readonly usings: string;
  readonly projects: readonly string[];
  readonly assemblies: readonly string[];
}

/** What SDK projects import by themselves. Files with no project are taken to have it too. */
export const IMPLICIT_USINGS: string = ["", ".Collections.Generic", ".IO", ".Threading", ".Threading.Tasks"]
  .map((name) => `global using System${name};`)
  .join("");

const VERSIONS: Readonly<Record<string, string>> = {
  NET: "20 35 40 45 451 452 46 461 462 47 471 472 48 481",
  NETSTANDARD: "1_0 1_1 1_2 1_3 1_4 1_5 1_6 2_0 2_1",
  NETCOREAPP: "1_0 1_1 2_0 2_1 2_2 3_0 3_1",
};

/** The symbols that the SDK defines for a target framework. */
function symbolsOf(framework: string): string[] {
  const [, family = "", version = ""] = /^([A-Z]+)([\d_]+)/.exec(framework.toUpperCase().replaceAll(".", "_")) ?? [];
  const upTo = (name: string, last: string) =>
    (VERSIONS[name] ?? "").split(" ").flatMap((each) => (each <= last ? `${name}${each}_OR_GREATER` : []));
  if (family !== "NET" || !version.includes("_"))
    return [family === "NET" ? "NETFRAMEWORK" : family, family + version, ...upTo(family, version)];
  const majors = Array.from(
    { length: Math.min(Number.parseInt(version, 10), 99) - 4 },
    (_, index) => `NET${index + 5}_0_OR_GREATER`,
  );
  return ["NET", "NETCOREAPP", family + version, ...majors, ...upTo("NETCOREAPP", "9")];
}

function patternOf(glob: string): RegExp {
  const parts: Readonly<Record<string, string>> = { "**/": "(?:.*/)?", "**": ".*", "*": "[^/]*", "?": "[^/]" };
  return new RegExp(
    `^${glob.replaceAll(sep, "/").replace(/\*\*\/?|[^\w/]/g, (part) => parts[part] ?? (part < "\x7f" ? `\\${part}` : part))}$`,
    "i",
  );
}

const matching = (glob: string) => {
  const pattern = patternOf(glob);
  return (path: string) => pattern.test(path.replaceAll(sep, "/"));
};

class Evaluation {
  readonly #folder: string;
  readonly #maxSize: number;
  readonly #warnings: Set<string>;
  readonly #properties = new Map<string, string>();
  readonly #imported = new Set<string>();
  readonly #items: { node: XmlElement; group: XmlElement; path: string }[] = [];

  constructor(path: string, maxSize: number, warnings: Set<string>) {
    this.#folder = dirname(path);
    this.#maxSize = maxSize;
    this.#warnings = warnings;
    const name = basename(path, extname(path));
    const given = {
      configuration: "Release",
      msbuildprojectdirectory: this.#folder,
      msbuildprojectname: name,
      assemblyname: name,
    };
    for (const [key, value] of Object.entries(given)) this.#properties.set(key, value);
  }

  run(path: string): Project {
    const root = this.#parse(path);
    const isSdk = root.attribute("Sdk") !== undefined || root.element("Sdk") !== undefined;
    if (isSdk) this.#properties.set("platform", "AnyCPU");
    for (let folder = this.#folder, found = false; !found && folder !== dirname(folder); folder = dirname(folder))
      found = this.#import(join(folder, "Directory.Build.props"));
    this.#read(root, path);
    const property = (name: string) => this.#properties.get(name) ?? "";
    const files = new Set(
      isSdk && !/false/i.test(property("enabledefaultcompileitems") + property("enabledefaultitems"))
        ? this.#expand(join(this.#folder, "**/*.cs"))
        : [],
    );
    const [projects, assemblies, usings] = [
      [] as string[],
      [] as string[],
      [/^(?:enable|true)$/i.test(property("implicitusings")) ? IMPLICIT_USINGS : ""],
    ];
    for (const { node, group, path: file } of this.#items) {
      if (
        !/^(?:Compile|ProjectReference|Reference|Using)$/.test(node.localName) ||
        !this.#holds(group, file) ||
        !this.#holds(node, file)
      )
        continue;
      const include = this.#paths(node.attribute("Include"), file);
      const found = (each: string): string[] => {
        const all = this.#expand(each);
        if (all.length === 0 && !/[*?]/.test(each))
          this.#warn(node, file, `${shown(each)} is not there, and is left out.`);
        return all;
      };
      if (node.localName === "ProjectReference")
        projects.push(...include.filter((each) => /\.csproj$/i.test(each)).flatMap(found));
      else if (node.localName === "Reference")
        assemblies.push(...this.#paths(node.element("HintPath")?.text, file).flatMap((each) => existing(each) ?? []));
      else if (node.localName === "Using") usings.push(usingOf(node));
      else {
        const excluded = this.#paths(node.attribute("Exclude"), file).map(matching);
        for (const each of include.flatMap(found)) if (!excluded.some((matches) => matches(each))) files.add(each);
        for (const matches of this.#paths(node.attribute("Remove"), file).map(matching))
          for (const each of files) if (matches(each)) files.delete(each);
      }
    }
    return {
      name: property("assemblyname"),
      files: [...files].filter((file) => /\.cs$/i.test(file)),
      symbols: [
        ...property("defineconstants").split(/[;,\s]+/),
        ...(isSdk ? ["TRACE", "RELEASE", ...symbolsOf(property("targetframework"))] : []),
      ],
      usings: usings.join(""),
      projects,
      assemblies,
    };
  }

  #parse(path: string): XmlElement {
    this.#imported.add(path);
    return locating({ document: shown(path) }, () => XmlElement.parse(readText(path, this.#maxSize)));
  }

  #warn(node: XmlElement, path: string, problem: string): void {
    this.#warnings.add(at({ document: shown(path), line: node.line }, problem));
  }

  #import(given: string): boolean {
    const path = existing(given);
    if (path && !this.#imported.has(path) && !isFolder(path)) this.#read(this.#parse(path), path);
    return path !== undefined;
  }

  #read(parent: XmlElement, path: string): void {
    for (const group of parent.elements()) {
      if (group.localName === "ItemGroup") this.#items.push(...group.elements().map((node) => ({ node, group, path })));
      else if (group.localName === "Choose") {
        const branch = group.elements().find((each) => this.#holds(each, path));
        if (branch) this.#read(branch, path);
      } else if (group.localName === "Import") {
        // What Visual Studio and packages bring has no contracts.
        const target = group.attribute("Project") ?? "";
        if (/\.(?:props|projitems)$/i.test(target) && !/\$\((?!MSBuildThisFileDirectory)|packages[\\/]/i.test(target))
          this.#import(resolve(dirname(path), this.#text(target, path).replaceAll("\\", "/")));
      } else if (
        group.localName === "PropertyGroup" &&
        this.#holds(group, path, group.element("DefineConstants") === undefined)
      ) {
        for (const node of group.elements()) {
          const name = node.localName.toLowerCase();
          if (name === "configuration" || !this.#holds(node, path, name !== "defineconstants")) continue;
          this.#properties.set(name, this.#text(node.text.trim(), path).slice(0, 65_536));
          // Of several target frameworks, the first stands for all.
          if (name === "targetframeworks")
            this.#properties.set("targetframework", this.#properties.get(name)?.split(";")[0] ?? "");
        }
      }
    }
  }

  #text(text: string, path: string): string {
    return text.replace(/\$\((\w+)\)/g, (_, name: string) =>
      /^MSBuildThisFileDirectory$/i.test(name) ? dirname(path) + sep : (this.#properties.get(name.toLowerCase()) ?? ""),
    );
  }

  #paths(list: string | undefined, path: string): string[] {
    const unescaped = (text: string) =>
      text.replace(/%([\da-f]{2})/gi, (_, hex) => String.fromCharCode(Number.parseInt(hex, 16)));
    return this.#text(list ?? "", path)
      .split(";")
      .filter((each) => each.trim())
      .map((each) => resolve(this.#folder, unescaped(each.trim()).replaceAll("\\", "/")));
  }

  #expand(glob: string): string[] {
    const start = glob.search(/[*?]/);
    const fixed = existing(start < 0 ? glob : dirname(`${glob.slice(0, start)}x`));
    if (fixed === undefined || start < 0) return fixed ? [fixed] : [];
    return isFolder(fixed) ? filesIn(fixed, /[\\/]/.test(glob.slice(start))).filter(matching(glob)) : [];
  }

  /** Whether an element's condition holds. One that is more than comparisons does not, with a warning unless `quiet`. */
  #holds(node: XmlElement, path: string, quiet = false): boolean {
    const condition = node.attribute("Condition")?.trim();
    if (!condition) return true;
    const term = (text: string): boolean => {
      const [, not, file] = /^(!?)\s*Exists\s*\(\s*'([^']*)'\s*\)$/i.exec(text) ?? [];
      if (file !== undefined) return this.#paths(file, path).some(existing) !== (not === "!");
      const [, left, operator, right] = /^'?([^'=!]*?)'?\s*([=!]=)\s*'?([^'=!]*)'?$/.exec(this.#text(text, path)) ?? [];
      if (left !== undefined && !/\$\(|^\(/.test(left))
        return (left.toLowerCase() === right?.toLowerCase()) === (operator === "==");
      if (!quiet)
        this.#warn(
          node,
          path,
          `The condition ${condition} cannot be worked out, and counts as false. If it matters, pass the compiled assembly.`,
        );
      return false;
    };
    return condition.split(/\s+or\s+/i).some((all) => all.split(/\s+and\s+/i).every((each) => term(each.trim())));
  }
}

function usingOf(node: XmlElement): string {
  const [name, alias] = [node.attribute("Include"), node.attribute("Alias")];
  if (name === undefined) return "";
  return `global using ${/^true$/i.test(node.attribute("Static") ?? "") ? "static " : ""}${alias ? `${alias} = ` : ""}${name};`;
}

export function readProject(path: string, maxSize: number, warnings: Set<string>): Project {
  return new Evaluation(path, maxSize, warnings).run(path);
}

/** The C# projects of a .sln or a .slnx. */
export function projectsOf(solution: string, maxSize: number): string[] {
  const paths = readText(solution, maxSize).matchAll(/"([^"\r\n]+\.csproj)"/gi);
  return Array.from(paths, ([, path = ""]) => resolve(dirname(solution), path.replaceAll("\\", "/")));
}
