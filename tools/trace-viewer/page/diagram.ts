import type { Diagram, Lane, Row } from "../src/api.ts";
import { colored, html, kindOf, marksOf, svg } from "./dom.ts";
import { duration } from "./time.ts";

const GUTTER = 76;
const STEP = 30;
const MIN_LANE = 190;
const CHAR_WIDTH = 6.6;

function labelOf(row: Row, room: number): string {
  const marks = marksOf(row)
    .map((mark) => ` · ${mark}`)
    .join("");
  const text = `${row.name} ${row.note}`.trim();
  const length = Math.max(10, Math.floor(room / CHAR_WIDTH) - marks.length);
  return (text.length > length ? `${text.slice(0, length - 1)}…` : text) + marks;
}

function arrow(row: Row, from: number, to: number, y: number, laneWidth: number): SVGElement[] {
  const self = from === to;
  const sign = self ? -1 : Math.sign(to - from);
  const end = row.lost && !self ? to - sign * 26 : to - sign * 2;
  const shaft = self ? `M${from} ${y - 8}h24v8H${end}` : `M${from} ${y}H${end}`;
  const head = row.lost
    ? `M${end - 4} ${y - 4}l8 8m0-8l-8 8`
    : `M${end - sign * 7} ${y - 4}L${end} ${y}l${-sign * 7} 4`;
  const label = labelOf(row, self ? laneWidth : Math.abs(to - from) + laneWidth / 3);
  return [
    svg("path", { class: "shaft", d: shaft }),
    svg("path", { d: head }),
    svg("text", { x: (from + to) / 2, y: y - (self ? 11 : 6) }, label),
  ];
}

/** Draws a sequence diagram that fits a width, or is as wide as its lanes need. */
export function drawDiagram({ rows, start, chosenAt }: Diagram, width: number, choose: (row: Row) => void): Element[] {
  // A process that talks to itself gets a lane for each of its sides.
  const isSelf = ({ from, to }: Row): boolean => from.party >= 0 && from.name === to.name && from.detail === to.detail;
  const split = new Set(rows.filter(isSelf).flatMap(({ from, to }) => [from.party, to.party]));
  const keyOf = ({ party, name, side }: Lane): string => `${party} ${name} ${split.has(party) ? side : ""}`;
  const lanes = [...new Map(rows.flatMap(({ from, to }) => [from, to]).map((lane) => [keyOf(lane), lane])).values()];
  const laneWidth = Math.max(MIN_LANE, Math.floor((width - GUTTER) / lanes.length));
  const xs = new Map(lanes.map((lane, index) => [keyOf(lane), GUTTER + (index + 0.5) * laneWidth]));
  const xOf = (lane: Lane): number => xs.get(keyOf(lane)) ?? 0;
  const size = { width: GUTTER + lanes.length * laneWidth, height: rows.length * STEP + 16 };

  const heads = html("div", "lanes");
  heads.style.paddingLeft = `${GUTTER}px`;
  heads.style.width = `${size.width}px`;
  for (const lane of lanes) {
    const name = split.has(lane.party) && lane.side ? `${lane.name} (${lane.side})` : lane.name;
    const head = colored(html("div", "lane", html("div", "", name, html("small", "", lane.detail))), lane);
    head.style.width = `${laneWidth}px`;
    head.title = `${name}\n${lane.detail}`;
    heads.append(head);
  }

  const lifelines = lanes.map((lane) =>
    colored(svg("path", { class: "lifeline", d: `M${xOf(lane)} 0V${size.height}` }), lane),
  );
  const hops = rows.map((row, index) => {
    const top = 6 + index * STEP;
    const hop = svg(
      "g",
      { class: `hop ${kindOf(row)}${index === chosenAt ? " chosen" : ""}` },
      svg("title", {}, `${row.name} ${row.note}`),
      svg("rect", { y: top, width: size.width, height: STEP }),
      svg("text", { class: "offset", x: GUTTER, y: top + 22 }, `+${duration(row.time - start)}`),
      ...arrow(row, xOf(row.from), xOf(row.to), top + 21, laneWidth),
    );
    hop.addEventListener("click", () => choose(row));
    return hop;
  });
  return [heads, svg("svg", { ...size, role: "img", "aria-label": "Sequence diagram" }, ...lifelines, ...hops)];
}
