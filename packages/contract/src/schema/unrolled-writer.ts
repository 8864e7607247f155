// Code that writes a complex type. What is unusual about a member is left to the loops, which know its error.
import type { XmlWriter } from "@indigojs/xml";
import { Code, literal, writing } from "../types/code.ts";
import type { Field } from "../types/field.ts";
import { asRecord, checkKeys } from "../types/members.ts";
import type { WriteContext } from "../types/references.ts";
import { ChildWriter } from "./child-writer.ts";
import { type ContentModel, mayBeEmpty } from "./model.ts";
import { branching, presence } from "./unrolled-reader.ts";

type Value = Readonly<Record<string, unknown>>;

/** Writes a value into the open start tag, with the same results and errors as the loops. */
export type UnrolledWriter = (writer: XmlWriter, value: Value, context: WriteContext) => void;

/** What a complex type holds. */
export interface Content {
  readonly model: ContentModel;
  /** Its attributes and its text. */
  readonly beside: readonly Field[];
  readonly keys: ReadonlySet<string>;
  readonly parts: boolean;
  writeBeside(writer: XmlWriter, field: Field, value: Value, context: WriteContext): void;
}

export function unrollWriter({ model, beside, keys, parts, writeBeside }: Content): UnrolledWriter | undefined {
  const code = new Code();
  const items: string[] = [];

  const group = (owner: ContentModel, kind: string, fields: readonly Field[]): string => {
    const generally = (some: readonly Field[], as: string): string => {
      const write: UnrolledWriter = (writer, value, context) =>
        new ChildWriter(writer, context, [], parts).writeGroup(owner, as, some, value);
      return `{ at = -1; ${code.constant(write)}(writer, value, context); }`;
    };
    const one = (field: Field): string => {
      if (field.inline) {
        const inner = group(owner, field.role, field.members);
        return field.optional ? `if ${presence(field, "value")} { ${inner} }` : inner;
      }
      const general = generally([field], "sequence");
      const absent = `member = value[${literal(field.key)}]; if (member === undefined) ${field.omissible || mayBeEmpty(field) ? "{}" : general}`;
      if (field.role === "anyElement") return `${absent} else ${general}`;
      const item = owner.slots.find((slot) => slot.field === field)?.item;
      const write = item
        ? `${itemWriter(item)}(writer, ${code.constant(asRecord)}(member), context);`
        : `${parts ? "context.reset();" : ""} ${code.write(field)}`;
      const { repeated } = field.traits;
      if (!repeated) return `${absent} else { ${code.at(field)} surplus--; ${write} }`;
      const [min, max] = [code.constant(repeated.min), code.constant(repeated.max)];
      return `${absent} else if (!Array.isArray(member) || member.length < ${min} || member.length > ${max}) ${general}
        else {
          ${code.at(field)} surplus--;
          const items = member;
          for (index = 0; index < items.length; index++) { member = items[index]; ${write} }
          index = -1;
        }`;
    };
    return kind === "choice" ? branching(fields, "value", one, generally(fields, kind)) : fields.map(one).join("\n");
  };

  const itemWriter = (item: ContentModel): string => {
    const write = writing(code, group(item, item.kind, item.fields), (value) => checkKeys(value, item.keys));
    return `item${items.push(write) - 1}`;
  };

  const besides = beside.map((field) => {
    const [type, name] = [code.constant(field.type), code.constant(field.name)];
    const general = `{ at = -1; ${code.constant(writeBeside)}(writer, ${code.constant(field)}, value, context); }`;
    const write =
      field.role === "text"
        ? `${type}.writeContent(writer, member);`
        : `writer.attribute(${name}, ${type}.format(member, writer));`;
    return `member = value[${literal(field.key)}];
      if (member === undefined) ${field.optional ? "{}" : general}
      else ${field.role === "anyAttribute" ? general : `{ ${code.at(field)} surplus--; ${write} }`}`;
  });
  const statements = besides.join("\n") + group(model, model.kind, model.fields);
  const whole = writing(code, statements, (value) => checkKeys(value, keys), keys.has("$type"));
  return code.compileShared(
    `(() => { ${items.map((write, n) => `const item${n} = ${write};`).join("")} return ${whole}; })()`,
  );
}
