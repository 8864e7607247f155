import { EndpointAddress, type Message, ProtocolError } from "@indigojs/core";
import { XmlElement } from "@indigojs/xml";

const NAMESPACE = "urn:indigo:ports";

/** The intermediaries on a message's route. Each list has the nearest first. */
export interface MessagePath {
  /** The intermediaries that the message has yet to pass through. */
  readonly forward: readonly string[];
  /** The intermediaries that it has passed through, which replies follow back. */
  readonly reverse: readonly string[];
}

export const DIRECT: MessagePath = { forward: [], reverse: [] };

/** Returns a message's path header, or `undefined` if it has none. */
export function pathOf(message: Message): MessagePath | undefined {
  const element = message.headers.find("Path", NAMESPACE)?.element;
  const list = (name: string): string[] =>
    (element?.element(name, NAMESPACE)?.elements("Via", NAMESPACE) ?? []).map((via) => via.text.trim());
  return element && { forward: list("Forward"), reverse: list("Reverse") };
}

export function setPath(message: Message, path: MessagePath): void {
  message.headers.remove("Path", NAMESPACE);
  if (path.forward.length + path.reverse.length > 0) message.headers.add(pathElement(path));
}

/** The same address, reached through these intermediaries. Whatever path it held before is dropped. */
export function through(address: EndpointAddress, forward: readonly string[]): EndpointAddress {
  const referenceParameters = address.referenceParameters.filter((parameter) => !parameter.is("Path", NAMESPACE));
  if (forward.length > 0) referenceParameters.push(pathElement({ forward, reverse: [] }));
  return new EndpointAddress(address.uri, { referenceParameters, identity: address.identity });
}

export function checkPathLength({ forward, reverse }: MessagePath, maxHops: number): void {
  if (forward.length + reverse.length <= maxHops) return;
  throw new ProtocolError(`The message's path has more than ${maxHops} intermediaries. Raise the port's maxHops.`);
}

function pathElement({ forward, reverse }: MessagePath): XmlElement {
  const list = (name: string, uris: readonly string[]): XmlElement =>
    new XmlElement(name, NAMESPACE, {
      children: uris.map((uri) => new XmlElement("Via", NAMESPACE, { children: [uri] })),
    });
  return new XmlElement("Path", NAMESPACE, { children: [list("Forward", forward), list("Reverse", reverse)] });
}
