// WCF's UriTemplate.
import { unescape as unescapePercents } from "node:querystring";
import { SerializationError } from "@indigojs/contract";
import { ConfigurationError } from "@indigojs/core";

/** One part of a path. Its variables lie between its literals, so it has one more of those. */
interface Segment {
  readonly literals: readonly string[];
  readonly variables: readonly string[];
  /** What its one variable is when a path ends ahead of it. */
  readonly fallback?: string | null | undefined;
}

/** A request's target, decoded. */
export interface Target {
  readonly segments: readonly string[];
  readonly endsInSlash: boolean;
  /** By their names in lower case. */
  readonly query: ReadonlyMap<string, string>;
}

/** The values of variables, by their names in lower case. */
export type Bound = Map<string, string | null>;

export function parseTarget(target: string): Target {
  const at = target.includes("?") ? target.indexOf("?") : target.length;
  const parts = target.slice(1, at).split("/");
  const endsInSlash = parts.at(-1) === "";
  if (endsInSlash) parts.pop();
  const query = new Map<string, string>();
  for (const [given, value] of at < target.length ? new URLSearchParams(target.slice(at)) : []) {
    const name = given.toLowerCase();
    query.set(name, query.has(name) ? `${query.get(name)},${value}` : value);
  }
  return { segments: parts.map((part) => (part.includes("%") ? unescapePercents(part) : part)), endsInSlash, query };
}

function matchSegment({ literals, variables }: Segment, text: string, bound: Bound): boolean {
  const [first = ""] = literals;
  if (variables.length === 0) return text === first || text.toLowerCase() === first.toLowerCase();
  if (!text.startsWith(first)) return false;
  let at = first.length;
  return variables.every((name, index) => {
    const literal = literals[index + 1] as string;
    const isLast = index === variables.length - 1;
    const end = isLast ? (text.endsWith(literal) ? text.length - literal.length : -1) : text.indexOf(literal, at);
    if (end <= at) return false;
    bound.set(name, text.slice(at, end));
    at = end + literal.length;
    return true;
  });
}

/** Lower goes first: a literal, then the longer text around variables, then a variable alone. */
function rankOf({ literals, variables }: Segment): number[] {
  const [prefix, suffix] = [literals[0], literals.at(-1)].map((literal) => literal?.length ?? 0) as [number, number];
  if (variables.length === 0) return [0, 0, 0, 0];
  return [prefix > 0 ? (suffix > 0 ? 1 : 2) : suffix > 0 ? 3 : 4, -prefix, -suffix, -variables.length];
}

export class UriTemplate {
  /** The variables of its path, and those of its query. */
  readonly pathVariables: string[] = [];
  readonly queryVariables: string[] = [];
  readonly #text: string;
  readonly #segments: readonly Segment[];
  readonly #endsInSlash: boolean;
  // The variable that takes the rest of a path, or `true` when that has no name.
  readonly #rest: string | boolean;
  readonly #query: readonly { readonly name: string; readonly literal?: string; readonly variable?: string }[];

