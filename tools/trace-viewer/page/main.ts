import type { Detail, Diagram, Row, Status } from "../src/api.ts";
import { drawDiagram } from "./diagram.ts";
import { ask, byId, counted, onChoice, showChoice } from "./dom.ts";
import { List } from "./list.ts";
import { MessagePane } from "./message.ts";
import { change, readAddress, state } from "./state.ts";
import { duration } from "./time.ts";

const POLL_MS = 500;
const NO_FILTERS = { search: "", only: "", party: "", protocol: "" };

const search = byId<HTMLInputElement>("search");
const party = byId<HTMLSelectElement>("party");
const protocol = byId<HTMLInputElement>("protocol");
const follow = byId<HTMLInputElement>("follow");
const list = new List(() => ({ ...state }), choose);
const message = new MessagePane((text) => filter({ search: text }));
let status: Status | undefined;

function choose({ id }: Row): void {
  change({ id: `${id}` });
  void showChosen(true);
}

/** The diagram also shows messages that the filters leave out of the list. Choosing one of those clears the filters. */
async function chooseInDiagram(row: Row): Promise<void> {
  choose(row);
  if (!(await list.reveal())) filter(NO_FILTERS);
}

async function showChosen(reveal: boolean): Promise<void> {
  const { id, search, scope } = state;
  const [detail, diagram] = await Promise.all([
    ask<Detail>("detail", { id, search }),
    ask<Diagram>("diagram", { id, scope }),
  ]);
  if (detail === undefined || diagram === undefined || list.total === 0) return;
  message.show(detail);
  const view = byId("diagram");
  const { earlier, later, rows } = diagram;
  const total = counted(earlier + rows.length + later, "message");
  byId("extent").textContent = earlier + later > 0 ? `${earlier + 1}–${earlier + rows.length} of ${total}` : total;
  view.replaceChildren(...drawDiagram(diagram, view.offsetWidth - 16, chooseInDiagram));
  if (reveal && innerWidth > 900) view.querySelector(".chosen")?.scrollIntoView({ block: "nearest" });
}

/** Keeps the chosen message if the list has it, and otherwise goes to the first. */
async function showList(): Promise<void> {
  if (await list.reveal()) return showChosen(true);
  if (list.total > 0) return list.goTo(0);
  // The choice is remembered, for when the filters are cleared.
  message.show(undefined);
  for (const id of ["diagram", "extent"]) byId(id).replaceChildren();
}

function showControls(): void {
  if (search.value !== state.search) search.value = state.search;
  party.value = state.party;
  protocol.checked = state.protocol === "";
  showChoice(byId("only"), state.only);
  showChoice(byId("scope"), state.scope);
}

function filter(changes: Partial<typeof state>): void {
  change({ search: search.value, ...changes });
  showControls();
  void showList();
}

function showStatus({ counts, parties, offsets, files }: Status): void {
  for (const button of byId("only").querySelectorAll("button")) {
    const count = counts[(button.value || "all") as keyof Status["counts"]];
    (button.lastElementChild as Element).textContent = count > 0 ? count.toLocaleString("en") : "";
  }
  const names = ["Every process", ...parties];
  if (`${names}` !== `${[...party.options].map(({ text }) => text)}`) {
    party.replaceChildren(...names.map((name, index) => new Option(name, index > 0 ? `${index - 1}` : "")));
    party.value = state.party;
  }
  const clocks = offsets.flatMap((ms, index) =>
    Math.abs(ms) < 1 ? [] : `${parties[index]} is ${duration(Math.abs(ms))} ${ms > 0 ? "ahead" : "behind"}`,
  );
  byId("clocks").textContent = clocks.length > 0 ? `Clocks corrected: ${clocks.join(", ")}` : "";
  byId("clocks").title = clocks.join("\n");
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
    const wasEmpty = list.total === 0;
    status = next;
    showStatus(next);
    await (wasEmpty ? showList() : list.refresh());
    if (follow.checked) await list.goTo(Infinity);
    else if (!wasEmpty) await showChosen(false);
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
  typing = setTimeout(() => filter({}), 150);
});
party.addEventListener("change", () => filter({ party: party.value }));
protocol.addEventListener("change", () => filter({ protocol: protocol.checked ? "" : "hide" }));
follow.addEventListener("change", () => follow.checked && list.goTo(Infinity));
for (const event of ["wheel", "mousedown"]) {
  document.querySelector("main")?.addEventListener(event, () => {
    follow.checked = false;
  });
}
addEventListener("resize", () => showChosen(false));
addEventListener("hashchange", () => {
  readAddress();
  showControls();
  void showList();
});
onChoice(byId("only"), (only) => filter({ only }));
onChoice(byId("scope"), (scope) => {
  change({ scope });
  void showChosen(true);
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

byId("zone").textContent = `Time (${new Intl.DateTimeFormat().resolvedOptions().timeZone})`;
readAddress();
showControls();
void poll();
