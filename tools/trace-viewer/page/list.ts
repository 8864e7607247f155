import type { Page, Row } from "../src/api.ts";
import { ask, byId, colored, html, kindOf, marksOf } from "./dom.ts";

const ROW_HEIGHT = 28;
// Browsers lay out nothing taller than about 17 million pixels. Beyond this, a pixel of scrolling passes more rows.
const MAX_HEIGHT = 14_000_000;
const MARGIN = 30;
const CLOCK = new Intl.DateTimeFormat("en-GB", {
  hour: "2-digit",
  minute: "2-digit",
  second: "2-digit",
  fractionalSecondDigits: 3,
});

/** The list of messages. Only the rows in view are fetched and drawn. */
export class List {
  filter: Record<string, string> = {};
  total = 0;
  readonly #view = byId("list");
  readonly #rows = byId("rows");
  readonly #choose: (row: Row) => void;
  #page: readonly Row[] = [];
  #first = 0;
  #chosenId = -1;
  #chosenIndex = -1;

  constructor(choose: (row: Row) => void) {
    this.#choose = choose;
    this.#view.addEventListener("scroll", () => this.refresh());
    addEventListener("resize", () => this.refresh());
  }

  get pageSize(): number {
    return Math.floor(this.#view.clientHeight / ROW_HEIGHT);
  }

  get #scale(): number {
    const { clientHeight } = this.#view;
    return Math.max(1, (this.total * ROW_HEIGHT - clientHeight) / (MAX_HEIGHT - clientHeight));
  }

  async refresh(): Promise<void> {
    const { scrollTop } = this.#view;
    const from = Math.max(0, Math.floor((scrollTop * this.#scale) / ROW_HEIGHT) - MARGIN);
    const page = await ask<Page>("list", { ...this.filter, from, count: this.pageSize + 2 * MARGIN });
    if (page === undefined) return;
    this.total = page.total;
    this.#page = page.rows;
    this.#first = from;
    this.#rows.style.height = `${Math.min(page.total * ROW_HEIGHT, MAX_HEIGHT)}px`;
    const shift = scrollTop * (this.#scale - 1);
    this.#rows.replaceChildren(...page.rows.map((row, index) => this.#draw(row, (from + index) * ROW_HEIGHT - shift)));
    this.mark(this.#chosenId);
    this.#view.dispatchEvent(new Event("listed", { bubbles: true }));
  }

  mark(id: number): void {
    this.#chosenId = id;
    for (const [index, row] of this.#page.entries()) {
      this.#rows.children[index]?.setAttribute("aria-selected", `${row.id === id}`);
      if (row.id === id) this.#chosenIndex = this.#first + index;
    }
  }

  step(by: number): Promise<void> {
    return this.goTo(this.#chosenIndex + by);
  }

  /** Brings the row at an index into view, and chooses it. */
  async goTo(wanted: number): Promise<void> {
    const index = Math.max(0, Math.min(wanted, this.total - 1));
    const top = index * ROW_HEIGHT;
    const view = this.#view;
    const lowest = top + ROW_HEIGHT - view.clientHeight;
    view.scrollTop = Math.max(lowest, Math.min(top, view.scrollTop * this.#scale)) / this.#scale;
    this.#chosenIndex = index;
    // The scroll event asks for rows too, and may overtake this.
    for (let tries = 0; tries < 3 && this.#page[index - this.#first] === undefined; tries++) await this.refresh();
    const row = this.#page[index - this.#first];
    if (row && this.#chosenIndex === index) this.#choose(row);
  }

  async apply(filter: Record<string, string>): Promise<void> {
    this.filter = filter;
    this.#page = [];
    this.#chosenId = -1;
    await this.goTo(0);
  }

  #draw(row: Row, top: number): HTMLElement {
    const time = html("span", "time", CLOCK.format(row.time));
    time.title = new Date(row.time).toISOString();
    const parties = [row.from, row.to].map((lane) => colored(html("span", "party", lane.name), lane));
    const badges = marksOf(row).map((mark) => html("span", "badge retry", mark));
    if (row.upper) badges.push(html("span", "badge protocol", "service level"));
    const what = html(
      "span",
      `what ${kindOf(row)}`,
      html("span", "name", row.name),
      html("span", "note", row.note),
      ...badges,
    );
    what.title = `${row.name} ${row.note}`;
    const element = html("div", "row item", time, ...parties, what);
    element.role = "option";
    element.style.top = `${top}px`;
    element.addEventListener("mousedown", () => this.#choose(row));
    return element;
  }
}
