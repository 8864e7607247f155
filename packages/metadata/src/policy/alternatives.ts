import { isOptionalAssertion, isPolicyNamespace } from "@indigojs/core/plugins";
import { TRANSACTION_ASSERTIONS } from "@indigojs/core/transactions";
import { XML_NAMESPACE, type XmlElement } from "@indigojs/xml";
import { at, type Located, MetadataError, placeOf } from "../errors.ts";
import type { Documents } from "../load/loader.ts";
import { isTrue } from "../names.ts";
import { WSU } from "../namespaces.ts";
import { isHarmless } from "./harmless.ts";

/** One way to satisfy a policy: assertions that must all be met. */
export type Alternative = readonly Located[];

const MAX_ALTERNATIVES = 256;
const METRO_SERVER = "http://schemas.sun.com/2006/03/wss/server";
const MAX_STEPS = 100_000;
const policyAttribute = ({ attributes }: XmlElement, name: string): string | undefined =>
  attributes.find(({ localName, namespace }) => localName === name && isPolicyNamespace(namespace))?.value;
/** Whether an assertion says that an operation takes a transaction, by any protocol. */
export const isTransactionFlow = (node: XmlElement): boolean =>
  Object.values(TRANSACTION_ASSERTIONS).some(({ localName, namespace }) => node.is(localName, namespace));
const unsupported = (where: Located, problem: string) =>
  new MetadataError("METADATA_UNSUPPORTED", placeOf(where), problem);

/** The policies of some documents, brought to normal form (WS-Policy 1.5, section 4.3). */
export class Policies {
  /** What has been passed over in them. */
  readonly warnings: Set<string> = new Set();
  readonly #named: (Located & { readonly id: string })[] = [];
  #steps = 0;

  constructor({ wsdls, policies }: Documents) {
    const inWsdls = wsdls.flatMap(({ node, document }) =>
      node.elements("Policy").map((policy) => ({ node: policy, document })),
    );
    for (const { node, document } of [...inWsdls, ...policies]) {
      const ids = [
        node.attribute("Id", WSU),
        node.attribute("id", XML_NAMESPACE),
        node.attribute("Id"),
        node.attribute("Name"),
      ];
      for (const id of ids) if (id !== undefined) this.#named.push({ node, document, id });
    }
  }

  /** The alternatives of all the policies that are attached to some subjects, those that ask for more first. */
  of(subjects: readonly Located[]): Alternative[] {
    this.#steps = 0;
    let merged: Alternative[] = [[]];
    for (const subject of subjects) {
      const { node, document } = subject;
      const attached = node
        .elements()
        .filter((child) => isPolicyNamespace(child.namespace) && child.localName.startsWith("Policy"));
      const listed = policyAttribute(node, "PolicyURIs")?.match(/\S+/g) ?? [];
      for (const policy of [
        ...attached.map((child) => ({ node: child, document })),
        ...listed.map((uri) => this.#find(subject, uri)),
      ])
        merged = both(merged, this.#alternatives(policy), policy);
    }
    return merged;
  }

  /** SAP writes an empty choice where an endpoint has no security. Taken at its word, no message could meet it. */
  #alternatives(policy: Located): Alternative[] {
    const exact = this.#normalize(policy, 0, []);
    if (exact.length > 0) return exact;
    this.warnings.add(at(placeOf(policy), "The policy has an empty ExactlyOne, which is ignored."));
    return this.#normalize(policy, 0, [[]]);
  }

  #find(where: Located, uri: string): Located {
    const matching = this.#named.filter(({ id }) => id === uri || id === uri.slice(uri.indexOf("#") + 1));
    const found = matching.find(({ document }) => document === where.document) ?? matching[0];
    if (found) return found;
    throw unsupported(where, `The policy ${uri} is not in any loaded document. Name its document as another source.`);
  }

  #normalize(where: Located, depth: number, emptyChoice: Alternative[]): Alternative[] {
    const { node, document } = where;
    if (depth > 64 || ++this.#steps > MAX_STEPS)
      throw unsupported(where, "The policy refers to itself, or is too large.");
    if (!isPolicyNamespace(node.namespace)) {
      // Metro leaves the server's own settings in its WSDL, mostly marked as private.
      const isPrivate = node.attributes.some(
        ({ localName, value }) => localName === "visibility" && value === "private",
      );
      if (isPrivate || node.namespace === METRO_SERVER) return [[]];
      // Here the choice is each call's, and not the stack's. It would double the alternatives for each operation.
      if (isTransactionFlow(node) || isHarmless(node)) return [[where]];
      return isOptionalAssertion(node) || isTrue(policyAttribute(node, "Ignorable")) ? [[where], []] : [[where]];
    }
    if (node.localName === "PolicyReference")
      return this.#normalize(this.#find(where, node.attribute("URI")?.trim() ?? ""), depth + 1, emptyChoice);
    const operands = node.elements().map((child) => this.#normalize({ node: child, document }, depth + 1, emptyChoice));
    if (node.localName === "ExactlyOne" && operands.length === 0) return emptyChoice;
    return node.localName === "ExactlyOne"
      ? operands.flat()
      : operands.reduce((all, next) => both(all, next, where), [[]]);
  }
}

function both(left: readonly Alternative[], right: readonly Alternative[], where: Located): Alternative[] {
  if (left.length * right.length > MAX_ALTERNATIVES)
    throw unsupported(where, `The policy has more than ${MAX_ALTERNATIVES} alternatives.`);
  return left.flatMap((first) =>
    right.map((second) => [...first, ...second.filter(({ node }) => !first.some((had) => had.node === node))]),
  );
}
