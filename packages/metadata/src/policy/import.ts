import {
  type AddressingVersion,
  Binding,
  type BindingElement,
  messageVersion,
  type PolicyImporter,
  type PolicyMessage,
  type SoapVersion,
} from "@indigojs/core";
import { isOptionalAssertion } from "@indigojs/core/plugins";
import { securityLeftOut } from "@indigojs/core/security";
import { formatName, type XmlElement } from "@indigojs/xml";
import { at, type Located, locating, MetadataError, placeOf } from "../errors.ts";
import { WSAM, WSAP, WSAW } from "../namespaces.ts";
import type { Alternative } from "./alternatives.ts";
import { isHarmless } from "./harmless.ts";

/** What a WSDL says of an endpoint beside its policy. */
interface PolicySubject {
  /** The `soap:binding` element. */
  readonly where: Located;
  readonly soap: SoapVersion;
  readonly address: string | undefined;
  /** Its messages, each with its own assertions and with those that are attached to any operation or message. */
  messages(): readonly (PolicyMessage & Record<"own" | "others", ReadonlySet<XmlElement>>)[];
}

interface Imported {
  readonly element: BindingElement;
  readonly importer: PolicyImporter;
  readonly place: number;
}

const byTurn = (a: PolicyImporter, b: PolicyImporter): number =>
  Number(a.fallback ?? false) - Number(b.fallback ?? false) || (a.order ?? 0) - (b.order ?? 0);

/** Indigo and WCF write a stack's assertions from the top. Others write them in any order, as WS-Policy allows. */
function stackOf(found: readonly Imported[]): Binding {
  const protocols = found.filter(({ element }) => element.kind === "protocol");
  const inOrder = (list: Imported[]): Binding => {
    for (const each of [...list]) {
      const last = list.findLastIndex(({ element }) =>
        each.importer.below?.some((key) => element.get?.(key) !== undefined),
      );
      if (last > list.indexOf(each)) list.splice(last, 0, ...list.splice(list.indexOf(each), 1));
    }
    return new Binding([...list, ...found.slice(protocols.length)].map(({ element }) => element));
  };
  try {
    return inOrder(protocols.toSorted((a, b) => a.place - b.place));
  } catch {
    return inOrder(protocols.toSorted((a, b) => Number(b.place < 0) - Number(a.place < 0)));
  }
}

/** The version of WS-Addressing that an assertion asks for, if it is about that. */
export function addressingOf({ node }: Located): AddressingVersion | undefined {
  if (node.is("UsingAddressing", WSAW) || node.is("Addressing", WSAM)) return "1.0";
  return node.is("UsingAddressing", WSAP) ? "2004/08" : undefined;
}

/** Makes the stack for one alternative. It throws unless the importers claim every assertion that matters. */
export function importAlternative(
  alternative: Alternative,
  subject: PolicySubject,
  importers: readonly PolicyImporter[],
  warnings: Set<string>,
): Binding {
  const addressing = alternative.map(addressingOf).find((version) => version !== undefined) ?? "none";
  let unclaimed = alternative.filter((assertion) => !addressingOf(assertion));
  const find = (localName: string, namespace: string) =>
    unclaimed.find(({ node }) => node.is(localName, namespace))?.node;
  // Where the first assertion lies that the present importer has claimed.
  let place = Infinity;
  const context = {
    transportUri: subject.where.node.attribute("transport")?.trim() ?? "",
    address: subject.address,
    messageVersion: messageVersion(subject.soap, addressing),
    // A large service has thousands, and most importers never ask.
    get messages() {
      return subject.messages().map(({ own, others, ...message }) => ({
        ...message,
        assertions: alternative.map(({ node }) => node).filter((node) => own.has(node) || !others.has(node)),
      }));
    },
    find,
    claim(localName: string, namespace: string) {
      const assertion = find(localName, namespace);
      if (assertion)
        place = Math.min(
          place,
          alternative.findIndex(({ node }) => node === assertion),
        );
      // The same assertion may be attached to both the port and the binding.
      const text = `${assertion}`;
      if (assertion) unclaimed = unclaimed.filter(({ node }) => !(node.is(localName, namespace) && `${node}` === text));
      return assertion;
    },
  };
  const found: Imported[] = [];
  for (const kind of ["transport-security", "protocol", "encoder", "transport"] as const) {
    for (const importer of importers.filter((each) => each.kind === kind).toSorted(byTurn)) {
      place = Infinity;
      const element = locating(unclaimed[0] ?? subject.where, () => importer.import(context));
      if (element) found.push({ element, importer, place: importer.onTop || place === Infinity ? -1 : place });
      if (element && kind !== "protocol") break;
    }
  }
  const transport = found.at(-1)?.element;
  const leftOut = transport?.kind === "transport" && securityLeftOut(context, transport);
  const passed = unclaimed.filter(({ node }) => isHarmless(node));
  unclaimed = unclaimed.filter(({ node }) => !isHarmless(node));
  const names = [...new Set(unclaimed.map(({ node }) => formatName(node)))];
  const problems = [
    leftOut && `${leftOut.name}() in this form on ${transport.name}()`,
    transport?.kind !== "transport" && `the transport ${context.transportUri || "(none is named)"}`,
    names.length > 0 && `the policy assertion${names.length > 1 ? "s" : ""} ${names.join(", ")}`,
  ].filter(Boolean);
  if (problems.length === 0) {
    // SAP repeats its assertions for each operation, so one warning names them all.
    const required = passed.filter(({ node }) => !isOptionalAssertion(node));
    const list = [...new Set(required.map(({ node }) => formatName(node)))].join(", ");
    if (required[0])
      warnings.add(
        at(placeOf(required[0]), `These policy assertions do not affect messages, and are ignored: ${list}.`),
      );
    return locating(subject.where, () => stackOf(found));
  }
  throw new MetadataError(
    "METADATA_UNSUPPORTED",
    placeOf(unclaimed[0] ?? subject.where),
    `No binding element supports ${problems.join(", or ")}.`,
  );
}
