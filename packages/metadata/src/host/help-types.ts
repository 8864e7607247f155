// The help page's account of inputs, results and faults.
import type { Field, OperationDescription, Type } from "@indigojs/contract";
import { escapeText } from "../export/markup.ts";
import { typeText } from "../signature.ts";
import { fieldsIn, is, isElement, leavesOf, reachableFrom, typesIn, typesOfOperation } from "../walk.ts";

/** An element around text, or nothing for no text. */
export const wrap = (name: string, text: string | undefined): string =>
  text ? `<${name}>${escapeText(text)}</${name}>` : "";

/** The type that a list holds or a restriction narrows, or else the type itself. */
function innermost(outer: Type): Type {
  const seen = new Set<Type>();
  let type = outer;
  while (seen.size < seen.add(type).size) {
    if (is(type, "list")) type = type.item.type.resolved;
    else if (is(type, "map")) type = type.value.type.resolved;
    else if (is(type, "restriction") && !type.facets.enumeration) type = type.base;
  }
  return type;
}

function valuesOf(type: Type): readonly string[] | undefined {
  if (is(type, "enum") || is(type, "flags")) return [...type.values.keys()];
  return is(type, "restriction") ? type.facets.enumeration : undefined;
}

/** Describes each type once, and links to it from wherever it is used. */
export class HelpTypes {
  readonly #ids: ReadonlyMap<Type, string>;

  constructor(operations: readonly OperationDescription[]) {
    const shown = reachableFrom(operations.flatMap(typesOfOperation))
      .filter((type) => is(type, "dataContract") || valuesOf(type))
      .sort((a, b) => a.name.localName.localeCompare(b.name.localName, "en"));
    this.#ids = new Map(shown.map((type, index) => [type, `type-${index}`]));
  }

  /** An operation's input members, and links to its result and its faults. */
  operation({ request, reply, faults }: OperationDescription): string {
    const body = isElement(request) ? request.element.type : undefined;
    const inputs =
      body && is(body, "dataContract") ? [...body.fields, ...fieldsIn(request).slice(1)] : fieldsIn(request);
    const line = (title: string, types: readonly Type[]): string =>
      types.length > 0 ? `<p>${title}: ${types.map((type) => this.#link(type)).join(", ")}</p>` : "";
    const results = typesIn(fieldsIn(reply)).filter((type) => this.#ids.has(innermost(type)));
    const details = faults.map(({ contract }) => contract.type.resolved);
    return this.#table(inputs) + line("Result", results) + line("Faults", details);
  }

  /** The section of all types. */
  section(): string {
    const items = [...this.#ids].map(([type, id]) => {
      const { documentation } = type as { documentation?: string };
      return `<h3 id="${id}">${escapeText(type.name.localName)}</h3>${wrap("p", documentation)}${this.#content(type)}`;
    });
    return items.length > 0 ? `<h2>Types</h2>\n${items.join("\n")}` : "";
  }

  #content(type: Type): string {
    if (!is(type, "dataContract")) {
      const values = (valuesOf(type) ?? []).map((value) => `<code>${escapeText(value)}</code>`);
      return `<p>${type.kind === "flags" ? "Any" : "One"} of ${values.join(", ")}</p>`;
    }
    const derived = type.derived.map((each) => this.#link(each)).join(", ");
    return this.#table(type.fields) + (derived && `<p>Derived types: ${derived}</p>`);
  }

  #link(type: Type, suffix = ""): string {
    const [id, code] = [this.#ids.get(innermost(type)), wrap("code", typeText(type) + suffix)];
    return id ? `<a href="#${id}">${code}</a>` : code;
  }

  #table(fields: readonly Field[]): string {
    const rowsOf = (field: Field, prefix: string): string[] =>
      leavesOf(field).flatMap((leaf) => {
        const { key, members, traits } = leaf;
        const suffix = traits.repeated ? "[]" : "";
        if (members.length > 0) return members.flatMap((member) => rowsOf(member, `${prefix}${key}${suffix}.`));
        const isChoice = field.role === "choice";
        const notes = [
          isChoice ? "one of a choice" : (leaf.optional || field.optional) && "optional",
          leaf.nullable && "may be null",
          traits.documentation,
        ];
        const note = escapeText(notes.filter(Boolean).join("; "));
        return `<tr><td>${wrap("code", prefix + key)}</td><td>${this.#link(leaf.type, suffix)}</td><td>${note}</td></tr>`;
      });
    const rows = fields.flatMap((field) => rowsOf(field, ""));
    return rows.length > 0 ? `<table class="members">${rows.join("")}</table>` : "";
  }
}
