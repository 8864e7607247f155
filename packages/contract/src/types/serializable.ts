// Types that implement .NET's ISerializable, as all exceptions do. Their schema names no member, so each says its type.
import { defineOptions, option } from "@indigojs/core";
import {
  decodeXmlName,
  encodeXmlName,
  formatName,
  type QName,
  type XmlElement,
  XmlName,
  type XmlReader,
  type XmlWriter,
  XSD_NAMESPACE,
  XSI_NAMESPACE,
} from "@indigojs/xml";
import { SerializationError, within } from "../errors.ts";
import { AnyElementType } from "../schema/groups.ts";
import { AnyType, naturalType } from "./any-type.ts";
import { DataContract } from "./data-contract.ts";
import type { Members } from "./field.ts";
import { DATA_CONTRACT_NAMESPACE, SYSTEM_NAMESPACE, XSI_TYPE } from "./namespaces.ts";
import type { ReadContext, WriteContext } from "./references.ts";
import { readValue, type Type, writeElement } from "./type.ts";

/** The value of an `ISerializable` type: its members by name. The declared members are those of an exception. */
export interface SerializableValue {
  [member: string]: unknown;
  ClassName?: string | null;
  Message?: string | null;
  InnerException?: SerializableValue | null;
  StackTraceString?: string | null;
  HResult?: number;
}

/** The definition of an `ISerializable` type. */
export interface SerializableDefinition {
  readonly name: string;
  /**
   * The namespace, as for a data contract. .NET's own exceptions are in
   * `http://schemas.datacontract.org/2004/07/System`.
   */
  readonly namespace?: string | undefined;
  readonly extends?: DataContract | undefined;
  /**
   * Marks the type as an exception, so that the members that .NET requires are filled in. Default: inherited from the
   * base.
   */
  readonly exception?: boolean | undefined;
  /** The contracts that its members may hold, as with `t.known()`. */
  readonly known?: readonly Type[] | undefined;
}

const OPTIONS = defineOptions<SerializableDefinition>({
  name: option.any,
  namespace: option.any,
  extends: option.any,
  exception: option.flag,
  known: option.any,
});

const EXCEPTION: QName = { localName: "Exception", namespace: SYSTEM_NAMESPACE };
const MAX_DEPTH = 256;
// What the constructors of .NET's exceptions ask for by name, in Framework and since.
const NULL_MEMBERS =
  "Message Data InnerException HelpURL StackTraceString RemoteStackTraceString ExceptionMethod Source";
const NULL_MEMBERS_OF: ReadonlyMap<string, string> = new Map([
  ["ArgumentException", " ParamName"],
  ["ArgumentNullException", " ParamName"],
  ["ArgumentOutOfRangeException", " ParamName ActualValue"],
  ["ObjectDisposedException", " ObjectName"],
]);
const COR_E_EXCEPTION = -2_146_233_088;

function exceptionDefaults(name: QName, lineage: readonly QName[]): Record<string, unknown> {
  const own = lineage.map((each) => (each.namespace === SYSTEM_NAMESPACE && NULL_MEMBERS_OF.get(each.localName)) || "");
  const space = name.namespace.startsWith(DATA_CONTRACT_NAMESPACE)
    ? name.namespace.slice(DATA_CONTRACT_NAMESPACE.length)
    : "";
  return {
    ClassName: space ? `${space}.${name.localName}` : name.localName,
    ...Object.fromEntries(`${NULL_MEMBERS}${own.join("")}`.split(" ").map((member) => [member, null])),
    RemoteStackIndex: 0,
    HResult: COR_E_EXCEPTION,
  };
}

/** A member's value. It is bare wherever that is written back as the same type. */
class MemberType extends AnyType<unknown, unknown> {
  override writeContent(writer: XmlWriter, value: unknown, context: WriteContext): void {
    const { $type } = value as SerializableValue;
    const [, namespace, localName] = /^\{(.*)\}(.+)$/s.exec(typeof $type === "string" ? $type : "") ?? [];
    if (
      namespace === undefined ||
      localName === undefined ||
      this.knownTypes.some(({ name }) => formatName(name) === $type)
    ) {
      super.writeContent(writer, value, context);
      return;
    }
    writer.attribute(XSI_TYPE, writer.qualify({ localName, namespace }));
    this.writeMembers(writer, value as SerializableValue, context);
  }

