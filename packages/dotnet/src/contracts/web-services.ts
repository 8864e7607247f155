// ASMX: classes whose methods have [WebMethod].
import {
  elementMessage,
  type MemberSpec,
  messageContract,
  type Operation,
  type OperationDefinition,
  operation,
  type ServiceContract,
  serviceContract,
} from "@indigojs/contract";
import type { QName } from "@indigojs/xml";
import { attributeOf, attributesOf, flagOf, numberOf, textArgument, textOf } from "../attributes.ts";
import {
  type Attribute,
  ancestorsOf,
  invalid,
  isNamed,
  locating,
  type Method,
  type NamedType,
  required,
  type TypeDef,
} from "../model.ts";
import { claim, encodeName, type Part, withTraits } from "./mapping.ts";
import { membersOf } from "./messages.ts";
import { below, type Serializers, signatureOf } from "./service-contracts.ts";

const [IN, OUT] = [1, 2];

export const hasWebMethods = (def: TypeDef): boolean => def.methods.some((method) => attributeOf(method, "WebMethod"));

export function webServiceName({ def }: NamedType): { name: string; namespace: string } {
  const [service, binding] = [attributeOf(def, "WebService"), attributeOf(def, "WebServiceBinding")];
  const name = textArgument(binding, "Name") || `${textOf(service, "Name") || def.name}Soap`;
  return { name: encodeName(name), namespace: textOf(service, "Namespace") ?? "http://tempuri.org/" };
}

/** `Use` or `ParameterStyle`, as a property or as the constructor's argument at an index. 0 is the default. */
const settingOf = (attribute: Attribute | undefined, name: string, index: number): number | undefined =>
  numberOf(attribute, name) ||
  (typeof attribute?.args[index] === "bigint" ? Number(attribute.args[index]) : undefined) ||
  undefined;

