import { SOAP_ENCODING_NAMESPACE } from "@indigojs/contract";
import {
  ADDRESSING_NAMESPACES,
  type Binding,
  type EndpointIdentity,
  type PolicyMessage,
  type Shape,
} from "@indigojs/core";
import { POLICY_NAMESPACE } from "@indigojs/core/plugins";
import { mergeTransportBindings } from "@indigojs/core/security";
import { transactionCarrier } from "@indigojs/core/transactions";
import { DSIG, WSAP, WSAW, WSDL_SOAP, WSU } from "../namespaces.ts";
import { transportFor } from "../policy/presets.ts";
import { type Prefixes, tag, textTag } from "./markup.ts";
import type { ExportedMessage, ExportedOperation, ExportedPortType } from "./port-types.ts";

const IDENTITY = "http://schemas.xmlsoap.org/ws/2006/02/addressingidentity";

/** What one endpoint adds to a WSDL. */
interface ExportedEndpoint {
  readonly policies: readonly string[];
  readonly binding: string;
  readonly port: string | undefined;
}

/** An endpoint, with all that its description needs. */
interface DescribedEndpoint {
  readonly name: string;
  readonly portType: ExportedPortType;
  readonly binding: Binding;
  readonly shape: Shape;
  readonly address: string | undefined;
  readonly identity: EndpointIdentity | undefined;
}

/** Describes an endpoint's stack: each element gives its own assertions. */
export function exportEndpoint(
  { name, portType, binding, shape, address, identity }: DescribedEndpoint,
  prefixes: Prefixes,
  namespace: string,
): ExportedEndpoint {
  const { messageVersion } = binding;
  const { soap: version, addressing } = messageVersion;
  const vocabulary = (uri: string, prefix: string) => (localName: string) =>
    prefixes.qualify({ localName, namespace: uri }, prefix);
  const soap = vocabulary(WSDL_SOAP[version], version === "1.1" ? "soap" : "soap12");
  const wsp = vocabulary(POLICY_NAMESPACE, "wsp");
  const wsa = vocabulary(ADDRESSING_NAMESPACES["1.0"], "wsa10");
  const transport = transportFor(binding, shape);
  const elements = [...binding.elements.slice(0, -1), transport];
  const context = { messageVersion, shape, address };
  const assertions = mergeTransportBindings(
    elements.flatMap((element) => element.exportPolicy?.(context) ?? []),
    binding.standards,
  ).map(String);
  if (addressing !== "none")
    assertions.push(
      tag((addressing === "1.0" ? vocabulary(WSAW, "wsaw") : vocabulary(WSAP, "wsap"))("UsingAddressing")),
    );
  // Messages that have the same assertions share a policy.
  const policies = new Map<string, { id: string; markup: string }>();
  const attach = (id: string, content: readonly string[]): string | undefined => {
    if (content.length === 0) return undefined;
    const all = [tag(wsp("ExactlyOne"), {}, [tag(wsp("All"), {}, content)])];
    const policy = policies.get(`${content}`) ?? {
      id,
      markup: tag(wsp("Policy"), { [vocabulary(WSU, "wsu")("Id")]: id }, all),
    };
    policies.set(`${content}`, policy);
    return tag(wsp("PolicyReference"), { URI: `#${policy.id}` });
  };
  const reference = attach(`${name}_policy`, assertions);
  const policyOf = (subject: PolicyMessage): string | undefined =>
    attach(
      `${name}_message${policies.size}_policy`,
      elements.flatMap((element) => element.exportMessagePolicy?.(subject, context) ?? []).map(String),
    );

  const flow = elements.map((element) => element.get?.(transactionCarrier)).find((carrier) => carrier !== undefined);
  const flowPolicy = ({ transactionFlow: kind }: ExportedOperation): string | undefined =>
    kind === "not-allowed" ? undefined : attach(`${name}_${kind}_policy`, flow?.exportPolicy(kind).map(String) ?? []);

  const message = (
    { direction, attachments, encoded, rpcNamespace, headers }: ExportedMessage,
    policy: string | undefined,
  ): string => {
    const use = encoded ? { use: "encoded", encodingStyle: SOAP_ENCODING_NAMESPACE } : { use: "literal" };
    const envelope = [
      ...headers.map((header) =>
        tag(soap("header"), { message: prefixes.qualify(header.message), part: header.part, ...use }),
      ),
      tag(soap("body"), { ...use, namespace: rpcNamespace }),
    ];
    if (attachments.length === 0) return tag(`wsdl:${direction}`, {}, [policy, ...envelope]);
    const mime = vocabulary("http://schemas.xmlsoap.org/wsdl/mime/", "mime");
    const parts = [envelope, ...attachments.map((part) => [tag(mime("content"), { part, type: "*/*" })])];
    return tag(`wsdl:${direction}`, {}, [
      policy,
      tag(
        mime("multipartRelated"),
        {},
        parts.map((part) => tag(mime("part"), {}, part)),
      ),
    ]);
  };
  const isRpc = ({ messages }: ExportedOperation) => messages[0]?.rpcNamespace !== undefined;
  const operations = portType.operations.map((operation) =>
    tag("wsdl:operation", { name: operation.name }, [
      flowPolicy(operation),
      tag(soap("operation"), { soapAction: operation.action, style: isRpc(operation) ? "rpc" : "document" }),
      ...operation.messages.map((each, index) =>
        message(
          each,
          policyOf({ action: operation.action, kind: index === 0 ? "request" : "reply", headers: each.headerNames }),
        ),
      ),
      ...operation.faults.map(({ name: fault, action: faultAction }) =>
        tag("wsdl:fault", { name: fault }, [
          policyOf({ action: operation.action, kind: "fault", faultAction }),
          tag(soap("fault"), { name: fault, use: "literal" }),
        ]),
      ),
    ]),
  );
  const style = operations.length > 0 && portType.operations.every(isRpc) ? "rpc" : undefined;
  const claim = ([kind, value]: [string, string]): string => {
    const own = vocabulary(IDENTITY, "wsid");
    const ds = vocabulary(DSIG, "ds");
    const content =
      kind === "certificate"
        ? tag(ds("KeyInfo"), {}, [tag(ds("X509Data"), {}, [textTag(ds("X509Certificate"), value)])])
        : textTag(own(kind.replace(/^./, (first) => first.toUpperCase())), value);
    return tag(own("Identity"), {}, [content]);
  };
  const claims = Object.entries(identity ?? {})
    .slice(0, 1)
    .map(claim);
  return {
    policies: [...policies.values()].map(({ markup }) => markup),
    binding: tag("wsdl:binding", { name, type: prefixes.qualify(portType.name) }, [
      reference,
      tag(soap("binding"), { transport: transport.transportUri ?? `urn:indigo:${transport.name}`, style }),
      ...operations,
    ]),
    port:
      address &&
      tag("wsdl:port", { name, binding: prefixes.qualify({ localName: name, namespace }) }, [
        tag(soap("address"), { location: address }),
        (addressing === "1.0" || identity !== undefined) &&
          tag(wsa("EndpointReference"), {}, [textTag(wsa("Address"), address), ...claims]),
      ]),
  };
}
