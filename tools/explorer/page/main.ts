// Nothing here is stored. The address holds only the names of the endpoint and the operation.
import type { CallRequest, EndpointView, OperationView, Outcome, Overview, Snippets } from "../src/api.ts";
import { button, byId, clock, html, isRefusal, post } from "./dom.ts";
import { Editor } from "./editor.ts";
import { showOutcome, statusOf } from "./outcome.ts";
import { Sessions } from "./session.ts";

const MAX_HISTORY = 100;
const CHECK_DELAY_MS = 250;

/** What is kept of an operation while another is shown. */
interface Work {
  input: string;
  outcome?: Outcome;
}

const field = (id: string): HTMLInputElement => byId(id);
const overview = await post<Overview>("overview", {});
if (isRefusal(overview)) {
  byId("notice").textContent = overview.refused;
  throw new Error(overview.refused);
}
const { endpoints, contracts, preferred, source } = overview;
const sessions = new Sessions();
const editor = new Editor(changed);
const works = new Map<string, Work>();
const addresses = new Map<EndpointView, string>();
let endpoint: EndpointView | undefined;
let current: { endpoint: EndpointView; key: string; view: OperationView; work: Work } | undefined;
let calling: AbortController | undefined;
// Each counts the questions of one kind, so that a late answer to an earlier one is dropped.
let [navigations, checks] = [0, 0];

const linkTo = (name: string, operation: string): string => `#${new URLSearchParams({ endpoint: name, operation })}`;
const links = (): HTMLAnchorElement[] => [...byId("operations").querySelectorAll<HTMLAnchorElement>("a:not([hidden])")];

async function typed(): Promise<CallRequest> {
  const request = {
    endpoint: current?.endpoint.name ?? "",
    operation: current?.key ?? "",
    input: editor.text,
    address: field("address").value.trim(),
    user: field("user").value,
    password: field("password").value,
    token: field("token").value,
    httpHeaders: endpoint?.isHttp ? field("httpHeaders").value : "",
    soapHeaders: field("soapHeaders").value,
  };
  return { ...request, visit: await sessions.visit };
}

function changed(): void {
  if (current) current.work.input = editor.text;
  const turn = ++checks;
  setTimeout(async () => {
    if (turn !== checks) return;
    const answer = editor.unreadable ?? (await post<object>("check", await typed()));
    if (turn === checks) editor.report(isRefusal(answer) ? answer : undefined);
  }, CHECK_DELAY_MS);
}

function filter(): void {
  const words = field("search").value.toLowerCase().split(/\s+/);
  for (const link of byId("operations").querySelectorAll("a"))
    link.hidden = !words.every((word) => link.textContent?.toLowerCase().includes(word));
}

function showEndpoint(next: EndpointView): void {
  const contract = contracts[next.contractIndex ?? -1];
  endpoint = next;
  byId<HTMLSelectElement>("endpoint").selectedIndex = endpoints.indexOf(next);
  Object.assign(field("address"), { value: addresses.get(next) ?? "", placeholder: next.address ?? "Type an address" });
  byId("http").hidden = !next.isHttp;
  byId("about").replaceChildren(
    html("b", "", next.contract),
    html("span", "", contract?.documentation ?? ""),
    html("span", "", contract ? next.about : ""),
  );
  const items = (contract?.operations ?? []).map(({ key, documentation = "" }) =>
    Object.assign(html("a", "", html("b", "", key), html("small", "", documentation)), {
      href: linkTo(next.name, key),
      title: key,
    }),
  );
  byId("operations").replaceChildren(...items);
  sessions.choose(next.name, contract?.hasCallbacks === true);
  filter();
}

