import { createHash } from "node:crypto";
import { ConfigurationError } from "@indigojs/core";
import type { QName } from "@indigojs/xml";
import type { GenericType } from "./annotations.ts";
import { isBuiltIn, SYSTEM_NAMESPACE } from "./namespaces.ts";
import type { MemberSpec } from "./type.ts";

/**
 * The name that WCF gives a generic type. In the pattern, `{0}` stands for the first argument's name, and `{#}` for a
 * hash of the arguments' namespaces, which is empty when all are built in.
 *
 * @param counts For a nested class, how many of the arguments each class has, from the outermost.
 */
export function genericName(
  pattern: string,
  args: readonly QName[],
  counts: readonly number[] = [args.length],
): string {
  return pattern.replace(/\{([^}]*)\}/g, (whole, key: string) => {
    if (key === "#")
      return counts.length === 1 && args.every((arg) => isBuiltIn(arg.namespace)) ? "" : hash(args, counts);
    const name = /^\d+$/.test(key) ? args[Number(key)]?.localName : undefined;
    if (name !== undefined) return name;
    throw new ConfigurationError(`The name ${pattern} has ${whole}, but the type has ${args.length} type arguments.`);
  });
}

function hash(args: readonly QName[], counts: readonly number[]): string {
  const text = [...counts.toReversed(), ...args.map((arg) => arg.namespace)].map((part) => ` ${part}`).join("");
  const digest = createHash("md5").update(text).digest().toString("base64", 0, 6);
  return digest.replaceAll("/", "_S").replaceAll("+", "_P");
}

const NULLABLE = "NullableOf{0}{#}";

/** The name that a type has as the argument of a generic one. */
export function argumentName({ type, traits }: MemberSpec): QName {
  const { name, isValueType } = type.resolved;
  return traits.nullable && isValueType
    ? { localName: genericName(NULLABLE, [name]), namespace: SYSTEM_NAMESPACE }
    : name;
}

function described({ type: { resolved }, traits }: MemberSpec): GenericType {
  const own = resolved.annotations?.genericType ?? {
    name: resolved.name.localName,
    namespace: resolved.name.namespace,
  };
  return traits.nullable && resolved.isValueType
    ? { name: NULLABLE, namespace: SYSTEM_NAMESPACE, parameters: [own] }
    : own;
}

/** The name and the annotation of a generic class. `name` is the class's own, or a pattern. */
export function closeGeneric(
  name: string,
  namespace: string,
  args: readonly MemberSpec[],
): { localName: string; genericType: GenericType } {
  const pattern = name.includes("{") ? name : `${name}Of${args.map((_, index) => `{${index}}`).join("")}{#}`;
  return {
    localName: genericName(pattern, args.map(argumentName)),
    genericType: { name: pattern, namespace, parameters: args.map(described) },
  };
}
