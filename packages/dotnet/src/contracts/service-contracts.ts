import {
  FaultContract,
  type Operation,
  type OperationDefinition,
  operation,
  type ServiceContract,
  serviceContract,
  type Type,
  type WebOperation,
} from "@indigojs/contract";
import { Message } from "@indigojs/core";
import { sameName } from "@indigojs/xml";
import { attributeOf, attributesOf, choiceOf, flagOf, textOf, typeArgument } from "../attributes.ts";
import {
  type Annotated,
  type Attribute,
  ancestorsOf,
  display,
  invalid,
  isNamed,
  keyOf,
  locating,
  type Method,
  type NamedType,
  required,
  substitute,
  type TypeRef,
} from "../model.ts";
import type { DataContracts } from "./data-contracts.ts";
import { claim, encodeName, type Mapping, type Serializer } from "./mapping.ts";
import { asMessageContract, layOutMessages, type Signature, typeName } from "./messages.ts";
import type { XmlTypes } from "./xml-types.ts";

/** The serializers of one mapping. */
export interface Serializers {
  readonly mapping: Mapping;
  readonly data: DataContracts;
  readonly literal: XmlTypes;
  readonly encoded: XmlTypes;
}

const TASKS = ["Task", "Task`1", "ValueTask", "ValueTask`1"].map((name) => `System.Threading.Tasks.${name}`);
const LEVELS = ["none", "sign", "encrypt-and-sign"] as const;

/** A namespace and a path, with one slash between them. */
export const below = (namespace: string, path: string): string =>
  `${namespace}${namespace.endsWith("/") ? "" : "/"}${path}`;

export function contractName(type: NamedType): { name: string; namespace: string } {
  const attribute = attributeOf(type.def, "ServiceContract");
  return {
    name: encodeName(textOf(attribute, "Name") ?? typeName(type)),
    namespace: textOf(attribute, "Namespace") ?? "http://tempuri.org/",
  };
}

const stemOf = ({ name, namespace }: { name: string; namespace: string }, operationName: string): string =>
  `${namespace === "" ? "urn:" : below(namespace, "")}${name}/${operationName}`;

/** A method's signature with its asynchronous form taken off, and the name that it then has. */
export function signatureOf(
  method: Method,
  owner: NamedType,
  isBegin: boolean,
): Signature & { name: string; form: string } {
  const closed = <T extends { type: TypeRef }>(slot: T): T => ({ ...slot, type: substitute(slot.type, owner.args) });
  const name = isBegin ? method.name.replace(/^Begin/, "") : method.name;
  const ending = isBegin ? owner.def.methods.find((each) => each.name === `End${name}`) : method;
  if (!ending) throw invalid(method.place, `${method.name} has AsyncPattern = true, but there is no End${name}.`);
  const returned = closed(ending.result);
  const isTask = isNamed(returned.type, ...TASKS);
  const type = isTask ? (returned.type as NamedType).args[0] : returned.type;
  return {
    name: isTask ? name.replace(/Async$/, "") : name,
    form: isTask ? "task" : isBegin ? "begin" : "plain",
    place: method.place,
    inputs: method.parameters
      .slice(0, isBegin ? -2 : undefined)
      .filter(({ direction }) => direction !== "out")
      .map(closed),
    outputs: ending.parameters.filter(({ direction }) => direction !== "in").map(closed),
    result: type && !isNamed(type, "System.Void") ? { ...returned, type } : undefined,
  };
}

function webOf(method: Method): WebOperation | undefined {
  const attribute = attributeOf(method, "WebGet", "WebInvoke");
  return (
    attribute && {
      method: attribute.name === "WebGet" ? "GET" : (textOf(attribute, "Method") ?? "POST"),
      uriTemplate: textOf(attribute, "UriTemplate"),
      bodyStyle: choiceOf(attribute, "BodyStyle", ["bare", "wrapped", "wrapped-request", "wrapped-response"]),
      requestFormat: choiceOf(attribute, "RequestFormat", ["xml", "json"]),
      responseFormat: choiceOf(attribute, "ResponseFormat", ["xml", "json"]),
    }
  );
}

