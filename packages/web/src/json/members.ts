// The members of an object, as JSON.
import {
  checkKeys,
  type Field,
  isJsonObject,
  parseJson,
  t,
  type UnknownMember,
  withinMember,
} from "@indigojs/contract";
import { sameName } from "@indigojs/xml";
import { memberName, quoted, stringify, UNKNOWN_MEMBER } from "./forms.ts";

export type Write = (value: unknown, depth: number) => string;

/** Adds a value's members to `text`, which holds those ahead of them. */
export type WriteMembers = (value: Record<string, unknown>, depth: number, text: string) => string;

interface Member {
  readonly field: Field;
  readonly name: string;
  readonly write: Write;
}

const UNROLL_AFTER = 100;
const MAX_UNROLLED = 64;

function usualText({ type }: Field): string {
  if (type === t.string) return 'typeof member === "string" ? quoted(member) :';
  if (type === t.boolean) return 'member === true ? "true" : member === false ? "false" :';
  if (type === t.int) return 'typeof member === "number" && (member | 0) === member ? member :';
  return type === t.double ? "Number.isFinite(member) && member !== 0 ? member :" : "";
}

/** The loop as one statement for each member, which V8 can speed up. Names enter the code only as string literals. */
function unrolled(
  members: readonly Member[],
  check: (value: Record<string, unknown>) => void,
): WriteMembers | undefined {
  if (members.length > MAX_UNROLLED || members.some(({ field }) => field.key in Object.prototype)) return undefined;
  const statements = members.map(
    ({ field, name }, n) => `
      at = ${n}; member = value[${JSON.stringify(field.key)}];
      if (${field.omissible ? "member !== undefined" : "true"}) {
        surplus--;
        text += text === "" ? ${JSON.stringify(name)} : ${JSON.stringify(`,${name}`)};
        text += ${usualText(field)} members[${n}].write(member, depth);
      }`,
  );
  const source = `return (value, depth, text) => {
    let at, member, surplus = 0;
    for (const _ in value) surplus++;
    try { ${statements.join("")} } catch (thrown) { check(value); throw withinMember(members[at].field, thrown); }
    if (surplus !== 0 || Object.getPrototypeOf(value) !== Object.prototype) check(value);
    return text;
  };`;
  try {
    return new Function("members", "check", "quoted", "withinMember", source)(members, check, quoted, withinMember);
  } catch (thrown) {
    // The process forbids code from strings.
    if (thrown instanceof EvalError) return undefined;
    throw thrown;
  }
}

/** What an extensible contract has kept. XML can hold such an element too, so none may stand for one of its own members. */
function unknownText(unknown: readonly UnknownMember[], fields: readonly Field[]): string[] {
  const taken = new Set(["__type", ...fields.map(memberName)]);
  return unknown.flatMap(({ element }) => {
    const json = sameName(element, UNKNOWN_MEMBER) ? parseJson(`{${element.text}}`) : undefined;
    const entries = Object.entries(isJsonObject(json) ? json : {}).filter(([key]) => taken.size < taken.add(key).size);
    return entries.map(([key, value]) => `${quoted(key)}:${stringify(value)}`);
  });
}

export function membersWriter(
  fields: readonly Field[],
  otherKeys: readonly string[],
  writerOf: (field: Field) => Write,
): WriteMembers {
  const keys = new Set([...fields.map(({ key }) => key), ...otherKeys]);
  const check = (value: Record<string, unknown>): void => checkKeys(value, keys);
  const members = fields.map((field) => ({ field, name: `${quoted(memberName(field))}:`, write: writerOf(field) }));
  let uses = 0;
  let known: WriteMembers = (value, depth, head) => {
    if (uses++ === UNROLL_AFTER) known = unrolled(members, check) ?? known;
    let text = head;
    check(value);
    for (const { field, name, write } of members) {
      const member = field.valueIn(value);
      if (member === undefined && field.omissible) continue;
      try {
        text += (text === "" ? name : `,${name}`) + write(member, depth);
      } catch (thrown) {
        throw withinMember(field, thrown);
      }
    }
    return text;
  };
  return (value, depth, head) => {
    const text = known(value, depth, head);
    const unknown = value.$unknown as readonly UnknownMember[] | undefined;
    return `{${unknown ? [text || [], unknownText(unknown, fields)].flat().join(",") : text}}`;
  };
}