async function navigate(): Promise<void> {
  const turn = ++navigations;
  const asked = new URLSearchParams(location.hash.slice(1));
  const named = (name: string | null | undefined) => endpoints.find((each) => each.name === name);
  const next = named(asked.get("endpoint")) ?? named(preferred) ?? (endpoints[0] as EndpointView);
  if (next !== endpoint) showEndpoint(next);
  const { operations = [] } = contracts[next.contractIndex ?? -1] ?? {};
  const { key = "", documentation = "" } =
    operations.find((each) => each.key === asked.get("operation")) ?? operations[0] ?? {};
  for (const link of byId("operations").querySelectorAll("a")) {
    link.ariaCurrent = link.title === key ? "page" : null;
    link.tabIndex = link.title === key ? 0 : -1;
    if (link.title === key) link.scrollIntoView({ block: "nearest" });
  }
  current = undefined;
  checks++;
  const view = key
    ? await post<OperationView>("operation", { endpoint: next.name, operation: key })
    : { refused: next.about };
  if (turn !== navigations) return;
  byId("call").hidden = isRefusal(view);
  if (isRefusal(view)) return showOutcome(view.refused);
  const id = JSON.stringify([next.contractIndex, key]);
  const work = works.get(id) ?? { input: view.sample };
  works.set(id, work);
  current = { endpoint: next, key, view, work };
  document.title = `${key} · Indigo explorer`;
  byId("name").textContent = key;
  byId("signature").textContent = view.signature;
  byId("documentation").textContent = documentation;
  byId("faults").textContent = view.faults.length > 0 ? `Faults: ${view.faults.join(", ")}` : "";
  byId("copied").textContent = "";
  editor.show(view.schema, work.input);
  showOutcome(work.outcome ?? "Press Send, or Ctrl+Enter, to call the operation.");
}

function remember(request: CallRequest, work: Work, outcome: Outcome): void {
  const { endpoint: name, operation, input } = request;
  const entry = button("entry", "", () => {
    Object.assign(work, { input, outcome });
    history.pushState(null, "", linkTo(name, operation));
    return navigate();
  });
  entry.append(clock(), html("b", "", operation), ...statusOf(outcome));
  byId("history").prepend(entry);
  byId("history").children[MAX_HISTORY]?.remove();
}

async function send(): Promise<void> {
  if (!current || calling) return;
  if (editor.unreadable) return editor.report(editor.unreadable, true);
  const { work } = current;
  calling = new AbortController();
  const { signal } = calling;
  checks++;
  byId("send").textContent = "Cancel";
  showOutcome("Calling…");
  const request = await typed();
  const answer = await post<Outcome>("call", request, signal);
  calling = undefined;
  byId("send").textContent = "Send";
  if (!isRefusal(answer)) {
    work.outcome = answer;
    remember(request, work, answer);
  }
  if (current?.work !== work) return;
  editor.report(isRefusal(answer) && !signal.aborted ? answer : undefined, true);
  showOutcome(isRefusal(answer) ? answer.refused : answer);
}

async function copy(kind: keyof Snippets): Promise<void> {
  const answer = editor.unreadable ?? (await post<Snippets>("snippets", await typed()));
  if (isRefusal(answer)) return editor.report(answer, true);
  byId("copied").textContent = await navigator.clipboard.writeText(answer[kind]).then(
    () => `Copied the ${kind === "command" ? "command" : "code"}.`,
    () => "The browser did not allow copying.",
  );
}

byId("endpoint").title = source;
byId("endpoint").append(
  ...endpoints.map(
    ({ name, contractIndex }) => new Option(contractIndex === undefined ? `${name} (not supported)` : name, name),
  ),
);
byId("endpoint").addEventListener("change", () => {
  location.hash = linkTo(field("endpoint").value, current?.key ?? "");
});
byId("address").addEventListener("input", () => endpoint && addresses.set(endpoint, field("address").value));
byId("access-toggle").addEventListener("click", () => {
  byId("access").hidden = !byId("access").hidden;
  byId("access-toggle").ariaExpanded = `${!byId("access").hidden}`;
});
byId("search").addEventListener("input", filter);
byId("send").addEventListener("click", () => (calling ? calling.abort() : send()));
for (const kind of ["typescript", "command"] as const) byId(kind).addEventListener("click", () => copy(kind));
for (const kind of ["sample", "least"] as const)
  byId(kind).addEventListener("click", () => {
    if (current) editor.show(current.view.schema, current.view[kind]);
    changed();
  });
document.querySelector("nav")?.addEventListener("keydown", (event) => {
  const all = links();
  const step = event.key === "ArrowDown" ? 1 : event.key === "ArrowUp" ? -1 : 0;
  if (event.key === "Enter" && !event.ctrlKey && !event.metaKey && event.target === byId("search")) all[0]?.click();
  if (step === 0) return;
  event.preventDefault();
  (all[all.indexOf(event.target as HTMLAnchorElement) + step] ?? (step < 0 ? byId("search") : undefined))?.focus();
});
addEventListener("keydown", (event) => {
  if (event.key === "Enter" && (event.ctrlKey || event.metaKey)) void send();
  else if (event.key === "/" && !(event.target as Element).matches("input, textarea, select")) field("search").select();
  else return;
  event.preventDefault();
});
addEventListener("hashchange", navigate);
await navigate();