/** The protection that a message must have. Indigo protects a message as a whole, so that of its strictest part. */
function protectionOf(
  type: TypeRef | undefined,
  around: readonly (Attribute | undefined)[],
): (typeof LEVELS)[number] | undefined {
  const levelOf = (attribute: Attribute | undefined) => choiceOf(attribute, "ProtectionLevel", LEVELS);
  const typed = asMessageContract(type)?.def;
  const own = [typed && attributeOf(typed, "MessageContract"), ...around].map(levelOf).find(Boolean);
  const parts = typed?.members
    .flatMap((member) => attributesOf(member, "MessageHeader", "MessageBodyMember"))
    .map((each) => levelOf(each) ?? own);
  if (!parts?.some(Boolean)) return own;
  return parts.includes(undefined) ? "encrypt-and-sign" : LEVELS.findLast((level) => parts.includes(level));
}

/** The contracts that a type is or inherits, bases first. It throws for a base that is not at hand. */
export function contractsIn(type: NamedType): NamedType[] {
  return inheritedBy(type).filter(({ def }) => attributeOf(def, "ServiceContract"));
}

function inheritedBy(type: NamedType): NamedType[] {
  const all = ancestorsOf(type).filter(
    (each) => !(each.kind === "missing" && (each.name.startsWith("System.") || type.def.kind !== "interface")),
  );
  const depthOf = (each: NamedType) => ancestorsOf(each).length;
  return all.map((each) => required(each) as NamedType).sort((a, b) => depthOf(a) - depthOf(b));
}

/** Makes the contract of a type with `[ServiceContract]`. Inherited operations keep the actions of their own contracts. */
export class ContractReader {
  readonly #serializers: Serializers;
  readonly #type: NamedType;

  constructor(serializers: Serializers, type: NamedType) {
    this.#serializers = serializers;
    this.#type = type;
  }

