import type { ElementFormat, MessageFormat, PartsFormat, ServiceContract } from "@indigojs/contract";
import { DERIVED_FIELD, NIL_FIELD, type Ref, type Slot } from "./description.ts";
import { ENVELOPE } from "./encoder.ts";
import { hasProtobufForm, Schema } from "./schema.ts";

const DATE_TIME = `message IndigoDateTime {
  oneof form {
    double unix_ms = 1;
    // An xs:dateTime, for a time that has finer ticks, an offset or no zone.
    string exact = 2;
  }
}`;

const NATIVE = new Set(["bool", "sint32", "uint32", "sfixed64", "fixed64", "float", "double", "string", "bytes"]);

/** Gives names that protobuf allows, each once. It tells fields apart without their case and underscores. */
function namer(...taken: string[]): (wanted: string) => string {
  const keyOf = (name: string): string => name.toLowerCase().replaceAll("_", "");
  const used = new Set(taken.map(keyOf));
  return (wanted) => {
    const stem = wanted.replace(/\W/g, "_").replace(/^(?![a-z])/i, "x");
    let name = stem;
    for (let count = 2; used.size === used.add(keyOf(name)).size; count++) name = `${stem}_${count}`;
    return name;
  };
}

function partsOf(format: MessageFormat | undefined): PartsFormat | undefined {
  if (format?.kind === "element") return (format as ElementFormat).parts;
  return format?.kind === "parts" ? (format as PartsFormat) : undefined;
}

/**
 * Returns the text of a `.proto` file that describes the envelope and the bodies that `protobufEncoder()` sends for the
 * given contracts.
 *
 * @example
 * ```ts
 * writeFileSync("calculator.proto", protoSchema(Calculator));
 * ```
 */
export function protoSchema(...contracts: readonly ServiceContract[]): string {
  const schema = new Schema();
  const bodies = new Map<Ref, { readonly name: string; readonly note: string }>();
  const asXml: string[] = [];
  for (const operation of new Set(contracts.flatMap(({ operations, callbacks }) => [...operations, ...callbacks]))) {
    for (const [side, suffix] of [
      ["request", "Request"],
      ["reply", "Response"],
    ] as const) {
      const format = partsOf(operation[side]);
      const note = `// The ${side} of ${JSON.stringify(operation.name)}`;
      if (format && hasProtobufForm(format))
        bodies.set(schema.addBody(format).ref, { name: operation.name + suffix, note: `${note}.\n` });
      else if (operation[side]) asXml.push(`${note} has no protobuf body.`);
    }
  }
  const messageName = namer("IndigoEnvelope", "IndigoDateTime");
  const names = schema.shapes.map(([, [name]], index) => messageName(name || (bodies.get(index)?.name as string)));
  const line = (label: string, [number, type]: Slot, name: string): string => {
    if (typeof type === "number") return `${label}.${names[type]} ${name} = ${number};`;
    if (type === "dateTime") return `${label}.IndigoDateTime ${name} = ${number};`;
    const note = NATIVE.has(type) ? "" : ` // ${type.replace(/^text:/, "")}`;
    return `${label}${NATIVE.has(type) ? type : "string"} ${name} = ${number};${note}`;
  };
  const messages = schema.shapes.map(([kind, , slots, derived], index) => {
    const [fieldName, variantName] = [namer("nil", "derived"), namer()];
    const lines = slots.map((slot) => line(kind === "list" ? "repeated " : "optional ", slot, fieldName(slot[2])));
    const nils = kind === "list" ? "indexes of nil items" : "numbers of nil members";
    lines.push(`repeated uint32 nil = ${NIL_FIELD} [packed = false]; // the ${nils}`);
    if (derived) {
      const variants = derived.map((slot) => line("  optional ", slot, variantName(slot[2])));
      lines.push("message Derived {", ...variants, "}", `optional Derived derived = ${DERIVED_FIELD};`);
    }
    return `${bodies.get(index)?.note ?? ""}message ${names[index]} {\n${lines.map((text) => `  ${text}\n`).join("")}}`;
  });
  return `${['syntax = "proto3";', ...messages, ...asXml, DATE_TIME, ENVELOPE].join("\n\n")}\n`;
}
