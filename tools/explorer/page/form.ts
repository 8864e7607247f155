// A form over a JSON value. Only members that are present are drawn in depth, so a recursive or huge schema is cheap.
import { button, html, textField } from "./dom.ts";
import { blankOf, hintOf, type Schema, type Shape, shapeOf, tagOf } from "./schema.ts";

type Members = Record<string, unknown>;

/** A place in the value. */
interface Slot {
  readonly label: string;
  readonly path: string;
  readonly value: unknown;
  set(value: unknown): void;
  /** Absent when the member is required. */
  readonly remove?: (() => void) | undefined;
}

const { rawJSON, isRawJSON } = JSON as unknown as Partial<Record<"rawJSON" | "isRawJSON", (value: unknown) => unknown>>;

/** As `JSON.parse`, but a number that JavaScript would change keeps its digits. */
export function parse(text: string): unknown {
  return JSON.parse(text, (_key, value, context?: { source: string }) =>
    typeof value === "number" && context && `${value}` !== context.source
      ? (rawJSON?.(context.source) ?? context.source)
      : value,
  );
}

const isScalar = (value: unknown): boolean => typeof value !== "object" || isRawJSON?.(value) === true;
const textOf = (value: unknown): string => (typeof value === "string" ? value : JSON.stringify(value));

// An assignment would take the key __proto__ for the prototype.
const put = (object: Members, key: string, value: unknown): unknown =>
  Object.defineProperty(object, key, { value, enumerable: true, writable: true, configurable: true });

export class Form {
  readonly #element: HTMLElement;
  readonly #onChange: () => void;
  #root: Schema = {};
  value: unknown;

  constructor(element: HTMLElement, onChange: () => void) {
    this.#element = element;
    this.#onChange = onChange;
  }

  show(schema: Schema, value: unknown): void {
    this.#root = schema;
    this.value = value;
    this.#draw();
  }

  /** The first field whose JSON cannot be read, and whose text is therefore not in `value`. */
  get unreadable(): string | undefined {
    return this.#element.querySelector("textarea:invalid")?.closest<HTMLElement>(".field")?.dataset.path;
  }

