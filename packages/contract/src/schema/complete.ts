import type { SerializationError } from "../errors.ts";
import type { Departures } from "../types/departures.ts";
import type { Field } from "../types/field.ts";
import { missing, notSent } from "../types/members.ts";
import type { ReadContext } from "../types/references.ts";
import { absentValue } from "../types/zero.ts";
import { branchOf, type ContentModel, isPresent, mayBeEmpty } from "./model.ts";

type Value = Record<string, unknown>;

/**
 * Checks that nothing is missing from a value that has been read. An absent repeating element becomes an empty array,
 * unless it is in a branch of a choice.
 */
export function completeModel({ kind, fields }: ContentModel, into: Value, context: ReadContext): void {
  complete(kind, fields, into, true, context);
}

function complete(kind: string, fields: readonly Field[], into: Value, certain: boolean, context: ReadContext): void {
  const { departures } = context;
  const branch = kind === "choice" ? branchIn(fields, into, departures) : undefined;
  for (const field of kind === "choice" ? (branch ? [branch] : []) : fields) {
    if (field.inline) {
      if (!field.optional || isPresent(field, into))
        complete(field.role, field.members, into, certain && kind !== "choice" && !field.optional, context);
      continue;
    }
    const { repeated, orDefault } = field.traits;
    if ((field.optional && !repeated && !orDefault) || field.valueIn(into) !== undefined) continue;
    if (absentValue(field) !== undefined) {
      if (certain) into[field.key] = absentValue(field);
    } else if (mayBeEmpty(field)) {
      if (field.traits.repeated && certain) into[field.key] = [];
    } else if (context.multiRefs && field.nullable && !field.traits.repeated) {
      into[field.key] = null;
    } else if (!departures) {
      throw notSent(field);
    } else if (field.traits.repeated) {
      departures.note(missing(field), field.key);
      into[field.key] = [];
    } else {
      departures.breach(missing(field), field.key);
    }
  }
}

function branchIn(branches: readonly Field[], into: Value, departures: Departures | undefined): Field | undefined {
  try {
    return branchOf(branches, into);
  } catch (thrown) {
    if (!departures) throw thrown;
    const { problem } = thrown as SerializationError;
    if (branches.some((branch) => isPresent(branch, into))) departures.note(problem);
    else departures.breach(problem);
    return undefined;
  }
}
