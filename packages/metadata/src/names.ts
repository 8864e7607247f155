import type { XmlElement } from "@indigojs/xml";

/** The name itself when it is free, or else with the lowest number that makes it so. It is then taken. */
export function claimName(taken: Set<string>, name: string): string {
  let free = name;
  for (let n = 2; taken.has(free); n++) free = `${name}${n}`;
  taken.add(free);
  return free;
}

/** Adds an item to the list under a key. */
export function append<Key, Item>(lists: Map<Key, Item[]>, key: Key, item: Item): void {
  const list = lists.get(key);
  if (list) list.push(item);
  else lists.set(key, [item]);
}

/** Whether an attribute of the type `xs:boolean` is true. */
export function isTrue(text: string | undefined): boolean {
  const word = text?.trim();
  return word === "true" || word === "1";
}

/** The text of documentation elements, without the indentation that the document gave it. */
export function documentationIn(elements: readonly XmlElement[]): string | undefined {
  if (elements.length === 0) return undefined;
  const text =
    elements.length === 1
      ? (elements[0] as XmlElement).text.trim()
      : elements.map((element) => element.text.trim()).join("\n\n");
  if (!/[\r\n]/.test(text)) return text || undefined;
  const lines = text.split(/\r\n?|\n/).map((line) => line.trim());
  return (
    lines
      .join("\n")
      .replace(/\n{3,}/g, "\n\n")
      .trim() || undefined
  );
}

/** A member's name without what C# adds to that of an automatic property's field: `<Auto>k__BackingField`. */
export function readableName(name: string): string {
  return /^_x003C_([\p{L}_].*)_x003E_k__BackingField$/u.exec(name)?.[1] ?? name;
}
