import { ConfigurationError } from "../errors.ts";
import { nearest } from "./nearest.ts";

/**
 * Throws a `ConfigurationError` unless a value suits an option. It is not called for `undefined`.
 *
 * @param path The option's place among those of its owner, such as `credentials.ca`.
 */
export type OptionRule = (value: unknown, path: string, owner: string) => void;

/** A rule for each option of a type. The compiler refuses one that is missing or left over. */
export type OptionRules<T> = { readonly [K in keyof T]-?: OptionRule };

/** The options of a function. It is also the rule for an option that holds such options. */
export interface OptionsDefinition<T> extends OptionRule {
  /** To spread into a definition that extends this one. */
  readonly rules: OptionRules<T>;
  /** @param owner What takes the options, as the subject of a sentence: "A host", or "tcpTransport()". */
  check(owner: string, options: T | undefined): void;
  /** Refuses only what looks like a slip, for an object that may serve other purposes too. */
  checkSpelling(owner: string, options: T | undefined): void;
}

/**
 * Declares options, so that a misspelt name or a wrong kind of value is an error at any depth, in JavaScript too.
 *
 * @example
 * ```ts
 * const OPTIONS = defineOptions<ChunkingOptions>({ size: option.positive, maxMessageSize: option.positive });
 * OPTIONS.check("chunking()", options);
 * ```
 */
export function defineOptions<T extends object>(rules: NoInfer<OptionRules<T>>): OptionsDefinition<T> {
  const byName = new Map<string, OptionRule>(Object.entries(rules));
  const rule: OptionRule = (options, path, owner) => {
    if (!isRecord(options)) throw wrongOption(path, owner, "an object", options);
    const lead = path === "" ? "" : `${path}.`;
    for (const name of Object.keys(options))
      if (!byName.has(name)) throw unknownOption(owner, lead, name, byName.keys());
    for (const [name, check] of byName) if (options[name] !== undefined) check(options[name], lead + name, owner);
  };
  // Names that have been found to resemble none. The search is too slow for every call.
  const foreign = new Set<string>();
  return Object.assign(rule, {
    rules,
    check(owner: string, options: T | undefined) {
      if (options !== undefined) rule(options, "", owner);
    },
    checkSpelling(owner: string, options: T | undefined) {
      for (const name in options) {
        if (byName.has(name) || foreign.has(name) || !isPlain(options)) continue;
        if (nearest(name, byName.keys())) throw unknownOption(owner, "", name, byName.keys());
        if (foreign.size < 64) foreign.add(name);
      }
    },
  });
}

/** The rules that most options need. */
export interface CommonRules {
  /** For a value that is checked where it is used. */
  readonly any: OptionRule;
  /** `true` or `false`. Text, as from the environment, would count as true whatever it said. */
  readonly flag: OptionRule;
  readonly text: OptionRule;
  /** A number above 0, which may be `Infinity`. */
  readonly positive: OptionRule;
  /** A function. */
  readonly hook: OptionRule;
  oneOf(...choices: readonly unknown[]): OptionRule;
  listOf(item: OptionRule): OptionRule;
  oneOrMany(item: OptionRule): OptionRule;
  /** An object whose keys are free. */
  recordOf(value: OptionRule): OptionRule;
  /** For an option that takes an object literal or something else, such as `true`, a text or an instance of a class. */
  ifLiteral(rule: OptionRule): OptionRule;
}

const mustBe =
  (wanted: string, holds: (value: unknown) => boolean): OptionRule =>
  (value, path, owner) => {
    if (!holds(value)) throw wrongOption(path, owner, wanted, value);
  };

/** The rules for {@link defineOptions}. */
export const option: CommonRules = {
  any: () => undefined,
  flag: mustBe("true or false", (value) => typeof value === "boolean"),
  text: mustBe("a string", (value) => typeof value === "string"),
  positive: mustBe("a number above 0", (value) => typeof value === "number" && value > 0),
  hook: mustBe("a function", (value) => typeof value === "function"),
  oneOf: (...choices) =>
    mustBe(
      `one of ${choices
        .map((each) => JSON.stringify(each))
        .join(", ")
        .replace(/, (?=[^,]*$)/, " or ")}`,
      (value) => choices.includes(value),
    ),
  listOf: (item) => (list, path, owner) => {
    if (!Array.isArray(list)) throw wrongOption(path, owner, "an array", list);
    for (const [index, each] of list.entries()) item(each, `${path}[${index}]`, owner);
  },
  oneOrMany: (item) => (value, path, owner) => (Array.isArray(value) ? option.listOf(item) : item)(value, path, owner),
  recordOf: (rule) => (record, path, owner) => {
    if (!isRecord(record)) throw wrongOption(path, owner, "an object", record);
    for (const [key, value] of Object.entries(record)) rule(value, `${path}.${key}`, owner);
  },
  ifLiteral: (rule) => (value, path, owner) => (isPlain(value) ? rule(value, path, owner) : undefined),
};