function webMethod(
  serializers: Serializers,
  service: NamedType,
  owner: NamedType,
  method: Method,
): [string, OperationDefinition] {
  const { namespace } = webServiceName(service);
  const isBegin = /^Begin/.test(method.name) && isNamed(method.result.type, "System.IAsyncResult");
  const signature = signatureOf(method, owner, isBegin);
  const attribute = attributeOf(method, "WebMethod");
  const methodName = isBegin ? signature.name : method.name;
  const name = encodeName(textOf(attribute, "MessageName") || methodName);
  const own = attributeOf(method, "SoapDocumentMethod", "SoapRpcMethod");
  const shared = attributeOf(service.def, "SoapDocumentService", "SoapRpcService");
  const rpc = (own ?? shared)?.name.startsWith("SoapRpc") === true;
  const isEncoded = (each: Attribute | undefined) =>
    settingOf(each, "Use", 0) ?? (each?.name.startsWith("SoapRpc") ? 1 : undefined);
  const encoded =
    (isEncoded(own) ?? (shared?.name.startsWith("SoapRpc") === rpc ? isEncoded(shared) : undefined)) === 1;
  const bare = !rpc && (settingOf(own, "ParameterStyle", 1) ?? settingOf(shared, "ParameterStyle", 1)) === 1;
  // The types of the use that is not the service's own get a namespace apart.
  const typesNamespace =
    encoded === (isEncoded(shared) === 1) ? namespace : below(namespace, encoded ? "encodedTypes" : "literalTypes");
  const xml = encoded ? serializers.encoded : serializers.literal;
  const serializer = xml.in(typesNamespace);
  for (const holder of [method, service.def]) xml.includeAll(holder, typesNamespace);

  const elementOf = (side: string, usual: string): QName => ({
    localName: encodeName(textOf(own, `${side}ElementName`) || usual),
    namespace: textOf(own, `${side}Namespace`) ?? namespace,
  });
  const [requestElement, replyElement] = [elementOf("Request", name), elementOf("Response", `${name}Response`)];
  const { place } = method;
  const partsIn = (
    { namespace }: QName,
    role: Part["role"],
    slots: readonly Omit<Part, "role" | "place" | "namespace">[],
  ): Part[] => slots.map((slot) => ({ ...slot, role, place, namespace: rpc ? "" : namespace }));
  const inputs = partsIn(requestElement, "parameter", signature.inputs);
  const results = partsIn(
    replyElement,
    "result",
    signature.result ? [{ ...signature.result, name: `${name}Result` }] : [],
  );
  const outs = partsIn(replyElement, "result", signature.outputs);
  const headersFor = (direction: number): Part[] =>
    attributesOf(method, "SoapHeader")
      .filter((each) => (numberOf(each, "Direction") ?? IN) & direction)
      .flatMap((each) => {
        const memberName = textArgument(each, "MemberName");
        const member = ancestorsOf(service)
          .flatMap((one) => (one.kind === "named" ? one.def.members : []))
          .find((one) => one.name === memberName);
        if (!member) throw invalid(each.place, `${service.def.name} has no member ${memberName} for this header.`);
        const type = required(member.type);
        if (
          type.kind === "array" ||
          isNamed(type, ...["SoapHeader", "SoapUnknownHeader"].map((one) => `System.Web.Services.Protocols.${one}`))
        )
          return [];
        const root = xml.rootOf(type, typesNamespace);
        return {
          role: "header",
          name: root.localName,
          namespace: root.namespace,
          type,
          place,
          attributes: [],
        } as const;
      });
  const whole = ({ localName, namespace }: QName, parts: readonly Part[], headerParts: readonly Part[]) => {
    const keys = new Set<string>();
    const entries = Object.entries(membersOf(serializer, parts, keys));
    const body = Object.fromEntries(entries.map(([key, spec], order) => [key, withTraits(spec, { order })]));
    return messageContract({
      name: localName,
      namespace,
      wrapped: !bare,
      body,
      headers: membersOf(serializer, headerParts, keys),
    });
  };
  const reply = (): OperationDefinition => {
    const [result] = Object.values(membersOf(serializer, results));
    if (headersFor(OUT).length > 0 || (bare && (!result || outs.length > 0)))
      return { output: whole(replyElement, [...results, ...outs], headersFor(OUT)) };
    if (bare && result)
      return {
        output: elementMessage({
          name: result.traits.name ?? "",
          namespace: result.traits.namespace ?? "",
          type: result.type as MemberSpec,
        }),
      };
    return {
      replyElement,
      output: result,
      out: outs.length > 0 ? membersOf(serializer, outs, new Set(["result"])) : undefined,
    };
  };
  const oneWay = flagOf(own, "OneWay") || undefined;
  if (flagOf(attribute, "EnableSession") ?? attribute?.args[0] === true)
    serializers.mapping.warn(
      place,
      `${methodName} uses ASP.NET's session state. The new service must keep its own, by a cookie.`,
    );
  return [
    name,
    {
      ...(bare || headersFor(IN).length > 0
        ? { input: whole(requestElement, inputs, headersFor(IN)) }
        : { input: membersOf(serializer, inputs), requestElement }),
      ...(oneWay ? { oneWay } : reply()),
      style: rpc ? "rpc" : undefined,
      use: encoded ? "encoded" : undefined,
      action: textArgument(own, "Action") ?? below(namespace, name),
      messageNames: { request: `${name}SoapIn`, reply: oneWay ? undefined : `${name}SoapOut` },
      documentation: textOf(attribute, "Description") || method.documentation,
    },
  ];
}

/** The contract of an ASMX service, as its SOAP 1.1 port type has it. */
export function readWebService(serializers: Serializers, service: NamedType): ServiceContract {
  const keys = new Set(["then"]);
  const operations: Record<string, Operation> = {};
  const names = new Set<string>();
  for (const each of ancestorsOf(service)) {
    if (each.kind === "missing" && each.name !== (service.def.base as { name?: string } | undefined)?.name) continue;
    const owner = required(each) as NamedType;
    for (const method of owner.def.methods.filter((one) => attributeOf(one, "WebMethod"))) {
      const [name, definition] = locating(method.place, () => webMethod(serializers, service, owner, method));
      // A base's method of the same name is overridden or hidden.
      if (names.size === names.add(name).size) continue;
      const key = claim(keys, name);
      operations[key] = operation({ name: key === name ? undefined : name, ...definition });
    }
  }
  const documentation = textOf(attributeOf(service.def, "WebService"), "Description") || service.def.documentation;
  return locating(service.def.place, () => serviceContract({ ...webServiceName(service), operations, documentation }));
}
