import type { ServiceContract } from "@indigojs/contract";
import type { Binding, EndpointIdentity, PolicyImporter } from "@indigojs/core";
import type { EndpointDescription } from "../description.ts";
import { type Located, locating, MetadataError, type Place, placeOf } from "../errors.ts";
import { isTrue } from "../names.ts";
import { WSDL } from "../namespaces.ts";
import type { Alternative, Policies } from "../policy/alternatives.ts";
import { addressingOf, importAlternative } from "../policy/import.ts";
import { findPreset, shapeOf } from "../policy/presets.ts";
import { soapBindingOf } from "./bound.ts";
import type { ContractImporter } from "./contracts.ts";
import { childrenOf, type Definition, type Definitions } from "./definitions.ts";

/** What endpoints are imported with. */
export interface EndpointTools {
  readonly definitions: Definitions;
  readonly contracts: ContractImporter;
  readonly policies: Policies;
  readonly importers: readonly PolicyImporter[];
  /** The user named an https source, wherever its redirects and imports then led. */
  readonly overHttps: boolean;
}

/** A port of a service, or a binding that no port uses. */
export interface Port {
  readonly name: string;
  readonly where: Located | undefined;
  readonly binding: Definition;
  /** The address of the port's document. */
  readonly url: URL;
}

function addressOf({ where, url }: Port): string | undefined {
  const location =
    where?.node.element("address")?.attribute("location") ??
    where?.node.element("EndpointReference")?.element("Address")?.text;
  const text = location?.trim() || undefined;
  return text?.startsWith("/") && url.protocol !== "file:" && URL.canParse(text, url.href)
    ? new URL(text, url).href
    : text;
}

function identityOf({ where }: Port): EndpointIdentity | undefined {
  const claim = where?.node.element("EndpointReference")?.element("Identity")?.element();
  const kind = claim?.localName.toLowerCase();
  return claim && (kind === "dns" || kind === "spn" || kind === "upn")
    ? ({ [kind]: claim.text.trim() } as EndpointIdentity)
    : undefined;
}

/** Everything that a policy can be attached to. Indigo has one stack for all of an endpoint's messages, so all count. */
function subjectsOf(port: Port, portType: Definition): Located[] {
  const operations = [port.binding, portType].flatMap((owner) => childrenOf(owner, "operation", WSDL));
  const messages = operations.flatMap((operation) => childrenOf(operation, undefined, WSDL));
  return [...(port.where ? [port.where] : []), port.binding, portType, ...operations, ...messages];
}

/** Extensions that lie in the binding itself count as assertions: addressing, and whatever is marked as required. */
function extensionsOf({ where, binding }: Port): Located[] {
  return [where, binding]
    .flatMap((owner) => (owner ? childrenOf(owner) : []))
    .filter(
      (child) =>
        addressingOf(child) ||
        (isTrue(child.node.attribute("required", WSDL)) &&
          !/^(?:binding|address|Policy.*|UsingPolicy)$/.test(child.node.localName)),
    );
}

/** Imports a port. One that Indigo cannot serve is kept, with the reason. */
export function importEndpoint(
  port: Port,
  { definitions, contracts, policies, importers, overHttps }: EndpointTools,
): EndpointDescription {
  const portType = definitions.require("portType", port.binding, "type");
  const address = addressOf(port);
  const common = {
    name: port.name,
    contractName: portType.name.localName,
    address,
    identity: identityOf(port),
    downgraded:
      (overHttps || port.url.protocol === "https:") && address !== undefined && !/^(?:https|wss):/i.test(address),
  };
  const refuse = (contract: ServiceContract | undefined, where: Place, problem: string): EndpointDescription => {
    const error = new MetadataError(
      "METADATA_UNSUPPORTED",
      where,
      `The endpoint ${port.name} is not supported. ${problem}`,
    );
    return { ...common, supported: false, contract, binding: undefined, reason: error.message, error };
  };
  const soap = soapBindingOf(port.binding);
  if (!soap) return refuse(undefined, placeOf(port.binding), "Its binding is not SOAP.");
  const failures: MetadataError[] = [];
  const attempt = <T>(work: () => T): T | undefined => {
    try {
      return work();
    } catch (thrown) {
      if (!(thrown instanceof MetadataError)) throw thrown;
      failures.push(thrown);
      return undefined;
    }
  };
  const extensions = extensionsOf(port);
  const alternatives: Alternative[] = (attempt(() => policies.of(subjectsOf(port, portType))) ?? []).map((each) => [
    ...each,
    ...extensions,
  ]);
  for (const alternative of alternatives) {
    const stack = attempt(() => importAlternative(alternative, { ...soap, address }, importers));
    if (!stack) continue;
    const duplex = stack.shapes.some((shape) => shape.startsWith("duplex"));
    const contract = contracts.contractOf(portType, port.binding, stack.messageVersion.addressing !== "none", duplex);
    const binding = attempt(() => locating(soap.where, () => asPreset(stack, contract)));
    if (binding) return { ...common, supported: true, contract, binding, reason: undefined };
  }
  const contract = contracts.contractOf(portType, port.binding, alternatives[0]?.some(addressingOf) ?? false);
  // The last alternative asks for the least, so what it lacks is what stands in the way.
  const failure = failures.at(-1);
  return refuse(contract, failure ?? placeOf(port.binding), failure?.problem ?? "Its policy has no alternative.");
}

function asPreset(stack: Binding, contract: ServiceContract): Binding {
  const call = findPreset(stack, shapeOf(contract, stack));
  return call ? call.preset.create(call.options as never) : stack;
}
