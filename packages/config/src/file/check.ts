import { adviceOn } from "@indigojs/core";
import type { ConfigShape } from "@indigojs/core/plugins";
import { reportUnknown } from "./nearest.ts";
import { type Attribute, ConfigNode } from "./node.ts";

/** The variables that `${NAME}` can refer to in a configuration file. */
export type Environment = Readonly<Record<string, string | undefined>>;

type Setting = ConfigShape[string];

export const OPEN: ConfigShape = { "*": true };

const TIME_SPAN = /^(?:(\d+)[.:])??(\d+):(\d+)(?::(\d+(?:\.\d+)?))?$/;
// Node's timers hold no more, and WCF takes it to mean no limit.
const MAX_TIMER_MS = 2 ** 31 - 1;

/** A time span as .NET reads it, in milliseconds. */
export function parseTimeSpan(text: string): number | undefined {
  if (/^infinite$/i.test(text)) return Infinity;
  const match = /^\d+$/.test(text) ? [text, text] : TIME_SPAN.exec(text);
  if (match === null) return undefined;
  let [days = 0, hours = 0, minutes = 0, seconds = 0] = match.slice(1).map((part) => Number(part ?? 0));
  // .NET reads 24:00:00 as 24 days.
  if (hours > 23 && match[1] === undefined && match[4] !== undefined)
    [days, hours, minutes, seconds] = [hours, minutes, seconds, 0];
  const ms = Math.round((((days * 24 + hours) * 60 + minutes) * 60 + seconds) * 1000);
  return ms >= MAX_TIMER_MS ? Infinity : ms;
}

export function settingOf(shape: ConfigShape, name: string): Setting | undefined {
  return Object.hasOwn(shape, name) && name !== "*" ? shape[name] : undefined;
}

export function isRepeated(setting: Setting | undefined): setting is readonly [ConfigShape] {
  return Array.isArray(setting) && typeof setting[0] === "object";
}

/** The shape of a setting that is an element. */
export function shapeOf(setting: Setting | undefined): ConfigShape | undefined {
  if (isRepeated(setting)) return setting[0];
  return typeof setting === "object" && !Array.isArray(setting) ? (setting as ConfigShape) : undefined;
}

export function isTimeSpan(setting: Setting | undefined): setting is string {
  return typeof setting === "string" && /^\d[\d.]*:\d\d:\d\d/.test(setting);
}

/** The repeated child of a collection, for which an array in JSON may stand. */
export function itemOf(shape: ConfigShape): string | undefined {
  return Object.keys(shape).find((name) => isRepeated(shape[name]));
}

/** The one form of a value that its setting allows, or `undefined`. */
export function canonical(value: string, setting: Setting): string | undefined {
  if (typeof setting === "boolean") return /^(?:true|false)$/i.exec(value)?.[0].toLowerCase();
  if (typeof setting === "number") return /^[+-]?\d+$/.test(value) ? `${Number(value)}` : undefined;
  if (isTimeSpan(setting)) return parseTimeSpan(value)?.toString();
  return Array.isArray(setting) ? setting.find((choice) => choice.toLowerCase() === value.toLowerCase()) : value;
}

function expected(value: string, setting: Setting): string {
  if (typeof setting === "boolean") return "It must be true or false.";
  if (typeof setting === "number") return "It must be a whole number.";
  return Array.isArray(setting) ? adviceOn(value, setting) : "It must be a time span such as 00:01:30, or Infinite.";
}

function checkAttribute(
  node: ConfigNode,
  name: string,
  attribute: Attribute,
  setting: Setting,
  env: Environment,
): void {
  let missing: string | undefined;
  let blank: string | undefined;
  const filled = attribute.raw.replace(
    /\$\$\{|\$\{(\w+)(?::-([^}]*))?\}/g,
    (whole, variable?: string, fallback?: string) => {
      if (variable === undefined) return whole.slice(1);
      const set = Object.hasOwn(env, variable) ? env[variable] : undefined;
      const value = fallback === undefined ? set : set || fallback;
      if (value === undefined) missing = variable;
      else if (fallback === undefined && value.trim() === "") blank = variable;
      return value ?? "";
    },
  );
  const value = /^pass(?:word|phrase)$/.test(name) ? filled : filled.trim();
  const shown = `<${node.name}> has ${name}="${attribute.raw}"`;
  // Shells and containers pass on a variable that is not set as an empty one, and the default may be no security.
  if (value === "") missing ??= blank;
  const isText = typeof setting === "string" && !isTimeSpan(setting);
  if (missing)
    node.report("unsupported", `<${node.name}> needs the environment variable ${missing} for its ${name}.`, attribute);
  else if (value !== "" || (!isText && attribute.raw.trim() === "")) {
    attribute.value = canonical(value, setting);
    if (attribute.value === undefined)
      node.report("mistake", `${shown}, which is not valid. ${expected(value, setting)}`, attribute);
  }
}

