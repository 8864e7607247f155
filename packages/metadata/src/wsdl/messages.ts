import {
  DataContract,
  ElementMessage,
  elementMessage,
  FaultContract,
  type Field,
  type MemberSpec,
  type MessageShape,
  messageContract,
  type OperationDefinition,
  SERIALIZATION_NAMESPACE,
  type Type,
  t,
} from "@indigojs/contract";
import { Message } from "@indigojs/core";
import { formatName, type QName, sameName } from "@indigojs/xml";
import { invalid, type Located } from "../errors.ts";
import { MESSAGE } from "../namespaces.ts";
import { specOf, withTraits } from "../walk.ts";
import type { DeclaredElement, TypeBuilder } from "../xsd/builder.ts";
import { encodedSpec } from "../xsd/collections.ts";
import { Keys } from "../xsd/members.ts";
import type { Component } from "../xsd/schema-set.ts";
import type { BoundFault, BoundMessage, BoundOperation } from "./bound.ts";
import { nameAttribute } from "./definitions.ts";

type Members = Record<string, MemberSpec>;
type Results = Pick<OperationDefinition, "output" | "out" | "replyElement">;

const asMembers = (fields: readonly Field[]): Members =>
  Object.fromEntries(fields.map((field) => [field.key, specOf(field)]));

/** Adds the parts that a binding sends as MIME attachments. */
function withAttachments(members: Members, { attachments }: BoundMessage, keys = new Keys()): Members {
  for (const key of Object.keys(members)) if (!keys.has(key)) keys.claim(key);
  for (const name of attachments.map(nameAttribute)) members[keys.claim(name)] = t.mimePart.named(name, "");
  return members;
}

/** Lays out the messages of operations as a person would: as parameters and a result wherever the WSDL allows. */
export class MessageImporter {
  /** The types that only wrap parameters, and so need no definition of their own. */
  readonly wrappers: Set<Type> = new Set();
  readonly #builder: TypeBuilder;
  readonly #faults = new Map<string, FaultContract>();
  readonly #fromWcf: boolean;
  readonly #broken: ReadonlyMap<Component, Error>;

  constructor(builder: TypeBuilder, broken: ReadonlyMap<Component, Error>) {
    this.#builder = builder;
    const mark = builder.set.find("attribute", { localName: "FactoryType", namespace: SERIALIZATION_NAMESPACE });
    this.#fromWcf = mark !== undefined && mark.document !== "";
    this.#broken = broken;
  }

