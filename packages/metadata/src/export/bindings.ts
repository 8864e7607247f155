import { SOAP_ENCODING_NAMESPACE } from "@indigojs/contract";
import { ADDRESSING_NAMESPACES, type Binding, type Shape } from "@indigojs/core";
import { POLICY_12, WSAP, WSAW, WSDL_SOAP, WSU } from "../namespaces.ts";
import { transportFor } from "../policy/presets.ts";
import { type Prefixes, tag, textTag } from "./markup.ts";
import type { ExportedMessage, ExportedPortType } from "./port-types.ts";

/** What one endpoint adds to a WSDL. */
export interface ExportedEndpoint {
  readonly policy: string | undefined;
  readonly binding: string;
  readonly port: string | undefined;
}

/** An endpoint, with all that its description needs. */
export interface DescribedEndpoint {
  readonly name: string;
  readonly portType: ExportedPortType;
  readonly binding: Binding;
  readonly shape: Shape;
  readonly address: string | undefined;
}

/** Describes an endpoint's stack: each element gives its own assertions. */
export function exportEndpoint(
  { name, portType, binding, shape, address }: DescribedEndpoint,
  prefixes: Prefixes,
  namespace: string,
): ExportedEndpoint {
  const { messageVersion } = binding;
  const { soap: version, addressing } = messageVersion;
  const vocabulary = (uri: string, prefix: string) => (localName: string) =>
    prefixes.qualify({ localName, namespace: uri }, prefix);
  const soap = vocabulary(WSDL_SOAP[version], version === "1.1" ? "soap" : "soap12");
  const wsp = vocabulary(POLICY_12, "wsp");
  const wsa = vocabulary(ADDRESSING_NAMESPACES["1.0"], "wsa10");
  const transport = transportFor(binding, shape);
  const assertions = [...binding.elements.slice(0, -1), transport]
    .flatMap((element) => element.exportPolicy?.({ messageVersion, shape, address }) ?? [])
    .map(String);
  if (addressing !== "none")
    assertions.push(
      tag((addressing === "1.0" ? vocabulary(WSAW, "wsaw") : vocabulary(WSAP, "wsap"))("UsingAddressing")),
    );
  const id = `${name}_policy`;
  const policy =
    assertions.length > 0
      ? tag(wsp("Policy"), { [vocabulary(WSU, "wsu")("Id")]: id }, [
          tag(wsp("ExactlyOne"), {}, [tag(wsp("All"), {}, assertions)]),
        ])
      : undefined;

  const message = ({ direction, encoded, rpcNamespace, headers }: ExportedMessage): string => {
    const use = encoded ? { use: "encoded", encodingStyle: SOAP_ENCODING_NAMESPACE } : { use: "literal" };
    return tag(`wsdl:${direction}`, {}, [
      ...headers.map((header) =>
        tag(soap("header"), { message: prefixes.qualify(header.message), part: header.part, ...use }),
      ),
      tag(soap("body"), { ...use, namespace: rpcNamespace }),
    ]);
  };
  const isRpc = ({ messages }: ExportedPortType["operations"][number]) => messages[0]?.rpcNamespace !== undefined;
  const operations = portType.operations.map((operation) =>
    tag("wsdl:operation", { name: operation.name }, [
      tag(soap("operation"), { soapAction: operation.action, style: isRpc(operation) ? "rpc" : "document" }),
      ...operation.messages.map(message),
      ...operation.faults.map((fault) =>
        tag("wsdl:fault", { name: fault }, [tag(soap("fault"), { name: fault, use: "literal" })]),
      ),
    ]),
  );
  const style = operations.length > 0 && portType.operations.every(isRpc) ? "rpc" : undefined;
  return {
    policy,
    binding: tag("wsdl:binding", { name, type: prefixes.qualify(portType.name) }, [
      policy && tag(wsp("PolicyReference"), { URI: `#${id}` }),
      tag(soap("binding"), { transport: transport.transportUri ?? `urn:indigo:${transport.name}`, style }),
      ...operations,
    ]),
    port:
      address &&
      tag("wsdl:port", { name, binding: prefixes.qualify({ localName: name, namespace }) }, [
        tag(soap("address"), { location: address }),
        addressing === "1.0" && tag(wsa("EndpointReference"), {}, [textTag(wsa("Address"), address)]),
      ]),
  };
}
