// Derives schema.json from the shapes. To write it anew: UPDATE_SCHEMA=1 npx vitest run stacks
import { CUSTOM } from "./bindings.ts";
import { MESSAGE_LOGGING } from "./diagnostics.ts";
import { isRepeated, isTimeSpan, itemOf, shapeOf } from "./file/check.ts";
import { LAYOUT } from "./layout.ts";
import { Registry } from "./registry.ts";

export async function deriveSchema() {
  const registry = await Registry.of();
  const shapes = async (kind) =>
    Object.fromEntries(
      await Promise.all(registry.names(kind).map(async (name) => [name, (await registry.load(kind, name)).shape])),
    );
  const [bindings, elements, behaviors] = await Promise.all(["bindings", "elements", "behaviors"].map(shapes));
  const behavior = { behavior: [{ name: "", ...behaviors, "*": true }] };
  const layout = {
    ...LAYOUT,
    bindings: {
      ...Object.fromEntries(Object.entries(bindings).map(([name, shape]) => [name, { binding: [shape] }])),
      customBinding: { binding: [{ ...CUSTOM, ...elements, "*": true }] },
      "*": true,
    },
    behaviors: { serviceBehaviors: behavior, endpointBehaviors: behavior },
    diagnostics: { ...LAYOUT.diagnostics, messageLogging: { ...MESSAGE_LOGGING, ...elements.logging } },
  };
  const variable = { $ref: "#/definitions/variable" };
  const definitions = {
    variable: { type: "string", pattern: "\\$\\{\\w+(:-[^}]*)?\\}" },
    boolean: { anyOf: [{ type: "boolean" }, variable] },
    integer: { anyOf: [{ type: "integer" }, variable] },
    timeSpan: {
      anyOf: [{ type: "string", pattern: "^(Infinite|\\d+|(\\d+\\.)?\\d+:\\d+(:\\d+(\\.\\d+)?)?)$" }, variable],
    },
  };
  const known = new Map();
  const named = (name, schema) => {
    const text = JSON.stringify(schema);
    if (!known.has(text)) {
      let key = name;
      for (let n = 2; key in definitions; n++) key = `${name}${n}`;
      definitions[key] = schema;
      known.set(text, key);
    }
    return { $ref: `#/definitions/${known.get(text)}` };
  };
  const objectOf = (shape) => ({
    type: "object",
    properties: Object.fromEntries(
      Object.entries(shape).flatMap(([name, setting]) => (name === "*" ? [] : [[name, schemaOf(name, setting)]])),
    ),
    // What is open to extensions takes their elements, and still no misspelt attribute.
    additionalProperties: !shape["*"] ? false : Object.keys(shape).length === 1 || { type: ["object", "array"] },
  });
  const schemaOf = (name, setting) => {
    const shape = shapeOf(setting);
    if (isRepeated(setting)) return named(`${name}List`, { type: "array", items: schemaOf(name, shape) });
    if (shape) {
      const [item, keys] = [itemOf(shape), Object.keys(shape)];
      const short =
        item && keys.length <= 2 && !shape.name && keys[0] === item
          ? schemaOf(item, shape[item])
          : keys.length === 1 && shape[keys[0]] === "" && { type: "string" };
      return named(name, short ? { anyOf: [short, objectOf(shape)] } : objectOf(shape));
    }
    if (Array.isArray(setting)) return named(name, { anyOf: [{ enum: setting }, variable] });
    if (typeof setting === "string" && !isTimeSpan(setting)) return { type: "string" };
    return { $ref: `#/definitions/${{ boolean: "boolean", number: "integer", string: "timeSpan" }[typeof setting]}` };
  };
  const root = objectOf({ $schema: "", ...layout });
  return { $schema: "http://json-schema.org/draft-07/schema#", title: "Indigo's configuration", ...root, definitions };
}