  /** The parts of an operation's definition that say how its messages look. */
  layout(operation: BoundOperation): OperationDefinition {
    const { name, rpc, request, reply } = operation;
    const use = request.encoded || reply?.encoded ? "encoded" : undefined;
    if (rpc && !this.#isUntyped(request)) return { style: "rpc", use, ...this.#rpc(operation) };
    const wrapper = this.#wrapper(request);
    const wrapped = wrapper?.name.localName === name ? wrapper : undefined;
    const asParameters = wrapped && request.headers.length === 0;
    const input = asParameters
      ? withAttachments(asMembers(this.#unwrap(wrapped.type)), request)
      : this.#whole(request, name, true);
    // A request that needs a type of its own, for its attributes or its headers, still has a plain result.
    const named =
      request.body.length === 1 &&
      !this.#isUntyped(request) &&
      this.#part(request.body[0] as Located, request).name.localName === name;
    return {
      use,
      input,
      requestElement: asParameters ? wrapped.name : undefined,
      ...(reply && this.#documentResults(operation, reply, named, !asParameters)),
    };
  }

  /** Whether the messages that a layout keeps as whole elements are wrappers to .NET's code generators. */
  isWrapped({ request, reply }: BoundOperation, { input, output }: OperationDefinition): boolean {
    const whole = [input instanceof ElementMessage && request, output instanceof ElementMessage && reply].filter(
      (each) => !!each,
    );
    const isWrapper = (message: BoundMessage): boolean => {
      const wrapper = message.body[0]?.node.attribute("name") === "parameters" && this.#wrapper(message);
      return !!wrapper && this.#builder.set.find("element", wrapper.name)?.node.element("complexType") !== undefined;
    };
    return whole.length > 0 && whole.every(isWrapper);
  }

  /** The detail's type, with its element and its action where they are not WCF's defaults. */
  fault({ part, action }: BoundFault, stem: string): Type | FaultContract {
    const { name, spec } = this.#part(part);
    const type = spec.type.resolved;
    // A part with a type says nothing of its element, and toolkits go by the type.
    const element =
      part.node.attribute("element") === undefined || sameName(name, type.rootName)
        ? {}
        : { name: name.localName, namespace: name.namespace };
    const own = action === stem + new FaultContract(type, element).name ? undefined : action;
    if (element.name === undefined && own === undefined) return type;
    const key = `${formatName(name)} ${formatName(type.name)} ${own}`;
    const fault = this.#faults.get(key) ?? new FaultContract(type, { ...element, action: own });
    this.#faults.set(key, fault);
    return fault;
  }

  #part(part: Located, message?: BoundMessage): DeclaredElement {
    const where = { node: part.node, document: part.document, schema: undefined };
    const [element, type] = [part.node.attribute("element"), part.node.attribute("type")];
    const declaration =
      this.#broken.size > 0 &&
      this.#builder.set.lookup(element === undefined ? "type" : "element", where, element ?? type);
    if (declaration && this.#broken.has(declaration)) throw this.#broken.get(declaration);
    if (element !== undefined) {
      const component = this.#builder.set.require("element", where, element);
      return this.#builder.element(component, component.name);
    }
    if (type === undefined) throw invalid(part, `The part ${nameAttribute(part)} needs an element or a type.`);
    const declared = this.#builder.named(where, type);
    return {
      name: { localName: nameAttribute(part), namespace: "" },
      spec: message?.encoded ? encodedSpec(declared) : declared,
    };
  }

  #members(
    parts: readonly Located[],
    message: BoundMessage,
    keys: Keys,
    role: "header" | "parameter" | "body",
  ): Members {
    const members: Members = {};
    const seen = new Set<string>();
    for (const [index, part] of parts.entries()) {
      const { name, spec } = this.#part(part, message);
      if (seen.size === seen.add(formatName(name)).size && role === "header") continue;
      // A WSDL cannot say whether a header must be sent, and most need not be.
      const traits =
        role === "header" ? { optional: true } : { order: role === "body" && parts.length > 1 ? index : undefined };
      const key = keys.claim(
        role === "header" && keys.has(name.localName) ? `${name.localName}Header` : name.localName,
      );
      members[key] = withTraits(spec, Object.assign(traits, { name: name.localName, namespace: name.namespace }));
    }
    return members;
  }

  #isUntyped({ body: [part, ...others] }: BoundMessage): boolean {
    const type = part?.node.scope.resolve(part.node.attribute("type") ?? "");
    return others.length === 0 && type?.localName === "MessageBody" && type.namespace === MESSAGE;
  }

  /** The one element of a message, when it holds nothing but child elements. */
  #wrapper(message: BoundMessage): { name: QName; type: DataContract } | undefined {
    const [part, ...others] = message.body;
    if (!part || others.length > 0 || part.node.attribute("element") === undefined) return undefined;
    const { name, spec } = this.#part(part);
    const type = spec.type.resolved;
    if (!(type instanceof DataContract) || type.base || type.abstract || type.mixed || type.isReference)
      return undefined;
    const component = this.#builder.set.find("type", type.name);
    if (component && this.#builder.set.isBase(component)) return undefined;
    return type.fields.every((field) => field.role === "element") ? { name, type } : undefined;
  }

  #unwrap(type: DataContract): readonly Field[] {
    this.wrappers.add(type);
    return type.fields;
  }

  #whole(message: BoundMessage, name: string, isRequest: boolean, wrapper?: QName): MessageShape | typeof Message {
    if (this.#isUntyped(message)) return Message;
    const [part, ...others] = message.body;
    const only =
      part && others.length === 0 && !wrapper && message.attachments.length === 0
        ? this.#part(part, message)
        : undefined;
    const type = only?.spec.type.resolved;
    if (only && (type instanceof DataContract || (!isRequest && message.headers.length === 0))) {
      // Each type that may stand here has been made by now, so that no header takes the key of one's member.
      const family = type instanceof DataContract ? [type, ...type.derived] : [];
      const keys = new Keys(message.headers.length > 0 ? family.flatMap(({ fields }) => fields) : []);
      const headers = message.headers.length > 0 ? this.#members(message.headers, message, keys, "header") : undefined;
      const spec = only.spec.traits.nullable && !headers ? (type as Type).nullable() : (type as Type);
      return elementMessage({ name: only.name.localName, namespace: only.name.namespace, type: spec, headers });
    }
    const keys = new Keys();
    const body = withAttachments(this.#members(message.body, message, keys, "body"), message, keys);
    const headers = this.#members(message.headers, message, keys, "header");
    return messageContract({
      name: wrapper?.localName ?? name,
      namespace: wrapper?.namespace,
      wrapped: wrapper !== undefined,
      headers,
      body,
    });
  }

  #documentResults({ name }: BoundOperation, reply: BoundMessage, wrapped: boolean, wholeRequest: boolean): Results {
    if (wholeRequest && reply.body.length + reply.headers.length + reply.attachments.length === 0) return {};
    const wrapper = wrapped && reply.headers.length === 0 ? this.#wrapper(reply) : undefined;
    if (!wrapper) return { output: this.#whole(reply, `${name}Response`, false) };
    const members = withAttachments(asMembers(this.#unwrap(wrapper.type)), reply);
    const result = members[`${name}Result`];
    // WCF's data contract serializer declares a result as optional, and always sends it.
    if (result && this.#fromWcf && !this.#saysMaxOccurs(wrapper.name))
      members[`${name}Result`] = withTraits(result, { optional: undefined });
    return { replyElement: wrapper.name, ...results(members, (key) => key === `${name}Result` || key === "return") };
  }

  /** XmlSerializer, which leaves a null result out, is known by its writing `maxOccurs="1"`. */
  #saysMaxOccurs(element: QName): boolean {
    const content = this.#builder.set.find("element", element)?.node.element("complexType")?.element("sequence");
    return !content || content.element("element")?.attribute("maxOccurs") !== undefined;
  }

  #rpc({ name, where, request, reply }: BoundOperation): OperationDefinition {
    const requestElement = { localName: name, namespace: request.namespace };
    const parameters = (message: BoundMessage) =>
      withAttachments(this.#members(message.body, message, new Keys(), "parameter"), message);
    const input =
      request.headers.length > 0
        ? { input: this.#whole(request, name, true, requestElement) }
        : { input: parameters(request), requestElement };
    if (!reply) return input;
    const replyElement = { localName: `${name}Response`, namespace: reply.namespace };
    if (reply.headers.length > 0) return { ...input, output: this.#whole(reply, name, false, replyElement) };
    // WSDL 1.1, section 2.4.6: the part that parameterOrder leaves out is the result.
    const order: string[] | undefined = where.node.attribute("parameterOrder")?.split(/\s+/);
    const isResult = (key: string) => (order ? !order.includes(key) : key === `${name}Result` || key === "return");
    return { ...input, replyElement, ...results(parameters(reply), isResult) };
  }
}

function results(members: Members, isResult: (key: string) => boolean): Results {
  const [first, ...others] = Object.entries(members);
  if (!first) return {};
  if (others.length === 0) return { output: first[1] };
  return isResult(first[0]) && !Object.hasOwn(members, "result")
    ? { output: first[1], out: Object.fromEntries(others) }
    : { out: members };
}
