import { readFileSync } from "node:fs";
import { dirname, resolve } from "node:path";
import type { ConfigReader, ConfigShape } from "@indigojs/core/plugins";
import { canonical, isRepeated, settingOf, shapeOf } from "./check.ts";
import { ConfigNode, type Problem } from "./node.ts";
import { findPath } from "./source.ts";

const SECRETS = /pass|token$|connectionString/i;

function markUsed(node: ConfigNode): void {
  node.used = true;
  for (const attribute of node.attributes.values()) attribute.used = true;
  node.children.forEach(markUsed);
}

/** Reads a node that has been checked, and keeps track of what has been read. */
export class Reader implements ConfigReader {
  readonly node: ConfigNode;
  readonly present: boolean;
  readonly #shape: ConfigShape;
  // The node that keeps its problems. That of an absent child is the nearest that is there.
  readonly #keeper: ConfigNode;

  constructor(node: ConfigNode, shape: ConfigShape, keeper: ConfigNode = node) {
    this.node = node;
    this.present = keeper === node;
    this.#shape = shape;
    this.#keeper = keeper;
  }

  text(name: string): string | undefined {
    const attribute = this.node.attributes.get(name);
    if (attribute) attribute.used = true;
    return attribute?.value;
  }

  flag(name: string): boolean | undefined {
    const text = this.text(name);
    return text === undefined ? undefined : text === "true";
  }

  number(name: string): number | undefined {
    const text = this.text(name);
    return text === undefined ? undefined : Number(text);
  }

  duration(name: string): number | undefined {
    return this.number(name);
  }

  choice(name: string): string | undefined {
    const setting = settingOf(this.#shape, name);
    return this.text(name) ?? (Array.isArray(setting) ? setting[0] : undefined);
  }

  path(name: string): string | undefined {
    const text = this.text(name);
    return text && resolve(findPath(dirname(this.node.file), text));
  }

  file(name: string): Buffer | undefined {
    const path = this.path(name);
    try {
      return path === undefined ? undefined : readFileSync(path);
    } catch (thrown) {
      return this.refuse(`The file cannot be read (${(thrown as NodeJS.ErrnoException).code}).`, name);
    }
  }

  child(name: string): Reader {
    const shape = shapeOf(settingOf(this.#shape, name));
    return (shape && this.list(name)[0]) ?? new Reader(new ConfigNode(name, this.node), shape ?? {}, this.#keeper);
  }

  list(name: string): Reader[] {
    const shape = shapeOf(settingOf(this.#shape, name)) ?? {};
    return this.node.named(name).map((child) => new Reader(Object.assign(child, { used: true }), shape));
  }

  differs(name: string): boolean {
    const differs = this.node.named(name).length > 0 || this.#isChanged(name);
    this.ignore(name);
    return differs;
  }

  ignore(...names: string[]): void {
    for (const name of names) {
      this.text(name);
      this.node.named(name).forEach(markUsed);
    }
  }

  warn(why: string, name?: string): string {
    return this.#report("warning", "is not honoured", why, name);
  }

  refuse(why: string, name?: string): undefined {
    this.#report("unsupported", "is not supported", why, name);
  }

  /** Reports every setting that has a say and has not been read. */
  finish(vital: true | readonly string[] = []): void {
    const report = (name: string): void => {
      if (vital === true || vital.includes(name))
        this.refuse("It affects security or delivery, and Indigo has no such setting.", name);
      else this.warn("Indigo has no such setting.", name);
    };
    for (const [name, { used }] of this.node.attributes) if (!used && this.#isChanged(name)) report(name);
    for (const child of this.node.children) {
      const setting = settingOf(this.#shape, child.name);
      const shape = shapeOf(setting);
      const hasContent = child.attributes.size + child.children.length > 0;
      if (shape === undefined) continue;
      if (!child.used && hasContent && (shape["*"] || isRepeated(setting))) report(child.name);
      else if (!shape["*"]) new Reader(child, shape).finish(vital === true || vital.includes(child.name) || []);
    }
  }

  #isChanged(name: string): boolean {
    const value = this.node.attributes.get(name)?.value;
    const setting = settingOf(this.#shape, name);
    if (value === undefined || setting === undefined) return false;
    return (
      value.toLowerCase() !== canonical(`${Array.isArray(setting) ? setting[0] : setting}`, setting)?.toLowerCase()
    );
  }

  #report(level: Problem["level"], verdict: string, why: string, name: string | undefined): string {
    const { node } = this;
    const attribute = name === undefined ? undefined : node.attributes.get(name);
    const [child] = name === undefined ? [] : node.named(name);
    if (name === undefined) markUsed(node);
    else this.ignore(name);
    const value =
      attribute &&
      (SECRETS.test(name as string) && !/Mode|Type/.test(name as string) ? "***" : attribute.raw.slice(0, 120));
    const what = child
      ? `<${child.name}> in <${node.name}>`
      : attribute
        ? `${name}="${value}" in <${node.name}>`
        : `<${node.name}>`;
    return this.#keeper.report(
      level,
      `${what} ${verdict}. ${why}`,
      child ?? { file: node.file, line: attribute?.line ?? node.line },
    );
  }
}
