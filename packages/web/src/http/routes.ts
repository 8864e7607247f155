import { ConfigurationError } from "@indigojs/core";
import { type Bound, parseTarget, type Target, UriTemplate } from "../uri/template.ts";
import { Content } from "./content.ts";
import { textContent } from "./faults.ts";
import type { WebForm } from "./form.ts";

/** The operation for a request, or the answer that it gets for want of one. */
export type Routing =
  | { readonly form: WebForm; readonly bound: Bound }
  | {
      readonly form?: undefined;
      readonly status: number;
      readonly content: Content;
      readonly headers?: Record<string, string>;
    };

/** Chooses an operation by a request's method and target, as WCF does. */
export class Routes {
  readonly #byMethod = new Map<string, WebForm[]>();
  readonly #script: Content | undefined;

  /** @param script The proxy script to serve at `/js` and `/jsdebug`. */
  constructor(forms: Iterable<WebForm>, script?: string) {
    this.#script = script === undefined ? undefined : new Content(script, "application/x-javascript; charset=utf-8");
    const seen = new Map<string, string>();
    for (const form of [...forms].sort((a, b) => UriTemplate.compare(a.template, b.template))) {
      const { method, template, operation } = form;
      const twin = seen.get(method + template.identity);
      if (twin)
        throw new ConfigurationError(
          `No request tells the operations ${twin} and ${operation.key} apart. Give one another method or uriTemplate.`,
        );
      seen.set(method + template.identity, operation.key);
      this.#byMethod.set(method, [...(this.#byMethod.get(method) ?? []), form]);
    }
  }

  find(method: string, text: string): Routing {
    const target = parseTarget(text);
    const [form, bound] =
      UriTemplate.choose(this.#byMethod.get(method) ?? [], target) ??
      UriTemplate.choose(this.#byMethod.get("*") ?? [], target) ??
      [];
    if (form && bound) return { form, bound };
    if (this.#script && method === "GET" && /^js(?:debug)?$/i.test(target.segments.join("/")))
      return { status: 200, content: this.#script, headers: { "cache-control": "no-cache" } };
    const methodsAt = (each: Target): string[] =>
      [...this.#byMethod].flatMap(([name, forms]) => (UriTemplate.choose(forms, each) ? name : []));
    const allow = methodsAt(target).join(", ");
    if (allow) return { status: 405, content: textContent(`Use ${allow}.`), headers: { allow } };
    if (target.endsInSlash || methodsAt({ ...target, endsInSlash: true }).length === 0)
      return { status: 404, content: textContent("No operation has this address.") };
    // A relative address holds behind a proxy too.
    const location = text.replace(/^[^?]*\/([^?]*)/, "./$1/");
    return { status: 307, content: textContent("The address ends in a slash."), headers: { location } };
  }
}