  writeMembers(writer: XmlWriter, value: SerializableValue, context: WriteContext): void {
    if (writer.depth > MAX_DEPTH) throw new SerializationError(`lies more than ${MAX_DEPTH} levels deep`);
    for (const [key, member] of Object.entries(value)) {
      if (key === "$type" || member === undefined) continue;
      try {
        if (key === "$any") for (const element of member as XmlElement[]) element.write(writer);
        else
          writeElement(
            writer,
            new XmlName(encodeXmlName(key)),
            this,
            true,
            key === "InnerException" ? asException(member) : member,
            context,
          );
      } catch (thrown) {
        throw within(key, thrown);
      }
    }
  }

  override readContent(reader: XmlReader, context: ReadContext): unknown {
    const tagged = super.readContent(reader, context) as { $type?: string; value?: unknown };
    return tagged?.$type === "$xml" ? (this.#nested(tagged.value as XmlElement, context) ?? tagged) : tagged;
  }

  override fromReference(type: Type, value: unknown): unknown {
    const isBare = naturalType(value) === type;
    return isBare ? value : super.fromReference(type, value);
  }

  /** Reads a value of an unknown type, if it looks like an `ISerializable` one. */
  #nested(element: XmlElement, context: ReadContext): SerializableValue | undefined {
    const name = element.scope.resolve(element.attribute("type", XSI_NAMESPACE) ?? ":");
    const children = element.elements();
    if (!name?.localName || children.length === 0 || children.some(({ namespace }) => namespace !== ""))
      return undefined;
    const members = children.map((child) => [
      decodeXmlName(child.localName),
      this.#nested(child, context) ?? readValue(child.reader(), this, true, context),
    ]);
    const value = Object.fromEntries(members);
    // A list has many children of one name.
    return Object.keys(value).length === members.length
      ? { $type: `{${name.namespace}}${name.localName}`, ...value }
      : undefined;
  }
}

function asException(value: unknown): unknown {
  if (typeof value !== "object" || value === null || "$type" in value) return value;
  return { $type: formatName(EXCEPTION), ...exceptionDefaults(EXCEPTION, []), ...value };
}

class SerializableContract extends DataContract<SerializableValue, SerializableValue> {
  override readonly serializable = true;
  readonly #member: MemberType;
  readonly #defaults: Record<string, unknown> | undefined;

  constructor({ name, namespace, extends: base, exception, known }: SerializableDefinition) {
    const members: Members = base ? {} : { $any: new AnyElementType({ only: [""] }).repeated() };
    super({ name, namespace, extends: base, members }, {});
    const lineage: QName[] = [];
    for (let type: DataContract | undefined = this as DataContract; type; type = type.base) lineage.push(type.name);
    const inherited = base instanceof SerializableContract ? base : undefined;
    const isException =
      exception ??
      (formatName(this.name) === formatName(EXCEPTION) || (inherited && inherited.#defaults !== undefined));
    this.#member = known || !inherited ? new MemberType(known) : inherited.#member;
    this.#defaults = isException ? exceptionDefaults(this.name, lineage) : undefined;
  }

  override writeAs(writer: XmlWriter, value: Record<string, unknown>, context: WriteContext, typed: boolean): void {
    if (typed) writer.attribute(XSI_TYPE, writer.qualify(this.name));
    writer.prefixFor(XSD_NAMESPACE, "x");
    const given = Object.entries(value).filter(([, member]) => member !== undefined);
    this.#member.writeMembers(writer, { ...this.#defaults, ...Object.fromEntries(given) }, context);
  }

  override readAs(reader: XmlReader, context: ReadContext, tag: string | undefined): SerializableValue {
    const members: [string, unknown][] = tag === undefined ? [] : [["$type", tag]];
    for (reader.next(); reader.moveToElement(); ) {
      const key = decodeXmlName(reader.localName);
      try {
        members.push([key, readValue(reader, this.#member, true, context)]);
      } catch (thrown) {
        throw within(key, thrown);
      }
    }
    reader.next();
    return Object.fromEntries(members);
  }
}

/**
 * Defines a type that implements .NET's `ISerializable`, such as an exception that is a fault's detail.
 *
 * @example
 * ```ts
 * const NotFound = serializable({ name: "NotFoundException", namespace: SHOP, exception: true });
 * throw new FaultError("No such order", { type: NotFound, detail: { Message: "No such order", OrderId: 7 } });
 * ```
 */
export function serializable<Value = SerializableValue>(
  definition: SerializableDefinition,
): DataContract<Value, Value> {
  OPTIONS.check(`The type ${definition.name}`, definition);
  return new SerializableContract(definition) as unknown as DataContract<Value, Value>;
}
