// WCF ends the name of a generic type with a hash of its arguments' namespaces, which means nothing to a reader.
import {
  ARRAYS_NAMESPACE,
  DATA_CONTRACT_NAMESPACE,
  type GenericType,
  genericName,
  SERIALIZATION_NAMESPACE,
  type Type,
} from "@indigojs/contract";
import { decodeXmlName, XSD_NAMESPACE } from "@indigojs/xml";

const HASH = /(?:_[SP]|[A-Za-z\d]){8}/y;
const MAX_HASHES = 5000;

/** The hashes of every list of these namespaces, for as many arguments as is affordable. */
function hashesOf(namespaces: readonly string[]): Set<string> {
  const hashes = new Set<string>();
  let lists: string[][] = [[]];
  for (let count = 1; count <= 3 && (count === 1 || lists.length * namespaces.length <= MAX_HASHES); count++) {
    lists = lists.flatMap((list) => namespaces.map((namespace) => [...list, namespace]));
    for (const list of lists)
      hashes.add(
        genericName(
          "{#}",
          list.map((namespace) => ({ localName: "", namespace })),
        ),
      );
  }
  return hashes;
}

function spelt({ name, parameters = [] }: GenericType): string {
  return name.replace(/\{(\d+|#)\}/g, (_, index) => (parameters[index] ? spelt(parameters[index]) : ""));
}

/** Gives the name that each of some types goes by in code. */
export function typeNamer(types: readonly Type[]): (type: Type) => string {
  const builtIn = [XSD_NAMESPACE, SERIALIZATION_NAMESPACE, ARRAYS_NAMESPACE, `${DATA_CONTRACT_NAMESPACE}System`];
  let hashes: Set<string> | undefined;
  return ({ name: { localName }, annotations }) => {
    const name = annotations?.genericType ? spelt(annotations.genericType) : localName;
    let at = name.indexOf("Of");
    if (at < 0 || name.length - at <= 10) return decodeXmlName(name);
    hashes ??= hashesOf([...new Set([...builtIn, ...types.map((type) => type.name.namespace)])]);
    let kept = name.slice(0, at);
    while (at < name.length) {
      HASH.lastIndex = at;
      const candidate = HASH.exec(name)?.[0];
      if (candidate && hashes.has(candidate)) at += candidate.length;
      else kept += name[at++];
    }
    return decodeXmlName(kept);
  };
}
