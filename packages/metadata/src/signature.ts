import type { Field, MessageFormat, OperationDescription, Type } from "@indigojs/contract";
import { is, isElement, isParts, leavesOf } from "./walk.ts";

/** A type's name for people, such as `Order[]`. */
export function typeText(type: Type, depth = 0): string {
  if (depth > 8) return type.name.localName;
  if (is(type, "list")) return `${typeText(type.item.type.resolved, depth + 1)}[]`;
  if (is(type, "map"))
    return `Map<${[type.key, type.value].map((part) => typeText(part.type.resolved, depth + 1)).join(", ")}>`;
  return type.kind === "stream" ? "stream" : type.name.localName;
}

const valueText = (field: Field): string => typeText(field.type) + (field.traits.repeated ? "[]" : "");

function partsText(format: MessageFormat): string {
  if (!isParts(format) && !isElement(format)) return "Message";
  const part = (field: Field) => `${field.key}${field.optional ? "?" : ""}: ${valueText(field)}`;
  const membersOf = (element: Field): string[] => {
    const { type } = element;
    return is(type, "dataContract") ? type.fields.flatMap(leavesOf).map(part) : [`...${valueText(element)}`];
  };
  const body = isParts(format) ? format.body.flatMap(leavesOf).map(part) : membersOf(format.element);
  return [...body, ...format.headers.map(part)].join(", ");
}

function resultText(reply: MessageFormat | undefined): string {
  if (!reply) return "one-way";
  if (isParts(reply) && reply.single) return reply.body[0] ? valueText(reply.body[0]) : "void";
  if (isElement(reply) && reply.headers.length === 0) return valueText(reply.element);
  return reply.kind === "untyped" ? "Message" : `{ ${partsText(reply)} }`;
}

/** Returns an operation's signature for display, such as `Add(n1: double, n2: double): double`. */
export function signatureOf({ key, request, reply }: OperationDescription): string {
  return `${key}(${partsText(request)}): ${resultText(reply)}`;
}
