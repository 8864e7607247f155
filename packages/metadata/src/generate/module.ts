import { append, claimName } from "../names.ts";
import { enclose, identifier, quote, RESERVED } from "./syntax.ts";

const CONTRACT = "@indigojs/contract";
const ELSEWHERE: Readonly<Record<string, string>> = {
  Message: "@indigojs/core",
  QName: "@indigojs/xml",
  XmlElement: "@indigojs/xml",
};
const TYPES =
  "AnyValue Attachment DataContract DataSet DataTable Infer InputOf QName Repeated SerializableValue Type XmlElement";

// localeCompare would first have to load a collator.
function alphabetically(a: string, b: string): number {
  const [left, right] = [a.toLowerCase(), b.toLowerCase()];
  if (left !== right) return left < right ? -1 : 1;
  return a === b ? 0 : a > b ? -1 : 1;
}

/** The names of a generated module: what it imports, and what it declares. */
export class Module {
  readonly #taken = new Set(RESERVED);
  readonly #imported = new Map<string, { from: string; name: string; local: string }>();
  readonly #locals = new Map<string, string>();
  readonly #namespaces = new Map<string, string>();

  readonly #byPackage: boolean;

  /** @param byPackage Whether each name comes from its own package, and not from `indigojs`. */
  constructor(byPackage = false) {
    this.#byPackage = byPackage;
    this.#taken.add("endpoints").add("t");
  }

  /** A free identifier for a name. */
  declare(name: string): string {
    const wanted = identifier(name);
    return claimName(this.#taken, RESERVED.has(wanted) ? `${wanted}_` : wanted);
  }

  /** The local name of an import. It gives way to the WSDL's names, which are declared first. */
  use(name: string, module?: string): string {
    const known = module === undefined && this.#locals.get(name);
    if (known) return known;
    const home = module ?? ELSEWHERE[name] ?? CONTRACT;
    const from = !this.#byPackage && home.startsWith("@indigojs/") ? "indigojs" : home;
    let entry = this.#imported.get(`${from} ${name}`);
    if (!entry) {
      const local =
        name === "t" && module === undefined ? name : this.declare(this.#taken.has(name) ? `$${name}` : name);
      entry = { from, name, local };
      this.#imported.set(`${from} ${name}`, entry);
    }
    if (module === undefined) this.#locals.set(name, entry.local);
    return entry.local;
  }

  /** The constant that holds a namespace. */
  namespace(uri: string): string {
    if (uri === "") return '""';
    let name = this.#namespaces.get(uri);
    if (name === undefined) {
      const words = uri
        .split(/[^A-Za-z0-9]+/)
        .filter((word) => /^[a-z]{2}/i.test(word) && !/^(?:https?|urn|www|com|org|net|xsd|wsdl)$/i.test(word));
      const stem = (words.at(-1) ?? "")
        .replace(/([a-z])([A-Z])/g, "$1_$2")
        .toUpperCase()
        .slice(0, 40);
      name = this.declare(stem ? `${stem}_NS` : "NS");
      this.#namespaces.set(uri, name);
    }
    return name;
  }

  /** The imports and the namespace constants. */
  head(): string[] {
    const byModule = new Map<string, string[]>();
    const types = new Set(TYPES.split(" "));
    for (const { from, name, local } of [...this.#imported.values()].sort((a, b) => alphabetically(a.name, b.name))) {
      append(
        byModule,
        from,
        `${this.#locals.get(name) === local && types.has(name) ? "type " : ""}${name}${local === name ? "" : ` as ${local}`}`,
      );
    }
    return [
      [...byModule].map(([from, names]) => `import ${enclose("{", names, "}")} from ${quote(from)};`).join("\n") ||
        "export {};",
      [...this.#namespaces].map(([uri, name]) => `const ${name} = ${quote(uri)};`).join("\n"),
    ];
  }
}
