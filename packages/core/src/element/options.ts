import { ConfigurationError } from "../errors.ts";
import { nearest } from "./nearest.ts";

/**
 * Validates an option's value, and throws a `ConfigurationError` if it is invalid. Not called for `undefined`.
 *
 * @param path The option's place among those of its owner, such as `credentials.ca`.
 */
export type OptionRule = (value: unknown, path: string, owner: string) => void;

/** A rule for each option of a type. A missing or extra rule is a compile error. */
export type OptionRules<T> = { readonly [K in keyof T]-?: OptionRule };

/** Validates a function's options. It can also be used as the rule for a nested options object. */
export interface OptionsDefinition<T> extends OptionRule {
  /** The individual rules. Spread them into a definition that extends this one. */
  readonly rules: OptionRules<T>;
  /** @param owner What takes the options, as the subject of a sentence: "A host", or "tcpTransport()". */
  check(owner: string, options: T | undefined): void;
  /** Rejects only names that look like misspellings. Use it for an object that can have other properties too. */
  checkSpelling(owner: string, options: T | undefined): void;
}

/**
 * Declares a function's options, so that a misspelt name or a wrong type throws at run time, at any depth.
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
  /** Accepts any value. Use it for an option that is checked where it is used. */
  readonly any: OptionRule;
  /** `true` or `false`. Strings, such as environment variables, are rejected because `"false"` would count as true. */
  readonly flag: OptionRule;
  readonly text: OptionRule;
  /** A number above 0, which may be `Infinity`. */
  readonly positive: OptionRule;
  /** A function. */
  readonly hook: OptionRule;
  oneOf(...choices: readonly unknown[]): OptionRule;
  listOf(item: OptionRule): OptionRule;
  oneOrMany(item: OptionRule): OptionRule;
  /** An object with arbitrary keys, whose values must pass the rule. */
  recordOf(value: OptionRule): OptionRule;
  /**
   * Applies the rule only to an object literal, for an option that also accepts `true`, a string or a class instance.
   */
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
 * Returns the rule for an object of hooks, such as a behaviour. The object can have its own state and methods, but it
 * must have at least one of these members, and none that looks like a misspelling of one.
 *
 * @param rules The rule for each member. The members whose rule is `option.hook` are the hooks.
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

/** Throws if a member is present but has no value. Use it where a missing setting would disable a check. */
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

/** Creates the error for an invalid option value. It never quotes credentials. */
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

/** For options that can be an endpoint of a host or a WSDL: returns them without the endpoint's descriptive members. */
export function withoutEndpointFacts<T>(options: T, ...more: string[]): T {
  if (!isRecord(options) || options.contract === undefined) return options;
  return Object.fromEntries(
    Object.entries(options).filter(([name]) => !ENDPOINT_FACTS.has(name) && !more.includes(name)),
  ) as T;
}

/** Returns the options without `undefined` values, which would override defaults and appear in generated code. */
export function definedOnly<T extends object>(options: T): T {
  return Object.fromEntries(Object.entries(options).filter(([, value]) => value !== undefined)) as T;
}