  constructor(text: string) {
    this.#text = text;
    const [, path = "", query = ""] = /^\/?([^?#]*)\??([^#]*)/s.exec(text) as RegExpExecArray;
    const parts = path.split("/");
    this.#endsInSlash = parts.at(-1) === "";
    if (this.#endsInSlash) parts.pop();
    const rest = this.#endsInSlash ? null : /^(?:\*|\{\*([^{}=]+)\})$/.exec(parts.at(-1) as string);
    this.#segments = parts.slice(0, rest ? -1 : undefined).map((part) => this.#segment(part));
    this.#rest = rest?.[1] ? this.#variable(rest[1], this.pathVariables) : rest !== null;
    this.#query = query
      .split("&")
      .filter(Boolean)
      .map((pair) => {
        const [, name, variable, literal = ""] = /^([^={}]+)(?:=(?:\{([^{}=*]+)\}|([^{}]*)))?$/.exec(pair) ?? [];
        if (name === undefined)
          throw this.#invalid(`has "${pair}" in its query, where name={variable} or name=text must stand`);
        const value = variable
          ? { variable: this.#variable(variable, this.queryVariables) }
          : { literal: unescapePercents(literal) };
        return { name: unescapePercents(name), ...value };
      });
    if (new Set(this.#query.map(({ name }) => name.toLowerCase())).size < this.#query.length)
      throw this.#invalid("has a name twice in its query");
  }

  /** The same for two templates that no request tells apart. */
  get identity(): string {
    const query = this.#query.flatMap(({ name, literal }) =>
      literal === undefined ? [] : `${name.toLowerCase()}=${literal}`,
    );
    return this.#path + JSON.stringify(query.sort());
  }

  get #path(): string {
    const path = this.#segments.map(({ literals }) => literals.map((literal) => literal.toLowerCase()));
    return JSON.stringify([path, this.#endsInSlash, this.#rest !== false]);
  }

  /** Sorts first the template that wins where both match. */
  static compare(a: UriTemplate, b: UriTemplate): number {
    const [first, second] = [a, b].map((each) => [
      ...each.#segments.flatMap(rankOf),
      each.#rest ? 5 : -1,
      -each.#query.filter(({ literal }) => literal !== undefined).length,
    ]) as [number[], number[]];
    return first.map((rank, index) => rank - (second[index] ?? 0)).find(Boolean) ?? 0;
  }

  /** The first of these, in the order of {@link compare}, that takes a target. As in WCF, the query decides only among those with the best path. */
  static choose<T extends { readonly template: UriTemplate }>(
    all: readonly T[],
    target: Target,
  ): [T, Bound] | undefined {
    let best: UriTemplate | undefined;
    for (const each of all) {
      const { template } = each;
      const bound = template.#matchPath(target);
      if (bound === undefined || (best && best.#path !== template.#path)) continue;
      if (template.#matchQuery(target, bound)) return [each, bound];
      best = template;
    }
    return undefined;
  }

  #matchPath({ segments, endsInSlash }: Target): Bound | undefined {
    const own = this.#segments;
    if (
      segments.length > own.length
        ? !this.#rest
        : segments.length === own.length && endsInSlash !== (this.#endsInSlash || this.#rest !== false)
    )
      return undefined;
    const bound: Bound = new Map();
    for (let index = 0; index < own.length; index++) {
      const segment = own[index] as Segment;
      const text = segments[index];
      if (text === undefined && segment.fallback !== undefined)
        bound.set(segment.variables[0] as string, segment.fallback);
      else if (text === undefined || !matchSegment(segment, text, bound)) return undefined;
    }
    if (typeof this.#rest === "string") bound.set(this.#rest, segments.slice(own.length).join("/"));
    return bound;
  }

  /** Adds the variables of its query, unless that has a literal which the target lacks. */
  #matchQuery({ query }: Target, bound: Bound): Bound | undefined {
    for (const { name, literal, variable } of this.#query) {
      const value = query.get(name.toLowerCase());
      if (variable === undefined && value !== literal) return undefined;
      if (variable !== undefined && value !== undefined) bound.set(variable, value);
    }
    return bound;
  }

  /** The target for these values. It throws for one that would lead elsewhere, or arrive as another. */
  bind(values: Bound): string {
    const segments = [...this.#segments];
    const isLeftOut = (segment: Segment | undefined): boolean =>
      !this.#rest && segment?.fallback === null && (values.get(segment.variables[0] as string) ?? null) === null;
    while (isLeftOut(segments.at(-1))) segments.pop();
    const isCut = segments.length < this.#segments.length;
    const parts = segments.map((segment) => {
      const { literals, variables, fallback } = segment;
      const given = variables.map((name) => values.get(name) ?? fallback ?? "");
      const [text, read] = [String.raw({ raw: literals }, ...given), new Map()];
      if (
        /^\.\.?$/.test(text) ||
        !matchSegment(segment, text, read) ||
        variables.some((name, index) => read.get(name) !== given[index])
      )
        throw this.#unfit(variables.join(" or "));
      return text;
    });
    if (typeof this.#rest === "string") {
      const rest = (values.get(this.#rest) ?? "").split("/");
      if (rest.some((part) => /^\.\.?$/.test(part)) || (rest.length > 1 && rest.at(-1) === ""))
        throw this.#unfit(this.#rest);
      parts.push(...rest);
    } else if (this.#rest || this.#endsInSlash || isCut) parts.push("");
    const query = this.#query.flatMap(({ name, literal, variable = "" }) => {
      const value = literal ?? values.get(variable) ?? undefined;
      return value === undefined ? [] : `${encodeURIComponent(name)}=${encodeURIComponent(value)}`;
    });
    return `/${parts.map(encodeURIComponent).join("/")}${query.length > 0 ? "?" : ""}${query.join("&")}`;
  }

  #segment(text: string): Segment {
    const [, name, fallback] = /^\{([^{}=*]+)=([^{}]+)\}$/.exec(text) ?? [];
    if (name && fallback) {
      const variables = [this.#variable(name, this.pathVariables)];
      return { literals: ["", ""], variables, fallback: /^null$/i.test(fallback) ? null : unescapePercents(fallback) };
    }
    const pieces = text.split(/\{([^{}=*]+)\}/);
    const literals = pieces.filter((_, index) => index % 2 === 0);
    if (literals.some((literal) => /[{}*]/.test(literal)))
      throw this.#invalid(
        `has the segment "${text}". A variable is {name} or {name=default}, and only the last segment can be * or {*name}`,
      );
    if (literals.slice(1, -1).includes("")) throw this.#invalid("has two variables with nothing between them");
    const variables = pieces
      .filter((_, index) => index % 2 === 1)
      .map((each) => this.#variable(each, this.pathVariables));
    return { literals: literals.map((literal) => unescapePercents(literal)), variables };
  }

  #variable(given: string, list: string[]): string {
    const name = given.toLowerCase();
    if ([...this.pathVariables, ...this.queryVariables].includes(name))
      throw this.#invalid(`has the variable ${given} twice`);
    list.push(name);
    return name;
  }

  #invalid(problem: string): ConfigurationError {
    return new ConfigurationError(`The uriTemplate ${JSON.stringify(this.#text)} ${problem}.`);
  }

  #unfit(name: string): SerializationError {
    return new SerializationError(
      `cannot stand in the path of ${JSON.stringify(this.#text)}: it is empty or "." or "..", or holds the text that ends it`,
      name,
    );
  }
}
