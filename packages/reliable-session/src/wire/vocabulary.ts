import { XmlName } from "@indigojs/xml";
import type { ReliableVersion } from "../settings.ts";

/** The namespace of WCF's extensions. */
export const NET_NAMESPACE = "http://schemas.microsoft.com/ws/2006/05/rm";

export const NAMESPACES: Readonly<Record<ReliableVersion, string>> = {
  "2005/02": "http://schemas.xmlsoap.org/ws/2005/02/rm",
  "1.1": "http://docs.oasis-open.org/ws-rx/wsrm/200702",
};

/** The body element, which is also the end of the action, of each message that has a body. */
export const BODIES = {
  create: "CreateSequence",
  created: "CreateSequenceResponse",
  close: "CloseSequence",
  closed: "CloseSequenceResponse",
  terminate: "TerminateSequence",
  terminated: "TerminateSequenceResponse",
} as const;

/** The names of one version. */
export class Vocabulary {
  readonly version: ReliableVersion;
  readonly namespace: string;
  readonly #names = new Map<string, XmlName>();

  constructor(version: ReliableVersion) {
    this.version = version;
    this.namespace = NAMESPACES[version];
  }

  name(localName: string): XmlName {
    let name = this.#names.get(localName);
    if (name === undefined) {
      name = new XmlName(localName, this.namespace, "r");
      this.#names.set(localName, name);
    }
    return name;
  }

  action(name: string): string {
    return `${this.namespace}/${name}`;
  }
}
