// A loop over fields reads and writes properties by a variable key, and calls many types from one place. V8 can speed
// up neither. So a type that is much used gets code of its own, with one statement for each field.

import { within, withinMember } from "../errors.ts";
import type { Field } from "./field.ts";
import { readValue, writeElement } from "./type.ts";

/** Names enter generated code only as string literals. */
export const literal: (text: string) => string = JSON.stringify;

/**
 * Runs the body of a function, with the values in `scope` as its variables.
 * Returns `undefined` where the process forbids code from strings.
 */
export function compile<T>(body: string, scope: Readonly<Record<string, unknown>>): T | undefined {
  try {
    return new Function(...Object.keys(scope), body)(...Object.values(scope));
  } catch (thrown) {
    if (thrown instanceof EvalError) return undefined;
    throw thrown;
  }
}

type Maker = (constants: unknown[], located: (at: number, index: number, thrown: unknown) => unknown) => unknown;

const MAX_SHARED = 256;
const shared = new Map<string, Maker>();

function makerOf(source: string): Maker | undefined {
  return compile(`return (constants, located) => { ${source} };`, { readValue, writeElement });
}

/**
 * The statements that generated readers and writers share. They use the variables `member`, for a field's value, `at`
 * and `index`, for the field and the item that an error belongs to, and `name`, for the local name of the next element.
 */
export class Code {
  readonly #fields: Field[] = [];
  readonly #constants: unknown[] = [];

  /** Returns the name of a variable that holds a value. */
  constant(value: unknown): string {
    return `c${this.#constants.push(value) - 1}`;
  }

  /** Errors from here on belong to this field. */
  at(field: Field): string {
    return `at = ${this.#fields.push(field) - 1};`;
  }

  /** Wraps statements, so that an error gets its path. `first` runs ahead of that. */
  guarded(statements: string, first = ""): string {
    return `let at = -1, index = -1, member; try { ${statements} } catch (thrown) { ${first} throw located(at, index, thrown); }`;
  }

  /** Moves to the next element. */
  readonly next: string = `at = -1; name = reader.moveToElement() ? reader.localName : "";`;

  /** Whether the next element is this field's. */
  isAt({ name }: Field): string {
    return `name === ${literal(name.localName)} && reader.namespace === ${literal(name.namespace)}`;
  }

  /** Reads an element into `member`, as `readValue` does. */
  read({ type, nullable }: Field): string {
    const own = this.constant(type);
    const general = `member = readValue(reader, ${own}, ${nullable}, context);`;
    const size = type.isValueType
      ? "1"
      : `typeof member === "string" || member instanceof Uint8Array ? 1 + (member.length >> 5) : 1`;
    return `if (reader.attributes.length > 0) ${general} else { member = ${own}.readContent(reader, context); context.weight += ${size}; }`;
  }

  /** Writes `member` as an element, as `writeElement` does. */
  write({ type, name, nullable }: Field): string {
    const [own, tag] = [this.constant(type), this.constant(name)];
    return `if (member === undefined || member === null) writeElement(writer, ${tag}, ${own}, ${nullable}, member, context);
      else { writer.startElement(${own}.elementName(${tag})); ${own}.writeContent(writer, member, context); writer.endElement(); }`;
  }

  /** Returns the value of an expression. */
  compile<T>(expression: string): T | undefined {
    return this.#run(makerOf(this.#source(expression)));
  }

  /** Like {@link compile}, for a contract's type. Types with the same code share it, so V8 optimizes it once. */
  compileShared<T>(expression: string): T | undefined {
    const source = this.#source(expression);
    const maker = shared.get(source) ?? makerOf(source);
    if (maker && shared.size < MAX_SHARED) shared.set(source, maker);
    return this.#run(maker);
  }

  #source(expression: string): string {
    return `${this.#constants.map((_, n) => `const c${n} = constants[${n}];`).join("")} return ${expression};`;
  }

  #run<T>(maker: Maker | undefined): T | undefined {
    const fields = this.#fields;
    return maker?.(this.#constants, (at, index, thrown) =>
      at < 0 ? thrown : withinMember(fields[at] as Field, index < 0 ? thrown : within(index, thrown)),
    ) as T | undefined;
  }
}

// V8 does not optimize larger functions, and takes long to parse them.
const MAX_FIELDS = 400;

/** Whether fields can have code. A key such as `constructor` needs the care that only the loops take. */
export function canUnroll(fields: readonly Field[]): boolean {
  const all = (field: Field): Field[] => [field, ...field.members.flatMap(all)];
  const flat = fields.flatMap(all);
  return flat.length <= MAX_FIELDS && !flat.some(({ key }) => key in Object.prototype);
}

/**
 * A function that runs statements which write `value`, and count `surplus` down for each of its keys that they use.
 * The keys are checked only where some may be wrong.
 */
export function writing(code: Code, statements: string, checkKeys: (value: never) => void, allowsType = false): string {
  const check = `${code.constant(checkKeys)}(value);`;
  return `(writer, value, context) => {
    let surplus = ${allowsType ? "value.$type === undefined ? 0 : -1" : 0};
    for (const _ in value) surplus++;
    ${code.guarded(statements, check)}
    if (surplus !== 0 || Object.getPrototypeOf(value) !== Object.prototype) ${check}
  }`;
}