  /** Shows a problem at the field that is nearest to its path, and returns that field's control. */
  mark(path?: string, problem = ""): HTMLElement | undefined {
    for (const old of this.#element.querySelectorAll(".error")) old.remove();
    for (const old of this.#element.querySelectorAll("[aria-invalid]")) old.removeAttribute("aria-invalid");
    if (path === undefined) return undefined;
    const field = this.#fields().findLast(({ dataset: { path: own = "" } }) =>
      `${path}.`.replace(/\[/g, ".[").startsWith(`${own}.`.replace(/\[/g, ".[")),
    );
    if (!field) return undefined;
    const error = html("p", "error", field.dataset.path === path ? `This ${problem}.` : `${path} ${problem}.`);
    error.id = "field-error";
    field.firstElementChild?.after(error);
    const control = field.querySelector<HTMLElement>("input, select, textarea, button") ?? undefined;
    control?.setAttribute("aria-invalid", "true");
    control?.setAttribute("aria-errormessage", error.id);
    return control;
  }

  #fields(): HTMLElement[] {
    return [...this.#element.querySelectorAll<HTMLElement>(".field")];
  }

  #draw(): void {
    const shape = shapeOf(this.#root, this.#root);
    const set = (value: unknown): void => {
      this.value = value;
    };
    const slot = { label: "input", path: "", value: this.value, set };
    const isPlain = shape.properties && !isScalar(this.value) && this.value !== null && !Array.isArray(this.value);
    const rows = isPlain ? this.#members(shape, slot) : [this.#field(shape, slot)];
    this.#element.replaceChildren(...(rows.length > 0 ? rows : [html("p", "hint", "This operation takes no input.")]));
  }

  /** Makes a change that adds or removes fields, and keeps the keyboard at `path` or at the field around it. */
  #restructure(path: string, change: () => void): void {
    change();
    this.#draw();
    const field = this.#fields().findLast(({ dataset }) => path.startsWith(dataset.path ?? ""));
    field?.querySelector<HTMLElement>("input, select, textarea, button")?.focus();
    this.#onChange();
  }

  #field(shape: Shape, slot: Slot): HTMLElement {
    const { label, path, value, set, remove } = slot;
    const action = (text: string, name: string, change: () => void, at = path): HTMLElement =>
      Object.assign(
        button("quiet", text, () => this.#restructure(at, change)),
        { ariaLabel: name, title: name },
      );
    const fill = (): void => set(blankOf(shape, this.#root));
    let control: (Node | string)[];
    let inner: HTMLElement[] = [];
    if (value === undefined) control = [action("+ Add", `Add ${label}`, fill)];
    else if (value === null) control = [html("i", "", "null"), action("Set a value", `Give ${label} a value`, fill)];
    else if (shape.type === "array" && Array.isArray(value)) {
      const item = shapeOf(shape.items ?? {}, this.#root);
      control = [
        action(
          "+ Item",
          `Add an item to ${label}`,
          () => value.push(blankOf(item, this.#root)),
          `${path}[${value.length}]`,
        ),
      ];
      inner = value.map((each, index) =>
        this.#field(item, {
          label: `[${index}]`,
          path: `${path}[${index}]`,
          value: each,
          set: (next) => value.splice(index, 1, next),
          remove: () => value.splice(index, 1),
        }),
      );
    } else if (
      (shape.properties || shape.variants) &&
      !isScalar(value) &&
      !Array.isArray(value) &&
      !("$ref" in (value as object))
    ) {
      const { variants = [] } = shape;
      const tag = (value as Members).$type as string;
      const chosen =
        variants.find((each) => tagOf(each, variants) === tag) ??
        variants.find((each) => each.properties?.$type?.enum?.includes(tag)) ??
        variants[0];
      control = chosen ? [this.#variants(variants, chosen, slot)] : [];
      inner = this.#members(chosen ?? shape, slot);
    } else control = [this.#control(shape, slot)];

    const name = html("span", "name", label, html("small", "", hintOf(shape)));
    name.title = shape.description ?? label;
    const actions = html("span", "actions");
    if (shape.nullable && value !== null && value !== undefined)
      actions.append(action("null", `Set ${label} to null`, () => set(null)));
    if (remove && value !== undefined) actions.append(action("✕", `Remove ${label}`, remove));
    const field = html(
      "div",
      value === undefined ? "field absent" : "field",
      html("div", "row", name, html("span", "control", ...control), actions),
    );
    field.dataset.path = path;
    if (shape.description && value !== undefined) field.append(html("p", "note", shape.description));
    if (inner.length > 0) field.append(html("div", "members", ...inner));
    return field;
  }

  #members({ properties = {}, required = [] }: Shape, { path, value }: Slot): HTMLElement[] {
    const object = value as Members;
    const declared = Object.keys(properties).filter((key) => !["$type", "$text", "$unknown"].includes(key));
    const others = Object.keys(object).filter(
      (key) => !declared.includes(key) && !(key === "$type" && properties.$type),
    );
    return [...declared, ...others].map((key) =>
      this.#field(shapeOf(Object.hasOwn(properties, key) ? (properties[key] as Schema) : {}, this.#root), {
        label: key,
        path: path === "" ? key : `${path}.${key}`,
        value: Object.hasOwn(object, key) ? object[key] : undefined,
        set: (next) => put(object, key, next),
        remove: required.includes(key) ? undefined : () => delete object[key],
      }),
    );
  }

  #variants(variants: Shape[], chosen: Shape, { label, path, value, set }: Slot): HTMLElement {
    const select = html(
      "select",
      "",
      ...variants.map((each) => new Option(tagOf(each, variants), undefined, false, each === chosen)),
    );
    select.ariaLabel = `The type of ${label}`;
    select.addEventListener("change", () => {
      const next = variants[select.selectedIndex] as Shape;
      const kept = Object.entries(value as Members).filter(
        ([key]) => key !== "$type" && Object.hasOwn(next.properties ?? {}, key),
      );
      const tag = next.tagged ? { $type: tagOf(next, variants) } : {};
      this.#restructure(path, () =>
        set({ ...tag, ...(blankOf(next, this.#root) as object), ...Object.fromEntries(kept) }),
      );
    });
    return select;
  }

  #control(shape: Shape, { label, value, set }: Slot): HTMLElement {
    const bound = <T extends HTMLElement>(element: T, read: (element: T) => void): T => {
      element.addEventListener("input", () => {
        read(element);
        this.#onChange();
      });
      return element;
    };
    const choices: unknown[] | undefined = shape.type === "boolean" ? [true, false] : shape.enum;
    if (choices?.includes(value)) {
      const select = html(
        "select",
        "",
        ...choices.map((each) => new Option(`${each}`, undefined, false, each === value)),
      );
      select.ariaLabel = label;
      return bound(select, ({ selectedIndex }) => set(choices[selectedIndex]));
    }
    const isNumber = shape.type === "integer" || shape.type === "number";
    if ((isNumber || shape.type === "string") && isScalar(value)) {
      // An input would drop line breaks. A number that JavaScript cannot hold goes as text, which the server reads.
      const field = textField(textOf(value).includes("\n") ? "textarea" : "input", label, textOf(value));
      return bound(field, ({ value: text }) =>
        set(isNumber && JSON.stringify(Number(text)) === text && text !== "null" ? Number(text) : text),
      );
    }
    return bound(textField("textarea", `${label}, as JSON`, JSON.stringify(value, null, 2)), (area) => {
      try {
        set(parse(area.value));
        area.setCustomValidity("");
      } catch {
        area.setCustomValidity("This is not valid JSON.");
      }
    });
  }
}