  read(): ServiceContract {
    const { def } = this.#type;
    const own: Record<string, Operation> = {};
    const callbacks: Record<string, Operation> = {};
    const seen = new Set<string>();
    let callbackType: NamedType | undefined;
    for (const declaring of contractsIn(this.#type)) {
      this.#addOperations(own, declaring, declaring);
      const given = attributeOf(declaring.def, "ServiceContract")?.named.get("CallbackContract");
      const type = typeof given === "object" && given && "kind" in given ? required(given) : undefined;
      if (type?.kind !== "named") continue;
      callbackType = type;
      for (const owner of inheritedBy(type))
        if (seen.size < seen.add(keyOf(owner)).size) this.#addOperations(callbacks, owner, declaring);
    }
    if (Object.keys(own).length + Object.keys(callbacks).length === 0)
      throw invalid(def.place, `${def.name} has no [OperationContract].`);
    const { name, namespace } = contractName(this.#type);
    const session = choiceOf(attributeOf(def, "ServiceContract"), "SessionMode", [undefined, true, false]);
    return locating(def.place, () =>
      serviceContract({
        name,
        namespace,
        session,
        operations: own,
        callback:
          callbackType &&
          serviceContract({
            name: encodeName(typeName(callbackType)),
            namespace,
            session:
              Object.values(callbacks).some(
                ({ definition }) => definition.terminating || definition.initiating === false,
              ) || undefined,
            operations: callbacks,
            documentation: callbackType.def.documentation,
          }),
        documentation: def.documentation,
      }),
    );
  }

  #addOperations(into: Record<string, Operation>, owner: NamedType, declaring: NamedType): void {
    const overloads = new Map<string, { method: Method; signature: ReturnType<typeof signatureOf> }[]>();
    for (const method of owner.def.methods) {
      const attribute = attributeOf(method, "OperationContract");
      // [WebGet] and [WebInvoke] imply [OperationContract].
      if (!attribute && !attributeOf(method, "WebGet", "WebInvoke")) continue;
      const signature = signatureOf(method, owner, flagOf(attribute, "AsyncPattern") === true);
      const name = encodeName(textOf(attribute, "Name") ?? signature.name);
      const others = overloads.get(name) ?? [];
      if (others.some((other) => other.signature.form === signature.form))
        throw invalid(
          method.place,
          `${display(owner)} has two operations named ${name}. Give one another Name in its [OperationContract].`,
        );
      overloads.set(name, [...others, { method, signature }]);
    }
    // A client with a method named `then` would be taken for a promise.
    const keys = new Set(["then", ...Object.keys(into)]);
    for (const [name, forms] of overloads) {
      // WCF takes the attributes of the synchronous form.
      const { method, signature } =
        forms.find((each) => each.signature.form === "plain") ?? (forms[0] as (typeof forms)[number]);
      const key = claim(keys, name);
      into[key] = locating(method.place, () =>
        operation({
          name: key === name ? undefined : name,
          ...this.#operation(name, method, signature, owner, declaring),
        }),
      );
    }
  }

  #operation(
    name: string,
    method: Method,
    signature: Signature,
    owner: NamedType,
    declaring: NamedType,
  ): OperationDefinition {
    const { mapping, data, literal, encoded } = this.#serializers;
    const attribute = attributeOf(method, "OperationContract");
    const holders: Annotated[] = [method, owner.def, declaring.def];
    const format = holders.map((each) => attributeOf(each, "XmlSerializerFormat", "DataContractFormat")).find(Boolean);
    const [style, use] = [
      choiceOf(format, "Style", [undefined, "rpc"]),
      choiceOf(format, "Use", [undefined, "encoded"]),
    ];
    const { namespace } = contractName(declaring);
    const xml = format?.name === "XmlSerializerFormat" ? (use ? encoded : literal) : undefined;
    const serializer = xml?.in(use ? below(namespace, "encoded") : namespace) ?? data;
    for (const holder of [...holders, this.#type.def]) data.includeKnown(holder, "ServiceKnownType", serializer);
    const stem = stemOf(contractName(declaring), name);
    const oneWay = flagOf(attribute, "IsOneWay") || undefined;
    const action = textOf(attribute, "Action") ?? stem;
    const layout = layOutMessages(signature, { mapping, serializer, name, namespace, rpc: style === "rpc" });
    const details = flagOf(format, "SupportFaults") ? serializer : data;
    const around = [attribute, attributeOf(declaring.def, "ServiceContract")];
    const request = protectionOf(signature.inputs[0]?.type, around);
    const reply = oneWay ? undefined : protectionOf(signature.result?.type, around);
    return {
      ...layout,
      ...(action === "*" && signature.inputs.length === 0 && { input: Message, requestElement: undefined }),
      ...(oneWay && { replyElement: undefined }),
      style,
      use,
      oneWay,
      action,
      replyAction: oneWay ? undefined : (textOf(attribute, "ReplyAction") ?? `${stem}Response`),
      faults: attributesOf(method, "FaultContract").map((each) => this.#fault(each, details, name, declaring)),
      initiating: flagOf(attribute, "IsInitiating"),
      terminating: flagOf(attribute, "IsTerminating"),
      transactionFlow: ([undefined, "allowed", "mandatory"] as const)[
        Number(attributeOf(method, "TransactionFlow")?.args[0] ?? 0)
      ],
      protectionLevel: request || reply ? { request, reply } : undefined,
      web: webOf(method),
      documentation: method.documentation,
    };
  }

  #fault(
    attribute: Attribute,
    serializer: Serializer,
    operationName: string,
    declaring: NamedType,
  ): Type | FaultContract {
    const detail = typeArgument(attribute);
    if (!detail) throw invalid(attribute.place, "[FaultContract] needs a type.");
    const { type, element: root } = serializer.detail(detail, attribute.place);
    const name = textOf(attribute, "Name");
    const element =
      name === undefined
        ? root
        : {
            localName: encodeName(name),
            namespace: textOf(attribute, "Namespace") ?? contractName(declaring).namespace,
          };
    const action =
      textOf(attribute, "Action") ??
      stemOf(contractName(declaring), operationName) + (name ?? `${typeName(detail)}Fault`);
    const naming =
      name === undefined && sameName(element, type.rootName)
        ? {}
        : { name: element.localName, namespace: element.namespace };
    const isUsual = action === stemOf(contractName(this.#type), operationName) + new FaultContract(type, naming).name;
    return isUsual && naming.name === undefined
      ? type
      : new FaultContract(type, { ...naming, action: isUsual ? undefined : action });
  }
}
