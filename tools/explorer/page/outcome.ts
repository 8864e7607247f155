import { drawXml } from "../../trace-viewer/page/xml.ts";
import type { Outcome } from "../src/api.ts";
import { button, byId, drawJson, html } from "./dom.ts";

const LABELS = { result: "OK", sent: "Sent", fault: "Fault", error: "Failed" };

export function statusOf({ kind, ms }: Outcome): HTMLElement[] {
  const time = ms < 1000 ? `${ms.toFixed(ms < 10 ? 1 : 0)} ms` : `${(ms / 1000).toFixed(2)} s`;
  return [html("b", `badge ${kind}`, LABELS[kind]), html("span", "took", time)];
}

function messageView(title: string, xml: string | undefined): HTMLElement[] {
  if (xml === undefined) return [];
  const copy = button("quiet", "Copy XML", () => navigator.clipboard.writeText(xml));
  return [
    html(
      "div",
      "message",
      html("div", "title", html("h3", "", title), copy),
      html("div", "xml", drawXml(xml, [], false)),
    ),
  ];
}

/** Shows what a call has led to, or a hint in its place. */
export function showOutcome(outcome: Outcome | string): void {
  if (typeof outcome === "string") {
    byId("status").replaceChildren();
    byId("result").replaceChildren(html("p", "hint", outcome));
    return;
  }
  const { kind, code = "", message, body, request, reply, warnings } = outcome;
  const value = html("div", "value", ...warnings.map((each) => html("p", "warning", each)));
  if (message !== undefined) value.append(html("p", "failure", message, html("small", "", code)));
  if (kind === "sent") value.append(html("p", "hint", "The operation is one-way, so it has no reply."));
  if (body) value.append(drawJson(body));
  byId("status").replaceChildren(...statusOf(outcome));
  byId("result").replaceChildren(
    value,
    html("div", "messages", ...messageView("Request", request), ...messageView("Reply", reply)),
  );
}
