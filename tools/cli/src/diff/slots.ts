// Messages and types as what they put on the wire. Two definitions that look alike there give the same slots.
import type {
  DataContract,
  ElementFormat,
  Field,
  ListType,
  MapType,
  MemberSpec,
  MessageFormat,
  PartsFormat,
  Type,
} from "@indigojs/contract";
import type { QName } from "@indigojs/xml";

/** A place for an element, an attribute, a header or text. */
export interface Slot {
  readonly role: Field["role"] | "header";
  readonly name: QName;
  /** What it adds to a path. */
  readonly step: string;
  /** How often a reader demands it. */
  readonly min: number;
  readonly max: number;
  /** Whether a writer may leave it out. */
  readonly mayLack: boolean;
  /** Whether .NET always sends it, though no reader demands it. */
  readonly isUsual: boolean;
  readonly nullable: boolean;
  /** The choice that it lies in, and its branch there. */
  readonly choice: { readonly group: Field; readonly branch: Field; readonly required: boolean } | undefined;
  /** Whether it has no fixed place among the others. */
  readonly floats: boolean;
  readonly content: Type | readonly Slot[];
}

const ONCE = {
  role: "element",
  min: 1,
  max: 1,
  mayLack: false,
  isUsual: false,
  nullable: false,
  choice: undefined,
  floats: false,
} as const;

interface Around {
  readonly optional?: boolean | undefined;
  readonly repeats?: boolean | undefined;
  readonly choice?: Slot["choice"];
}

function slotsOfFields(fields: readonly Field[], around: Around = {}): Slot[] {
  return fields.flatMap((field): Slot[] => {
    const { role, name, key, traits, nullable, members } = field;
    const optional = around.optional || field.optional || traits.repeated?.min === 0;
    const repeats = around.repeats || traits.repeated !== undefined;
    if (role === "sequence") return slotsOfFields(members, { ...around, optional, repeats });
    if (role === "choice") {
      const required = !optional && !members.some((branch) => branch.optional);
      return members.flatMap((branch) =>
        slotsOfFields([branch], {
          optional: true,
          repeats,
          choice: repeats ? undefined : { group: field, branch, required },
        }),
      );
    }
    const isUsual = traits.orDefault === true && traits.annotations?.emitDefaultValue !== false;
    return [
      {
        role,
        name,
        step: `.${key}`,
        min: optional || traits.orDefault ? 0 : (traits.repeated?.min ?? 1),
        max: around.repeats ? Infinity : (traits.repeated?.max ?? 1),
        mayLack: optional || (traits.orDefault === true && (nullable || !isUsual)),
        isUsual,
        nullable,
        choice: around.choice,
        floats: role !== "element" || around.repeats === true,
        content: field.type,
      },
    ];
  });
}

/** What a type holds, or `undefined` for one that is text or says its own type. */
export function slotsOf(type: Type): readonly Slot[] | undefined {
  const slot = (name: QName, step: string, { type: its, traits }: MemberSpec): Slot => ({
    ...ONCE,
    name,
    step,
    nullable: traits.nullable === true,
    content: its.resolved,
  });
  const many = { min: 0, max: Infinity, mayLack: true, step: "[]" };
  if (type.kind === "list") return [{ ...slot((type as ListType).itemName, "", (type as ListType).item), ...many }];
  if (type.kind === "map") {
    const { itemName, partNames, key, value } = type as MapType;
    return [
      {
        ...ONCE,
        ...many,
        name: itemName,
        content: [slot(partNames[0], ".key", key), slot(partNames[1], ".value", value)],
      },
    ];
  }
  const { fields, layout } = type as DataContract;
  return fields && slotsOfFields(fields).map((each) => (layout?.all ? { ...each, floats: true } : each));
}

/** The headers and the body's elements of a message, or `undefined` for an untyped one. */
export function slotsOfMessage(format: MessageFormat): readonly Slot[] | undefined {
  if (format.kind === "untyped") return undefined;
  const { element } = format as ElementFormat;
  const { wrapper, body, headers } = format as PartsFormat;
  const parts = element ? slotsOfFields([element]).map((slot) => ({ ...slot, step: "" })) : slotsOfFields(body);
  return [
    ...slotsOfFields(headers).map((slot): Slot => ({ ...slot, role: "header", floats: true })),
    ...(wrapper ? [{ ...ONCE, name: wrapper, step: "", content: parts }] : parts),
  ];
}

/** A simple type, as the content of a record that has only text. */
export function textSlots(content: Type): Slot[] {
  return [{ ...ONCE, role: "text", name: { localName: "text", namespace: "" }, step: "", floats: true, content }];
}
