// A sequence that is bound to a security context (WS-ReliableMessaging 1.1, section 6.1).
import { type Message, MessageBody, MessageHeader } from "@indigojs/core";
import { type SecurityContext, securityContext } from "@indigojs/core/security";
import { XmlName } from "@indigojs/xml";
import type { ReliableVersion } from "../settings.ts";
import { NAMESPACES } from "./vocabulary.ts";

const USES_REFERENCE = new XmlName("UsesSequenceSTR", NAMESPACES["1.1"], "r");

/** Makes a CreateSequence name the context. WCF's services refuse one that does not. */
export function bindToContext(message: Message, { reference }: SecurityContext, version: ReliableVersion): void {
  const elements = message.body.elements();
  elements[0]?.children.push(reference);
  message.body = MessageBody.xml(...elements);
  if (version === "1.1") message.headers.add(new MessageHeader(USES_REFERENCE, "", { mustUnderstand: true }));
}

/** Whether a CreateSequence names no context but the one that it came under. */
export function fitsContext(message: Message, version: ReliableVersion): boolean {
  const context = message.properties.get(securityContext);
  if (context === undefined) return true;
  const named = message.body.elements()[0]?.element("SecurityTokenReference")?.element("Reference")?.attribute("URI");
  if (named === undefined) return true;
  for (const header of message.headers.findAll(USES_REFERENCE.localName, NAMESPACES[version])) header.understood = true;
  return named === context.id;
}
