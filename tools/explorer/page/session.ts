// The page's stream of events: sessions that open and end, and their callbacks.
import type { VisitEvent } from "../src/api.ts";
import { button, byId, clock, drawJson, html, isRefusal, post, textField } from "./dom.ts";

const MAX_SHOWN = 500;

export class Sessions {
  /** Names this page to the server, once the stream is open. */
  visit: Promise<string>;
  readonly #open = new Set<string>();
  #endpoint = "";

  constructor() {
    const events = new EventSource("events");
    this.visit = new Promise((resolve) => {
      events.addEventListener("message", ({ data }) => {
        const event: VisitEvent = JSON.parse(data);
        if (event.kind !== "visit") return this.#show(event);
        resolve(event.id);
        this.visit = Promise.resolve(event.id);
        byId("notice").textContent = "";
      });
    });
    events.addEventListener("error", () => {
      byId("notice").textContent = "The connection to indigo explore is lost.";
      for (const endpoint of this.#open) this.#show({ kind: "ended", endpoint, error: "The connection is lost." });
    });
    byId("end").addEventListener("click", async () =>
      post("end", { visit: await this.visit, endpoint: this.#endpoint }),
    );
  }

  choose(endpoint: string, hasCallbacks: boolean): void {
    this.#endpoint = endpoint;
    byId("session").hidden = !hasCallbacks && byId("callbacks").childElementCount === 0;
    byId<HTMLButtonElement>("end").disabled = !this.#open.has(endpoint);
  }

  #show(event: Exclude<VisitEvent, { kind: "visit" }>): void {
    const entry = html("div", "event", clock());
    if (event.kind === "callback") {
      entry.append(html("b", "", event.operation), drawJson(event.input.replace(/\n\s*/g, " ")));
      if (event.question) entry.append(this.#question(event.operation, event.question));
    } else {
      this.#open[event.kind === "opened" ? "add" : "delete"](event.endpoint);
      entry.append(
        html(
          "span",
          event.error ? "error" : "aside",
          `Session ${event.kind} on ${event.endpoint}. ${event.error ?? ""}`,
        ),
      );
    }
    const list = byId("callbacks");
    list.prepend(entry);
    list.children[MAX_SHOWN]?.remove();
    this.choose(this.#endpoint, true);
  }

  #question(operation: string, { id, sample }: { id: string; sample: string }): HTMLElement {
    const field = textField("textarea", `The result of ${operation}, as JSON`, sample);
    const problem = html("span", "error");
    const answer = button("primary", "Answer", async () => {
      const reply = await post<object>("answer", { visit: await this.visit, question: id, input: field.value });
      if (isRefusal(reply)) problem.textContent = reply.refused;
      else box.replaceChildren(html("span", "aside", `Answered ${field.value}`));
    });
    const box = html("div", "question", field, answer, problem);
    return box;
  }
}
