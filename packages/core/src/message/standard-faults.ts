import { formatName, type QName, XmlElement, XmlName } from "@indigojs/xml";
import { Fault, type FaultCode, FaultError } from "./fault.ts";
import { MessageHeader } from "./header.ts";
import { ADDRESSING_NAMESPACES, defaultFaultAction, type MessageVersion, SOAP_NAMESPACES } from "./version.ts";

/** The subcodes of WS-Addressing's faults. */
export type AddressingProblem =
  | "ActionNotSupported"
  | "DestinationUnreachable"
  | "EndpointUnavailable"
  | "MessageAddressingHeaderRequired"
  | "InvalidAddressingHeader"
  | "InvalidCardinality"
  | "ActionMismatch";

/** Creates a WS-Addressing fault with the codes that WCF uses. `header` names the offending header. */
export function addressingFault(
  version: MessageVersion,
  problem: AddressingProblem,
  reason: string,
  header?: string,
): FaultError {
  const namespace = ADDRESSING_NAMESPACES[version.addressing];
  const refinesInvalid = problem === "InvalidCardinality" || problem === "ActionMismatch";
  let names: string[] = refinesInvalid ? ["InvalidAddressingHeader", problem] : [problem];
  if (version.addressing === "2004/08") {
    if (names[0] === "InvalidAddressingHeader") names = ["InvalidMessageInformationHeader"];
    if (problem === "MessageAddressingHeaderRequired") names = ["MessageInformationHeaderRequired"];
  } else if (problem === "ActionMismatch") {
    names = [problem];
  }
  const code: FaultCode = problem === "EndpointUnavailable" ? "Receiver" : "Sender";
  const detail =
    header && version.addressing === "1.0" && version.soap === "1.2"
      ? [new XmlElement("ProblemHeaderQName", namespace, { prefix: "a", children: [`a:${header}`] })]
      : [];
  const fault = new Fault(reason, { code, subcodes: names.map((localName) => ({ localName, namespace })), detail });
  return new FaultError(fault, { action: defaultFaultAction(version, "addressing") });
}

const NOT_UNDERSTOOD = new XmlName("NotUnderstood", SOAP_NAMESPACES["1.2"], "s");
const QNAME = new XmlName("qname");

/** Creates the fault for `mustUnderstand` headers that were not understood. */
export function mustUnderstandFault(version: MessageVersion, headers: readonly QName[]): FaultError {
  const names = headers.map(formatName).join(", ");
  const reason = `The header ${names} is marked mustUnderstand, but the receiver does not understand it. Check that both sides have the same binding and contract.`;
  return new FaultError(reason, {
    faultCode: "MustUnderstand",
    action: defaultFaultAction(version),
    headers:
      version.soap === "1.2"
        ? headers.map(
            (name) => new MessageHeader(NOT_UNDERSTOOD, (writer) => writer.attribute(QNAME, writer.qualify(name))),
          )
        : [],
  });
}
