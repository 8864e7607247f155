import type { PolicyImportContext } from "@indigojs/core";
import { POLICY_NAMESPACE } from "@indigojs/core/plugins";
import { XmlElement } from "@indigojs/xml";
import {
  ACKNOWLEDGEMENT_INTERVAL_MS,
  type Assurance,
  INACTIVITY_TIMEOUT_MS,
  type ReliableSessionOptions,
  type Settings,
} from "./settings.ts";

const RM_2005 = "http://schemas.xmlsoap.org/ws/2005/02/rm/policy";
const RM_11 = "http://docs.oasis-open.org/ws-rx/wsrmp/200702";
const NET_11 = "http://schemas.microsoft.com/ws-rx/wsrmp/200702";
const ASSURANCES: Readonly<Record<Assurance, string>> = {
  "exactly-once": "ExactlyOnce",
  "at-least-once": "AtLeastOnce",
  "at-most-once": "AtMostOnce",
};
// WCF's timers take no more.
const LONGEST_MS = 2 ** 31 - 1;

/** The `RMAssertion` that WCF would export for these settings. */
export function exportAssertion(settings: Settings): XmlElement {
  const modern = settings.version === "1.1";
  const [namespace, prefix] = modern ? [NET_11, "netrmp"] : [RM_2005, "wsrm"];
  const time = (name: string, ms: number): XmlElement =>
    new XmlElement(name, namespace, { prefix, attributes: { Milliseconds: `${Math.min(Math.ceil(ms), LONGEST_MS)}` } });
  const times = [
    time("InactivityTimeout", settings.inactivityTimeoutMs),
    time("AcknowledgementInterval", settings.acknowledgementIntervalMs),
  ];
  if (!modern) return new XmlElement("RMAssertion", RM_2005, { prefix, children: times });
  const own = (name: string, ...children: XmlElement[]): XmlElement =>
    new XmlElement(name, RM_11, { prefix: "wsrmp", children });
  const policy = (...children: XmlElement[]): XmlElement =>
    new XmlElement("Policy", POLICY_NAMESPACE, { prefix: "wsp", children });
  const assurance = policy(own(ASSURANCES[settings.assurance]), ...(settings.ordered ? [own("InOrder")] : []));
  return own("RMAssertion", policy(own("DeliveryAssurance", assurance)), ...times);
}

function descendant(element: XmlElement, localName: string): XmlElement | undefined {
  for (const child of element.elements()) {
    const found = child.localName === localName ? child : descendant(child, localName);
    if (found) return found;
  }
  return undefined;
}

function hasContextToken({ messages }: PolicyImportContext): boolean {
  return messages?.[0]?.assertions.some((each) => descendant(each, "SecureConversationToken")) ?? false;
}

/** The options that a service's `RMAssertion` calls for, other than the defaults. */
export function importAssertion(context: PolicyImportContext): ReliableSessionOptions | undefined {
  const modern = context.find("RMAssertion", RM_11);
  // With no context token to bind the sequence to, it is left unclaimed, so that the endpoint shows as unsupported.
  if (modern && descendant(modern, "SequenceSTR") && !hasContextToken(context)) return undefined;
  const assertion = context.claim("RMAssertion", modern ? RM_11 : RM_2005);
  if (assertion === undefined) return undefined;
  const time = (name: string, option: string, usual: number): object => {
    const ms = Number(assertion.element(name)?.attribute("Milliseconds"));
    return ms > 0 && ms !== usual ? { [option]: ms } : {};
  };
  const delivery = descendant(assertion, "DeliveryAssurance");
  return {
    ...(modern && { version: "1.1" }),
    ...(delivery && !descendant(delivery, "InOrder") && { ordered: false }),
    ...time("InactivityTimeout", "inactivityTimeoutMs", INACTIVITY_TIMEOUT_MS),
    ...time("AcknowledgementInterval", "acknowledgementIntervalMs", ACKNOWLEDGEMENT_INTERVAL_MS),
  };
}
