import type { Page, Row } from "../src/api.ts";
import { ask, byId, colored, html, kindOf, marksOf } from "./dom.ts";
import { localTime } from "./time.ts";

const ROW_HEIGHT = 28;
// Browsers lay out nothing taller than about 17 million pixels. Beyond this, a pixel of scrolling passes more rows.
const MAX_HEIGHT = 14_000_000;
const MARGIN = 30;

/** The list of messages. Only the rows in view are fetched and drawn. */
export class List {
  total = 0;
  readonly #view = byId("list");
  readonly #rows = byId("rows");
  readonly #query: () => Record<string, string>;
  readonly #choose: (row: Row) => void;
  #page: readonly Row[] = [];
  #first = 0;
  #chosenAt = -1;
  #loading: Promise<void> = Promise.resolve();

  /** @param query Gives the filters, and the id of the chosen message. */
  constructor(query: () => Record<string, string>, choose: (row: Row) => void) {
    this.#query = query;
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

  /** Fetches the rows in view. It resolves once the latest request has been drawn, which may be a later one. */
  async refresh(): Promise<void> {
    this.#loading = this.#load();
    for (let awaited: Promise<void> | undefined; awaited !== this.#loading; await awaited) awaited = this.#loading;
  }

  /** Scrolls to the chosen message. Resolves to false if the filters leave it out. */
  async reveal(): Promise<boolean> {
    await this.refresh();
    if (this.#chosenAt < 0) return false;
    await this.#scrollTo(this.#chosenAt, true);
    return true;
  }

  step(by: number): Promise<void> {
    return this.goTo(this.#chosenAt + by);
  }

  /** Brings the row at an index into view, and chooses it. */
  async goTo(wanted: number): Promise<void> {
    const index = Math.max(0, Math.min(wanted, this.total - 1));
    await this.#scrollTo(index, false);
    this.#select(index);
  }

  async #load(): Promise<void> {
    const { scrollTop } = this.#view;
    const from = Math.max(0, Math.floor((scrollTop * this.#scale) / ROW_HEIGHT) - MARGIN);
    const query = this.#query();
    const page = await ask<Page>("list", { ...query, from, count: this.pageSize + 2 * MARGIN });
    if (page === undefined) return;
    this.total = page.total;
    this.#page = page.rows;
    this.#first = from;
    if (query.id === this.#query().id) this.#chosenAt = page.chosenAt;
    this.#rows.style.height = `${Math.min(page.total * ROW_HEIGHT, MAX_HEIGHT)}px`;
    const shift = scrollTop * (this.#scale - 1);
    this.#rows.replaceChildren(...page.rows.map((row, index) => this.#draw(row, from + index, shift)));
    this.#mark();
    this.#view.dispatchEvent(new Event("listed", { bubbles: true }));
  }

  /** @param centered Whether a row that is out of view goes to the middle, and not to the nearest edge. */
  async #scrollTo(index: number, centered: boolean): Promise<void> {
    const view = this.#view;
    const [top, now] = [index * ROW_HEIGHT, view.scrollTop * this.#scale];
    const nearest = Math.max(top + ROW_HEIGHT - view.clientHeight, Math.min(top, now));
    view.scrollTop = (centered && nearest !== now ? top - view.clientHeight / 2 : nearest) / this.#scale;
    if (this.#page[index - this.#first] === undefined) await this.refresh();
  }

  #select(index: number): void {
    const row = this.#page[index - this.#first];
    if (row === undefined) return;
    this.#chosenAt = index;
    this.#mark();
    this.#choose(row);
  }

  #mark(): void {
    for (const [index, element] of [...this.#rows.children].entries())
      element.ariaSelected = `${this.#first + index === this.#chosenAt}`;
  }

  #draw(row: Row, index: number, shift: number): HTMLElement {
    const { date, clock, zone } = localTime(row.time);
    const time = html("span", "time", html("span", "date", date), ` ${clock}`);
    time.title = `${date} ${clock} ${zone}`;
    const parties = [row.from, row.to].map((lane) => colored(html("span", "party", lane.name), lane));
    const badges = marksOf(row).map((mark) => html("span", `badge ${row.unsure ? "protocol" : "retry"}`, mark));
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
    element.style.top = `${index * ROW_HEIGHT - shift}px`;
    element.addEventListener("mousedown", () => this.#select(index));
    return element;
  }
}
