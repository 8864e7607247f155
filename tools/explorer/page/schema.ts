// Reads the JSON Schemas that jsonSchemaOf writes, as far as a form needs them.

export interface Schema {
  readonly $ref?: string;
  readonly $defs?: Record<string, Schema>;
  readonly type?: string | string[];
  readonly anyOf?: Schema[];
  readonly allOf?: Schema[];
  readonly enum?: (string | number)[];
  readonly properties?: Record<string, Schema>;
  readonly required?: string[];
  readonly items?: Schema;
  readonly description?: string;
  readonly format?: string;
  readonly pattern?: string;
  readonly contentEncoding?: string;
  readonly contentMediaType?: string;
}

/** A schema with its references followed. With no `type`, its value is edited as JSON. */
export interface Shape extends Schema {
  readonly type?: string;
  readonly nullable?: boolean;
  /** The name of its definition. */
  readonly name?: string;
  /** The types that may stand here. */
  readonly variants?: Shape[];
  /** Whether a value must name this type in `$type`. */
  readonly tagged?: boolean;
}

export function shapeOf(schema: Schema, root: Schema): Shape {
  const { $ref, anyOf, allOf, type, ...rest } = schema;
  if ($ref) {
    const name = $ref.slice("#/$defs/".length);
    return { ...shapeOf(root.$defs?.[name] ?? {}, root), name, ...rest };
  }
  if (allOf?.[0]) return { ...shapeOf(allOf[0], root), tagged: true };
  if (Array.isArray(type)) return { ...rest, type: type[0] as string, nullable: true };
  if (!anyOf) return type ? { ...rest, type } : { ...rest, nullable: true };
  const nullable = anyOf.some((each) => each.type === "null");
  const shapes = anyOf
    .filter((each) => each.type !== "null" && !each.properties?.$ref)
    .map((each) => shapeOf(each, root));
  const [first] = shapes;
  if (first && ((shapes.length === 1 && !first.tagged) || first.type === "number"))
    return { ...first, ...rest, nullable };
  if (shapes.every((each) => each.properties?.$type)) return { ...rest, type: "object", variants: shapes, nullable };
  return { ...rest, nullable };
}

/** The shortest `$type` that names a variant and none of the others. */
export function tagOf(variant: Shape, all: readonly Shape[]): string {
  const tags = (shape: Shape) => shape.properties?.$type?.enum ?? [];
  const own = tags(variant).find((tag) => all.every((other) => other === variant || !tags(other).includes(tag)));
  return `${own ?? tags(variant).at(-1)}`;
}

/** A word for what a field takes. */
export function hintOf(shape: Shape): string {
  if (shape.name) return shape.name;
  if (shape.pattern)
    return shape.pattern.includes("T") ? "date and time" : shape.pattern.includes(".") ? "decimal" : "integer";
  if (shape.contentMediaType) return "XML";
  return shape.format ?? shape.contentEncoding ?? (shape.type === "array" ? "list" : shape.type) ?? "JSON";
}

/** The value that a new field begins with: its required members, and nothing else. */
export function blankOf(shape: Shape, root: Schema, depth = 0): unknown {
  const { variants, properties = {}, required = [] } = shape;
  if (variants?.[0]) {
    const blank = blankOf(variants[0], root, depth) as object;
    return variants[0].tagged ? { $type: tagOf(variants[0], variants), ...blank } : blank;
  }
  if (shape.enum) return shape.enum[0];
  if (shape.type === "object") {
    const members = (depth < 4 ? required : []).map((key) => [
      key,
      blankOf(shapeOf(properties[key] ?? {}, root), root, depth + 1),
    ]);
    return Object.fromEntries(members);
  }
  if (shape.pattern) return shape.pattern.includes("T") ? `${new Date().toISOString().slice(0, 19)}Z` : "0";
  if (shape.format === "uuid") return crypto.randomUUID();
  if (shape.type === "array") return [];
  return shape.type === "boolean" ? false : shape.type === "integer" || shape.type === "number" ? 0 : "";
}