/** Gives the short forms of JSON, and the elements of text in early files, the layout of the shape. */
function arrange(node: ConfigNode, shape: ConfigShape): void {
  if (node.isArray) {
    const item = itemOf(shape);
    if (item === undefined && !shape["*"]) node.report("mistake", `${node.name} must be an object, and not an array.`);
    if (item === undefined && shape["*"]) return;
    node.children = item === undefined ? [] : node.children;
    for (const child of node.children) child.name = item as string;
    node.isArray = false;
  }
  const [firstName = "*"] = Object.keys(shape);
  if (
    node.text.trim() &&
    node.attributes.size + node.children.length === 0 &&
    firstName !== "*" &&
    !shapeOf(shape[firstName])
  ) {
    node.set(firstName, node.text);
    node.text = "";
  }
  for (const [name, { raw, line }] of node.attributes) {
    const inner = shapeOf(settingOf(shape, name));
    if (inner === undefined || !node.isJson || !node.attributes.delete(name)) continue;
    // True and false say whether an element is there, unless it is its first attribute that turns it on.
    const isPresence = /^(?:true|false)$/.test(raw) && !/^(?:enabled|mode)$/.test(Object.keys(inner)[0] ?? "");
    if (isPresence && raw === "false") continue;
    node.children.push(Object.assign(new ConfigNode(name, { file: node.file, line }), { text: isPresence ? "" : raw }));
    node.children.sort((a, b) => a.line - b.line);
  }
  const kept: ConfigNode[] = [];
  for (const child of node.children) {
    const setting = settingOf(shape, child.name);
    if (child.isArray && isRepeated(setting)) kept.push(...child.children);
    else if (setting !== undefined && !shapeOf(setting) && child.text.trim())
      node.set(child.name, child.text, child.line);
    else if (setting !== undefined || shape["*"]) kept.push(child);
    else if (child.name === "clear") kept.length = 0;
    else if (child.name !== "remove") kept.push(child);
    else {
      const [key = "name"] = child.attributes.keys();
      const index = kept.findIndex((each) => [each.name, each.raw(key)].includes(child.raw(key)));
      if (index >= 0) kept.splice(index, 1);
    }
  }
  node.children = kept;
}

/** Checks the names and values in a node, and fills in its variables. What a shape leaves open is checked later. */
export function check(node: ConfigNode, shape: ConfigShape, env: Environment): void {
  arrange(node, shape);
  const names = Object.keys(shape).filter((name) => name !== "*");
  const [elements, attributes] = [true, false].map((wanted) =>
    names.filter((name) => (shapeOf(shape[name]) !== undefined) === wanted),
  ) as [string[], string[]];
  const valid = (own: string[]): string[] => (node.isJson ? names : own);
  for (const [name, attribute] of node.attributes) {
    if (attributes.includes(name)) checkAttribute(node, name, attribute, shape[name] as Setting, env);
    else if (!shape["*"])
      reportUnknown(node, `<${node.name}> has no attribute ${name}.`, name, valid(attributes), attribute);
  }
  const seen = new Set<string>();
  for (const child of node.children) {
    const setting = settingOf(shape, child.name);
    const inner = shapeOf(setting);
    if (inner && !isRepeated(setting) && seen.size === seen.add(child.name).size)
      child.report("mistake", `<${child.name}> occurs twice in <${node.name}>.`);
    if (inner) check(child, inner, env);
    else if (!shape["*"])
      reportUnknown(child, `<${node.name}> has no element <${child.name}>.`, child.name, valid(elements));
  }
}
