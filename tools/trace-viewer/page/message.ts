// The pane with the chosen message.
import type { Copy, Detail } from "../src/api.ts";
import { byId, html, onChoice } from "./dom.ts";
import { localTime } from "./time.ts";
import { drawXml } from "./xml.ts";

const DOUBT = "Unsure match: ids, content and times do not show which records of the other log are of this message.";
const POSSIBLE = ' The tabs that begin with "Possibly" may show another message that looks like it.';

export class MessagePane {
  readonly #find: (text: string) => void;
  readonly #logged = html("time", "");
  #detail: Detail | undefined;
  #copy: Copy | undefined;
  #headerOpen = false;

  /** @param find Searches for an id that the user has clicked. */
  constructor(find: (text: string) => void) {
    this.#find = find;
    onChoice(byId("copies"), (value) => this.#showCopy(this.#copies[Number(value)]));
    const button = byId("copy");
    button.addEventListener("click", async () => {
      button.textContent = await navigator.clipboard.writeText(this.#copy?.xml ?? "").then(
        () => "Copied",
        () => "Not allowed",
      );
      setTimeout(() => button.replaceChildren("Copy XML"), 1200);
    });
  }

  get #copies(): readonly Copy[] {
    return this.#detail ? [...this.#detail.copies, ...this.#detail.possible] : [];
  }

  show(detail: Detail | undefined): void {
    // What has not changed is left alone, with its tab, its folds and its scrolling.
    if (JSON.stringify(detail) === JSON.stringify(this.#detail)) return;
    this.#detail = detail;
    byId("title").textContent = detail?.row.name ?? "Message";
    byId("doubt").hidden = !detail?.row.unsure;
    byId("doubt").textContent = DOUBT + (detail?.possible.length ? POSSIBLE : "");
    const facts = detail?.facts.flatMap(([name, value]) => [html("dt", "", name), html("dd", "", this.#link(value))]);
    byId("facts").replaceChildren(...(facts ? [html("dt", "", "Logged"), html("dd", "", this.#logged), ...facts] : []));
    const copies = this.#copies;
    const shown = copies.find(({ hits }) => hits.length > 0) ?? copies[0];
    byId("copies").replaceChildren(
      ...copies.map((copy, value) =>
        Object.assign(html("button", "", copy.title), { title: copy.title, value, ariaPressed: `${copy === shown}` }),
      ),
    );
    this.#showCopy(shown);
  }

  #link(value: string): HTMLElement {
    const link = Object.assign(html("button", "", value), { title: "Find the messages that have this" });
    link.addEventListener("click", () => {
      if (getSelection()?.isCollapsed !== false) this.#find(/\s/.test(value) ? `"${value}"` : value);
    });
    return link;
  }

  #showCopy(copy: Copy | undefined): void {
    this.#copy = copy;
    this.#logged.textContent = copy ? Object.values(localTime(copy.time)).join(" ") : "";
    byId("xml").replaceChildren(
      drawXml(copy?.xml ?? "", copy?.hits ?? [], this.#headerOpen || !!this.#detail?.row.protocol),
    );
    const header = document.querySelector<HTMLDetailsElement>("#xml .header");
    if (header?.querySelector("mark")) header.open = true;
    header?.firstChild?.addEventListener("click", () => {
      this.#headerOpen = !header.open;
    });
    const content = byId("content");
    content.scrollTop = 0;
    const [mark, pane] = [
      document.querySelector("#xml mark")?.getBoundingClientRect(),
      content.getBoundingClientRect(),
    ];
    if (mark && mark.bottom > pane.bottom) content.scrollTop = mark.top - pane.top - pane.height / 2;
  }
}
