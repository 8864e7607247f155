// The request and the reply of a method, as WCF lays them out.
import { type MemberSpec, type MessageShape, messageContract, type OperationDefinition } from "@indigojs/contract";
import { Message } from "@indigojs/core";
import { attributeOf, flagOf, numberOf, textOf } from "../attributes.ts";
import {
  type Annotated,
  display,
  invalid,
  isNamed,
  lineageOf,
  type NamedType,
  type Parameter,
  type Place,
  required,
  substitute,
  type TypeRef,
} from "../model.ts";
import { claim, encodeName, type Mapping, type Part, type Serializer, withTraits } from "./mapping.ts";

/** A method, whichever of its synchronous, `Task` and `Begin` forms it has. */
export interface Signature {
  readonly place: Place;
  readonly inputs: readonly Parameter[];
  readonly outputs: readonly Parameter[];
  /** Absent for `void`. */
  readonly result: (Annotated & { readonly type: TypeRef }) | undefined;
}

/** What decides the layout beside the signature. */
export interface Setting {
  readonly mapping: Mapping;
  readonly serializer: Serializer;
  /** The operation's name. */
  readonly name: string;
  /** The namespace of the contract that declares it. */
  readonly namespace: string;
  readonly rpc: boolean;
}

/** The name that WCF gives a contract, a message or a fault after its type. */
export function typeName(type: TypeRef): string {
  if (type.kind !== "named")
    return type.kind === "array" ? `ArrayOf${typeName(type.element)}` : display(required(type));
  return type.def.name + (type.args.length > 0 ? `Of${type.args.map((arg) => `_${typeName(arg)}`).join("")}` : "");
}

const isUntyped = (type: TypeRef | undefined): boolean => isNamed(type, "System.ServiceModel.Channels.Message");

export function asMessageContract(type: TypeRef | undefined): NamedType | undefined {
  return type?.kind === "named" && attributeOf(type.def, "MessageContract") ? type : undefined;
}

/** Parts as members, each under a key of its own. */
export function membersOf(
  serializer: Serializer,
  parts: readonly Part[],
  keys: Set<string> = new Set(),
): Record<string, MemberSpec> {
  return Object.fromEntries(parts.map((part) => serializer.part(part)).map(([key, spec]) => [claim(keys, key), spec]));
}

function typedMessage(type: NamedType, { mapping, serializer, namespace, rpc }: Setting): MessageShape {
  const contract = attributeOf(type.def, "MessageContract");
  const keys = new Set<string>();
  const all = lineageOf(type).flatMap(({ def, args }) =>
    def.members
      .filter(({ overrides }) => !overrides)
      .map((member) => ({ ...member, type: substitute(member.type, args) })),
  );
  const array = all.find((member) => attributeOf(member, "MessageHeaderArray"));
  if (array)
    throw invalid(array.place, `${array.name} is a [MessageHeaderArray], and Indigo has no headers that repeat.`);
  const members = (role: "header" | "body"): Record<string, MemberSpec> => {
    const entries = all.flatMap((member) => {
      const attribute = attributeOf(member, role === "header" ? "MessageHeader" : "MessageBodyMember");
      if (!attribute) return [];
      if (textOf(attribute, "Actor") || flagOf(attribute, "Relay"))
        mapping.warn(member.place, `The header ${member.name} is sent without its Actor and Relay.`);
      const its =
        member.type.kind === "named" && isNamed(member.type, "System.ServiceModel.MessageHeader`1")
          ? member.type.args[0]
          : member.type;
      const [key, spec] = serializer.part({
        ...member,
        role,
        type: its ?? member.type,
        name: textOf(attribute, "Name") ?? member.name,
        namespace: rpc && role === "body" ? "" : (textOf(attribute, "Namespace") ?? namespace),
      });
      const traits = {
        order: numberOf(attribute, "Order"),
        mustUnderstand: flagOf(attribute, "MustUnderstand") || undefined,
      };
      return [
        [claim(keys, role === "header" && keys.has(key) ? `${key}Header` : key), withTraits(spec, traits)] as const,
      ];
    });
    return Object.fromEntries(entries);
  };
  return messageContract({
    name: encodeName(textOf(contract, "WrapperName") || typeName(type)),
    namespace: textOf(contract, "WrapperNamespace") ?? namespace,
    wrapped: flagOf(contract, "IsWrapped") ?? true,
    body: members("body"),
    headers: members("header"),
  });
}

/** The parts of an operation's definition that say how its messages look. */
export function layOutMessages({ place, inputs, outputs, result }: Signature, setting: Setting): OperationDefinition {
  const { serializer, name, namespace, rpc } = setting;
  const partOf = (role: Part["role"], slot: Annotated & { type: TypeRef }, usual: string): Part => {
    if (asMessageContract(slot.type) || isUntyped(slot.type))
      throw invalid(place, `${name} has a ${display(slot.type)}, which is a whole message, beside other parameters.`);
    if (isNamed(slot.type, "System.ServiceModel.MsmqIntegration.MsmqMessage`1"))
      throw invalid(
        place,
        `${name} takes MSMQ's own messages, which are not SOAP. Indigo has no MsmqIntegrationBinding.`,
      );
    const own = textOf(attributeOf(slot, "MessageParameter"), "Name") ?? usual;
    return { ...slot, role, place, name: own, namespace: rpc ? "" : namespace };
  };
  const whole = (type: TypeRef | undefined) => {
    const typed = asMessageContract(type);
    return typed ? typedMessage(typed, setting) : isUntyped(type) ? Message : undefined;
  };
  const [first] = inputs;
  const wholeRequest = inputs.length === 1 ? whole(first?.type) : undefined;
  const wholeReply = outputs.length === 0 ? whole(result?.type) : undefined;
  const parameters = () =>
    membersOf(
      serializer,
      inputs.map((each) => partOf("parameter", each, each.name)),
    );
  // A method with no parameters and a whole message for its result has a request with an empty body.
  const empty = wholeReply && inputs.length === 0 ? messageContract({ name, wrapped: false }) : undefined;
  const output = wholeReply ?? (result && serializer.part(partOf("result", result, `${name}Result`))[1]);
  const outs = outputs.map((each) => partOf("parameter", each, each.name));
  const [request, reply] = [wholeRequest && first?.type, wholeReply && result?.type].map((type) => {
    const typed = asMessageContract(type);
    return typed && encodeName(typeName(typed));
  });
  return {
    input: wholeRequest ?? (inputs.length > 0 ? parameters() : empty),
    output,
    out: outs.length > 0 ? membersOf(serializer, outs, new Set(result ? ["result"] : [])) : undefined,
    requestElement: wholeRequest || empty ? undefined : { localName: name, namespace },
    // WCF answers a whole message with an empty body where the method is void.
    replyElement: wholeReply || (wholeRequest && !result) ? undefined : { localName: `${name}Response`, namespace },
    messageNames: request || reply ? { request, reply } : undefined,
  };
}
