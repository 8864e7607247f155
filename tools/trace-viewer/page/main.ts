import type { Detail, Diagram, Row, Status } from "../src/api.ts";
import { drawDiagram } from "./diagram.ts";
import { ask, byId, counted, html, onChoice } from "./dom.ts";
import { List } from "./list.ts";
import { drawXml } from "./xml.ts";

const POLL_MS = 500;

const search = byId<HTMLInputElement>("search");
const party = byId<HTMLSelectElement>("party");
const protocol = byId<HTMLInputElement>("protocol");
const follow = byId<HTMLInputElement>("follow");
const list = new List(choose);
let status: Status | undefined;
let detail: Detail | undefined;
let only = "";
let scope = "conversation";
let chosen = -1;
let copy = 0;
let headerOpen = false;

function choose({ id }: Row): void {
  list.mark(id);
  if (id === chosen) return;
  chosen = id;
  void showDetail().then(() => showDiagram(true));
}

async function showDiagram(reveal: boolean): Promise<void> {
  const diagram = chosen < 0 ? undefined : await ask<Diagram>("diagram", { id: chosen, scope });
  if (diagram === undefined) return;
  const view = byId("diagram");
  const { earlier, later, rows } = diagram;
  const total = counted(earlier + rows.length + later, "message");
  byId("extent").textContent = earlier + later > 0 ? `${earlier + 1}–${earlier + rows.length} of ${total}` : total;
  view.replaceChildren(...drawDiagram(diagram, chosen, view.offsetWidth - 16, choose));
  if (reveal && innerWidth > 900) view.querySelector(".chosen")?.scrollIntoView({ block: "nearest" });
}

async function showDetail(): Promise<void> {
  const answer = await ask<Detail>("detail", { id: chosen });
  if (answer === undefined) return;
  detail = answer;
  copy = 0;
  byId("title").textContent = detail.row.name;
  byId("facts").replaceChildren(
    ...detail.facts.flatMap(([name, value]) => {
      const link = Object.assign(html("button", "", value), { title: "Find the messages that have this" });
      link.addEventListener("click", () => {
        if (getSelection()?.isCollapsed === false) return;
        search.value = value;
        applyFilter();
      });
      return [html("dt", "", name), html("dd", "", link)];
    }),
  );
  byId("copies").replaceChildren(
    ...detail.copies.map(({ title }, index) =>
      Object.assign(html("button", "", title), { title, value: index, ariaPressed: `${index === copy}` }),
    ),
  );
  showXml();
}

function showXml(): void {
  const words = (search.value.match(/"[^"]+"|[^\s"]+/g) ?? []).map((word) => word.replaceAll('"', ""));
  const hasBody = !detail?.row.protocol;
  byId("xml").replaceChildren(drawXml(detail?.copies[copy]?.xml ?? "", words, headerOpen || !hasBody));
  const header = document.querySelector<HTMLDetailsElement>("#xml .header");
  if (header?.querySelector("mark")) header.open = true;
  header?.firstChild?.addEventListener("click", () => {
    headerOpen = !header.open;
  });
}

function applyFilter(): void {
  const filter = { search: search.value, only, party: party.value, protocol: protocol.checked ? "" : "hide" };
  void list.apply(filter).then(showXml);
}

function showStatus({ counts, parties, files }: Status): void {
  for (const button of byId("only").querySelectorAll("button")) {
    const count = counts[(button.value || "all") as keyof Status["counts"]];
    (button.lastElementChild as Element).textContent = count > 0 ? count.toLocaleString("en") : "";
  }
  if (party.length === 0) party.add(new Option("Every process", ""));
  for (let index = party.length - 1; index < parties.length; index++) party.add(new Option(parties[index], `${index}`));
  byId("files").textContent = files.map((path) => path.split(/[\\/]/).at(-1)).join(", ");
  byId("files").title = files.join("\n");
}

async function poll(): Promise<void> {
  const next = await ask<Status>("status");
  const notices = next?.notices ?? [
    "The viewer has stopped. Run indigo trace again, and open the address that it prints.",
  ];
  byId("notices").textContent = notices.join("\n");
  if (next && next.version !== status?.version) {
    status = next;
    showStatus(next);
    await list.refresh();
    if (follow.checked || chosen < 0) await list.goTo(follow.checked ? Infinity : 0);
    else void showDiagram(false);
  }
  setTimeout(poll, POLL_MS);
}

document.addEventListener("listed", () => {
  const all = status?.counts.all ?? 0;
  const empty = byId("empty");
  byId("total").textContent =
    `${list.total < all ? `${list.total.toLocaleString("en")} of ` : ""}${counted(all, "message")}`;
  empty.hidden = list.total > 0;
  empty.textContent =
    all > 0
      ? "No message matches the search and the filters."
      : "No messages yet. They will appear as they are logged.";
});

let typing: number | undefined;
search.addEventListener("input", () => {
  clearTimeout(typing);
  typing = setTimeout(applyFilter, 150);
});
for (const control of [party, protocol]) control.addEventListener("change", applyFilter);
follow.addEventListener("change", () => follow.checked && list.goTo(Infinity));
for (const event of ["wheel", "mousedown"]) {
  document.querySelector("main")?.addEventListener(event, () => {
    follow.checked = false;
  });
}
addEventListener("resize", () => showDiagram(false));
onChoice(byId("only"), (value) => {
  only = value;
  applyFilter();
});
onChoice(byId("scope"), (value) => {
  scope = value;
  void showDiagram(true);
});
onChoice(byId("copies"), (value) => {
  copy = Number(value);
  showXml();
});
byId("copy").addEventListener("click", async () => {
  const button = byId("copy");
  button.textContent = await navigator.clipboard.writeText(detail?.copies[copy]?.xml ?? "").then(
    () => "Copied",
    () => "Not allowed",
  );
  setTimeout(() => button.replaceChildren("Copy XML"), 1200);
});

document.addEventListener("keydown", (event) => {
  const inSearch = event.target === search;
  const steps: Record<string, number> = {
    ArrowDown: 1,
    ArrowUp: -1,
    PageDown: list.pageSize,
    PageUp: -list.pageSize,
    ...(inSearch ? {} : { Home: -Infinity, End: Infinity }),
  };
  const step = steps[event.key];
  if (event.key === "/" && !inSearch) search.select();
  else if (step && event.target !== party) {
    follow.checked = false;
    void list.step(step);
  } else return;
  event.preventDefault();
});

void poll();
