import { ConfigurationError } from "@indigojs/core";

/** A line of a file. */
export interface Place {
  readonly file: string;
  readonly line: number;
}

/**
 * What is wrong with a setting. A warning leaves its endpoints usable, and what is unsupported does not. A mistake, such
 * as a misspelt name, leaves the whole file in doubt.
 */
export interface Problem extends Place {
  readonly level: "warning" | "unsupported" | "mistake";
  readonly message: string;
}

export interface Attribute {
  /** As written. Only this form goes into reports, since a variable may hold a secret. */
  readonly raw: string;
  readonly line: number;
  /** With its variables filled in, once it has been checked. */
  value?: string | undefined;
  used?: boolean;
}

/** An element of XML, or an object of JSON. */
export class ConfigNode implements Place {
  name: string;
  readonly file: string;
  readonly line: number;
  readonly attributes: Map<string, Attribute> = new Map();
  children: ConfigNode[] = [];
  namespace = "";
  text = "";
  /** It is a JSON array. Its children are the items, whose name only its shape can tell. */
  isArray = false;
  /** It comes from JSON, where attributes and elements are written alike. */
  isJson = false;
  used = false;
  readonly #problems: Problem[] = [];

  constructor(name: string, { file, line }: Place) {
    this.name = name;
    this.file = file;
    this.line = line;
  }

  /** Its problems, and those of all within it. */
  get problems(): Problem[] {
    return [...this.#problems, ...this.children.flatMap((child) => child.problems)];
  }

  /** An attribute as written, for use before the node has been checked. */
  raw(name: string): string | undefined {
    return this.attributes.get(name)?.raw.trim();
  }

  named(name: string): ConfigNode[] {
    return this.children.filter((child) => child.name === name);
  }

  set(name: string, raw: string, line: number = this.line): this {
    this.attributes.set(name, { raw, line });
    return this;
  }

  /** Gives the problem as a line of text. */
  report(level: Problem["level"], message: string, at: Partial<Place> = {}): string {
    const problem = { level, message, file: at.file ?? this.file, line: at.line ?? this.line };
    this.#problems.push(problem);
    return describe(problem);
  }
}

export function describe({ file, line, message }: Problem): string {
  return `${file}:${line}: ${message}`;
}

/** Why what is made from these nodes cannot be used, if it cannot. */
export function obstaclesIn(...nodes: (ConfigNode | undefined)[]): string[] {
  return nodes
    .flatMap((node) => node?.problems ?? [])
    .flatMap((problem) => (problem.level === "warning" ? [] : describe(problem)));
}

/** Throws if there are obstacles to building something. */
export function refuse(what: string, obstacles: readonly string[]): void {
  if (obstacles.length > 0)
    throw new ConfigurationError(`${what} cannot be built.\n${[...new Set(obstacles)].join("\n")}`);
}
