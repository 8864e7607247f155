// The input of one operation, as a form or as JSON text.
import type { Refusal } from "../src/api.ts";
import { byId, showChoice } from "./dom.ts";
import { Form, parse } from "./form.ts";
import type { Schema } from "./schema.ts";

export class Editor {
  readonly #form: Form;
  readonly #json = byId<HTMLTextAreaElement>("json");
  #schema: Schema = {};

  constructor(onChange: () => void) {
    this.#form = new Form(byId("form"), onChange);
    this.#json.addEventListener("input", onChange);
    for (const each of byId("mode").querySelectorAll("button"))
      each.addEventListener("click", () => {
        if (this.unreadable) return this.report(this.unreadable, true);
        this.show(this.#schema, this.text, each.value === "form");
        onChange();
      });
  }

  get text(): string {
    return this.#json.hidden ? (JSON.stringify(this.#form.value, null, 2) ?? "") : this.#json.value;
  }

  /** A field of the form whose text is missing from `text`. */
  get unreadable(): Refusal | undefined {
    const path = this.#json.hidden ? this.#form.unreadable : undefined;
    return path === undefined
      ? undefined
      : { refused: `${path} is not valid JSON.`, path, problem: "is not valid JSON" };
  }

  /** Text that is not JSON is shown as text, so that none of it is lost. */
  show(schema: Schema, text: string, asForm = this.#json.hidden === true): void {
    this.#schema = schema;
    this.#json.value = text;
    let isForm = asForm;
    try {
      if (asForm) this.#form.show(schema, parse(text));
    } catch (thrown) {
      if (!(thrown instanceof SyntaxError)) throw thrown;
      isForm = false;
    }
    this.#json.hidden = isForm;
    byId("form").hidden = !isForm;
    showChoice(byId("mode"), isForm ? "form" : "json");
    this.report(undefined);
  }

  /** Shows a problem at its field, or below the editor when it has none. */
  report(refusal: Refusal | undefined, focus = false): void {
    const control = this.#form.mark(this.#json.hidden ? refusal?.path : undefined, refusal?.problem);
    byId("problem").textContent = control ? "" : (refusal?.refused ?? "");
    if (focus) control?.focus();
  }
}