/**
 * The rule for an object of hooks, such as a behaviour. It may keep state of its own, and a class may have other methods,
 * but it must have one of these members, and nothing that looks like a misspelt one.
 *
 * @param rules Those of its members that are `option.hook` are the hooks.
 * @param foreign The hooks that other kinds of owner call, since one object may serve several. By default, any.
 */
export function hooksRule(rules: Readonly<Record<string, OptionRule>>, foreign?: readonly string[]): OptionRule {
  const names = Object.keys(rules);
  const hooks = names.filter((name) => rules[name] === option.hook);
  const wanted = `an object with ${hooks.length > 1 ? "one of " : ""}${hooks.join(", ")}`;
  return (value, path, owner) => {
    if (!isRecord(value)) throw wrongOption(path, owner, wanted, value);
    for (const name of memberNames(value)) {
      const isStray = !names.includes(name) && !foreign?.includes(name);
      const isIdle = (): boolean => foreign !== undefined && isPlain(value) && typeof value[name] === "function";
      if (isStray && (nearest(name, names) || isIdle())) throw unknownOption(owner, `${path}.`, name, names);
    }
    for (const name of names) if (value[name] !== undefined) rules[name]?.(value[name], `${path}.${name}`, owner);
    if (!names.some((name) => value[name])) throw wrongOption(path, owner, wanted, value);
  };
}

/** Throws for a member that is there with no value, where a setting that is missing would switch a check off. */
export function refuseBlanks(
  value: object,
  path: string,
  owner: string,
  names: readonly string[] = Object.keys(value),
): void {
  const blank = names.find(
    (name) => Object.hasOwn(value, name) && (value as Record<string, unknown>)[name] === undefined,
  );
  if (blank) throw new ConfigurationError(`${owner} has no value for ${path}.${blank}. Give it one, or leave it out.`);
}

/** The error for a value that does not suit its option. It does not quote credentials. */
export function wrongOption(path: string, owner: string, wanted: string, value: unknown): ConfigurationError {
  const whose = owner.replace(/^(?:An?|The) /, (article) => article.toLowerCase());
  const what = path === "" ? `The options of ${whose}` : `The option ${path} of ${whose}`;
  return new ConfigurationError(`${what} must be ${wanted}, not ${kindOf(value, path)}.`);
}

function kindOf(value: unknown, path: string): string {
  if (path.includes("credentials") && value !== null) return `a value of the type ${typeof value}`;
  if (typeof value === "function") return `the function ${value.name || "itself"}. Call it`;
  if (typeof value === "string") return JSON.stringify(value.slice(0, 40));
  if (Array.isArray(value)) return "an array";
  if (value instanceof Promise) return "a promise. Await it";
  return isRecord(value) ? "this object" : String(value);
}

function unknownOption(owner: string, lead: string, name: string, valid: Iterable<string>): ConfigurationError {
  const names = [...valid];
  const near = nearest(name, names);
  return new ConfigurationError(
    `${owner} has no option ${lead}${name}. It has ${names.join(", ")}.${near ? ` Did you mean ${near}?` : ""}`,
  );
}

function isRecord(value: unknown): value is Record<string, unknown> {
  return typeof value === "object" && value !== null && !Array.isArray(value) && !(value instanceof Promise);
}

function isPlain(value: unknown): boolean {
  if (typeof value !== "object" || value === null) return false;
  const prototype = Object.getPrototypeOf(value);
  return prototype === Object.prototype || prototype === null;
}

function memberNames(value: object): string[] {
  const names = Object.keys(value);
  for (
    let level = Object.getPrototypeOf(value);
    level && level !== Object.prototype;
    level = Object.getPrototypeOf(level)
  )
    names.push(...Object.getOwnPropertyNames(level).filter((name) => name !== "constructor"));
  return names;
}

const ENDPOINT_FACTS = new Set([
  "contract",
  "name",
  "service",
  "shape",
  "supported",
  "downgraded",
  "reason",
  "listenAddress",
  "publicAddress",
  "addressFilter",
]);

/** For options that may be an endpoint, of a host or from a WSDL: the same, less what only describes the endpoint. */
export function withoutEndpointFacts<T>(options: T, ...more: string[]): T {
  if (!isRecord(options) || options.contract === undefined) return options;
  return Object.fromEntries(
    Object.entries(options).filter(([name]) => !ENDPOINT_FACTS.has(name) && !more.includes(name)),
  ) as T;
}

/** Options without those that are `undefined`, so that they neither hide a default nor show in generated code. */
export function definedOnly<T extends object>(options: T): T {
  return Object.fromEntries(Object.entries(options).filter(([, value]) => value !== undefined)) as T;
}
