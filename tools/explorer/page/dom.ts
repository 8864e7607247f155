// Whatever comes from a WSDL or a reply enters the page as a text node, and never as markup.
import { html } from "../../trace-viewer/page/dom.ts";
import type { Refusal } from "../src/api.ts";

export { byId, html, showChoice } from "../../trace-viewer/page/dom.ts";

const MAX_COLORED = 200_000;

export function button(className: string, label: string, onClick: () => unknown): HTMLButtonElement {
  const element = html("button", className, label);
  element.type = "button";
  element.addEventListener("click", onClick);
  return element;
}

/** A field whose text the browser neither remembers nor sends to a spelling service. */
export function textField<K extends "input" | "textarea">(
  tag: K,
  label: string,
  value: string,
): HTMLElementTagNameMap[K] {
  const element = html(tag, "");
  Object.assign(element, { value, autocomplete: "off", spellcheck: false, ariaLabel: label });
  return element;
}

export function drawJson(text: string): HTMLElement {
  if (text.length > MAX_COLORED) return html("pre", "", text);
  const pre = html("pre", "");
  for (const [index, part] of text.split(/("[^"\\]*(?:\\.[^"\\]*)*":?)/).entries())
    pre.append(index % 2 === 0 ? part : html("span", part.endsWith(":") ? "tag" : "attribute", part));
  return pre;
}

export const clock = (): HTMLElement => html("time", "", new Date().toLocaleTimeString("en-GB"));

/** Asks the server. It never rejects. */
export async function post<T>(name: string, body: object, signal: AbortSignal | null = null): Promise<T | Refusal> {
  try {
    return await (await fetch(name, { method: "POST", body: JSON.stringify(body), signal })).json();
  } catch {
    return {
      refused: signal?.aborted
        ? "The call was cancelled. The service may have processed it."
        : "indigo explore does not answer. Start it again, and open the address that it prints.",
    };
  }
}

export const isRefusal = (answer: object): answer is Refusal => "refused" in answer;
