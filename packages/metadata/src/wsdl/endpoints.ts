import type { ServiceContract } from "@indigojs/contract";
import type { Binding, EndpointIdentity, PolicyImporter, PolicyMessage, SoapVersion } from "@indigojs/core";
import { isOptionalAssertion, type Preset } from "@indigojs/core/plugins";
import { isConfidential, isTlsAddress, messageProtection } from "@indigojs/core/security";
import { transactionCarrier } from "@indigojs/core/transactions";
import type { XmlElement } from "@indigojs/xml";
import type { EndpointDescription } from "../description.ts";
import { type Located, locating, MetadataError, type Place, placeOf } from "../errors.ts";
import { isTrue } from "../names.ts";
import { WSDL } from "../namespaces.ts";
import { type Alternative, isTransactionFlow, type Policies } from "../policy/alternatives.ts";
import { addressingOf, importAlternative } from "../policy/import.ts";
import { findPreset } from "../policy/presets.ts";
import { boundOperations, soapBindingOf } from "./bound.ts";
import type { ContractImporter, TransactionFlows } from "./contracts.ts";
import { childrenOf, type Definition, type Definitions } from "./definitions.ts";

/** Returns the binding to use for a SOAP port. Return `undefined` to keep the one that its policy describes. */
export type BindingChooser = (port: {
  readonly name: string;
  readonly address: string | undefined;
  readonly soap: SoapVersion;
  /** Whether the port's policy mentions WS-Addressing. */
  readonly addressed: boolean;
  /** The binding that the port's policy describes, if Indigo supports it. */
  readonly described: Binding | undefined;
}) => Binding | undefined;

/** What endpoints are imported with. */
export interface EndpointTools {
  readonly definitions: Definitions;
  readonly contracts: ContractImporter;
  readonly policies: Policies;
  readonly importers: readonly PolicyImporter[];
  readonly presets: readonly Preset[];
  readonly chooseBinding: BindingChooser | undefined;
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
  const certificate = claim?.element("X509Data")?.element("X509Certificate")?.text.replace(/\s+/g, "");
  if (certificate) return { certificate };
  const kind = claim?.localName.toLowerCase();
  return claim && (kind === "dns" || kind === "spn" || kind === "upn")
    ? ({ [kind]: claim.text.trim() } as EndpointIdentity)
    : undefined;
}

/** The messages of a port, with what is attached to each. */
function messagesOf(port: Port, portType: Definition, { definitions, policies }: EndpointTools, addressed: boolean) {
  const assertionsOf = (subjects: readonly Located[]): XmlElement[] =>
    policies.of(subjects).flatMap((each) => each.map(({ node }) => node));
  const concrete = childrenOf(port.binding, "operation", WSDL);
  const others = new Set<XmlElement>();
  const shared = new Set(assertionsOf([...(port.where ? [port.where] : []), port.binding, portType]));
  return boundOperations(definitions, portType, port.binding, addressed).flatMap(
    ({ where, name, request, callback, faults }) => {
      const operations = [where, ...concrete.filter(({ node }) => node.attribute("name")?.trim() === name)];
      const inside = (tag: string): Located[] => operations.flatMap((operation) => childrenOf(operation, tag, WSDL));
      const describe = (kind: PolicyMessage["kind"], subjects: readonly Located[], faultAction?: string) => {
        const own = new Set(assertionsOf([...operations, ...subjects]));
        for (const node of own) if (!shared.has(node)) others.add(node);
        return subjects.length > 0 ? [{ action: request.action ?? "", kind, faultAction, own, others }] : [];
      };
      return [
        ...describe("request", inside(callback ? "output" : "input")),
        ...describe("reply", inside(callback ? "input" : "output")),
        ...faults.flatMap((fault) =>
          describe(
            "fault",
            inside("fault").filter(({ node }) => node.attribute("name")?.trim() === fault.name),
            fault.action,
          ),
        ),
      ];
    },
  );
}

/** WS-AtomicTransaction 1.1, section 4: its assertion lies on an operation of the binding. */
function transactionFlowsOf({ binding }: Port, policies: Policies): TransactionFlows {
  const flows = new Map<string, "allowed" | "mandatory">();
  for (const operation of childrenOf(binding, "operation", WSDL)) {
    const found = policies
      .of([operation, ...childrenOf(operation, "input", WSDL)])
      .map((alternative) => alternative.find(({ node }) => isTransactionFlow(node)));
    const mandatory = found.every((assertion) => assertion && !isOptionalAssertion(assertion.node));
    if (found.some(Boolean))
      flows.set(operation.node.attribute("name")?.trim() ?? "", mandatory ? "mandatory" : "allowed");
  }
  return flows;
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
export function importEndpoint(port: Port, tools: EndpointTools): EndpointDescription {
  const { definitions, contracts, policies, importers, overHttps } = tools;
  const portType = definitions.require("portType", port.binding, "type");
  const address = addressOf(port);
  const common = {
    name: port.name,
    contractName: portType.name.localName,
    address,
    identity: identityOf(port),
    downgraded: (overHttps || port.url.protocol === "https:") && address !== undefined && !isTlsAddress(address),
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
  const stackFor = (alternative: Alternative): Binding | undefined => {
    const messages = () => messagesOf(port, portType, tools, alternative.some(addressingOf));
    return attempt(() => importAlternative(alternative, { ...soap, address, messages }, importers, policies.warnings));
  };
  const chosen = tools.chooseBinding?.({
    name: port.name,
    address,
    soap: soap.soap,
    addressed: alternatives.some((alternative) => alternative.some(addressingOf)),
    described: alternatives.reduce<Binding | undefined>((found, each) => found ?? stackFor(each), undefined),
  });
  for (const alternative of chosen ? [[]] : alternatives) {
    const stack = chosen ?? stackFor(alternative);
    if (!stack) continue;
    const duplex = stack.shapes.some((shape) => shape.startsWith("duplex"));
    const flows = stack.get(transactionCarrier) && transactionFlowsOf(port, policies);
    const contract = contracts.contractOf(
      portType,
      port.binding,
      stack.messageVersion.addressing !== "none",
      duplex,
      flows,
    );
    const match = attempt(() => locating(soap.where, () => ({ preset: findPreset(stack, contract, tools.presets) })));
    if (!match) continue;
    const { preset } = match;
    const binding = chosen ?? preset?.preset.create(preset.options as never) ?? stack;
    const secured = stack.get(messageProtection)?.signs === true;
    // WCF pays no heed to a DNS name under HTTPS, and its templates leave "localhost" there.
    const idle = !secured && isTlsAddress(address) && common.identity && "dns" in common.identity;
    const downgraded = common.downgraded && !secured && !isConfidential(stack.transport);
    const identity = idle ? undefined : common.identity;
    return { ...common, identity, downgraded, supported: true, contract, binding, preset, reason: undefined };
  }
  const contract = contracts.contractOf(portType, port.binding, alternatives[0]?.some(addressingOf) ?? false);
  // The last alternative asks for the least, so what it lacks is what stands in the way.
  const failure = failures.at(-1);
  const advice = chosen
    ? ""
    : " If its policy is wrong, give a binding of your own: --binding and --security, or the option binding.";
  return refuse(contract, failure ?? placeOf(port.binding), `${failure?.problem}${advice}`);
}
