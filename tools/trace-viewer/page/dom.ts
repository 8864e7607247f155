// Whatever comes from a log enters the page as a text node, and never as markup.
import type { Lane, Row } from "../src/api.ts";

const COLORS = ["#6366f1", "#0d9488", "#d946ef", "#0ea5e9", "#84a80b", "#f97316", "#a16207", "#ec4899"];

export function byId<T extends HTMLElement = HTMLElement>(id: string): T {
  return document.getElementById(id) as T;
}

export function html<K extends keyof HTMLElementTagNameMap>(
  tag: K,
  className: string,
  ...children: (Node | string)[]
): HTMLElementTagNameMap[K] {
  const element = document.createElement(tag);
  if (className) element.className = className;
  element.append(...children);
  return element;
}

export function svg(
  tag: string,
  attributes: Record<string, string | number>,
  ...children: (Node | string)[]
): SVGElement {
  const element = document.createElementNS("http://www.w3.org/2000/svg", tag);
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, `${value}`);
  element.append(...children);
  return element;
}

/** Gives an element the colour of a process. */
export function colored<T extends ElementCSSInlineStyle>(element: T, { party }: Lane): T {
  element.style.setProperty("--color", COLORS[party % COLORS.length] ?? "#9ca3af");
  return element;
}

/** The classes that say what kind of message it is. */
export function kindOf({ fault, retry, lost, protocol, reply, unsure }: Row): string {
  return `${fault ? "fault" : retry > 0 || lost ? "retry" : protocol ? "protocol" : ""}${reply ? " reply" : ""}${unsure ? " unsure" : ""}`;
}

export function marksOf({ retry, lost, unsure }: Row): string[] {
  if (unsure) return ["unsure match"];
  return [retry > 0 ? `resent${retry > 1 ? ` ×${retry}` : ""}` : "", lost ? "not received" : ""].filter(Boolean);
}

export function counted(count: number, noun: string): string {
  return `${count.toLocaleString("en")} ${noun}${count === 1 ? "" : "s"}`;
}

/** Shows which of a group of buttons is chosen. */
export function showChoice(group: HTMLElement, value: string): void {
  for (const button of group.querySelectorAll("button")) button.ariaPressed = `${button.value === value}`;
}

export function onChoice(group: HTMLElement, choose: (value: string) => void): void {
  group.addEventListener("click", ({ target }) => {
    const chosen = (target as Element).closest("button");
    if (chosen === null) return;
    showChoice(group, chosen.value);
    choose(chosen.value);
  });
}

const asked = new Map<string, number>();

/** Asks the server. It gives nothing when the server is gone, or a later question of the same kind has been asked. */
export async function ask<T>(name: string, query: Record<string, string | number> = {}): Promise<T | undefined> {
  const turn = (asked.get(name) ?? 0) + 1;
  asked.set(name, turn);
  const answer = await fetch(`${name}?${new URLSearchParams(query as Record<string, string>)}`)
    .then((response) => response.json())
    .catch(() => undefined);
  return asked.get(name) === turn ? answer : undefined;
}
