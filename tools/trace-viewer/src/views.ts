import type { Detail, Diagram, Page, Status } from "./api.ts";
import type { Hop } from "./join/model.ts";
import type { Trace } from "./join/trace.ts";
import { detailOf, isFault, isOfProtocol, partyAt, rowOf } from "./rows.ts";
import { wordsOf } from "./search.ts";
import { plain } from "./text.ts";
import { tiedTo } from "./ties.ts";

/** Which messages the list shows. */
interface Filter {
  /** Words that must all occur. */
  readonly search: string;
  readonly only: string;
  readonly party: number;
  readonly hideProtocol: boolean;
}

const AROUND = 100;

const ONLY: Readonly<Record<Exclude<keyof Status["counts"], "all">, (hop: Hop) => boolean>> = {
  faults: isFault,
  retries: (hop) => hop.retry > 0,
  lost: (hop) => hop.lost,
  unsure: (hop) => hop.unsure,
};

/** Answers the page's questions about a trace. Each remembers its last answer. */
export class Views {
  readonly trace: Trace;
  #summary: Pick<Status, "parties" | "offsets" | "counts"> | undefined;
  #listed: { key: string; hops: readonly Hop[] } | undefined;
  #tied: { wide: boolean; members: Set<Hop>; hops: readonly Hop[] } | undefined;

  constructor(trace: Trace) {
    this.trace = trace;
  }

  summary(): Pick<Status, "parties" | "offsets" | "counts"> {
    const { hops, parties, sightings, clocks } = this.trace;
    if (this.#summary) return this.#summary;
    const latest = new Map(parties.map((party) => [party, -Infinity]));
    for (const { endpoint, time } of sightings)
      if (time > (latest.get(endpoint.party) ?? 0)) latest.set(endpoint.party, time);
    const count = (kind: keyof typeof ONLY): number => hops.filter(ONLY[kind]).length;
    this.#summary = {
      parties: parties.map(({ name, processId, half }) =>
        plain(`${name}${half && ` ${half}`}${processId && ` (${processId})`}`),
      ),
      offsets: [...latest].map(([party, time]) => time - clocks.corrected(party, time)),
      counts: {
        all: hops.length,
        faults: count("faults"),
        retries: count("retries"),
        lost: count("lost"),
        unsure: count("unsure"),
      },
    };
    return this.#summary;
  }

  /** @param chosen The id of a message whose place in the list is wanted. */
  list(filter: Filter, from: number, count: number, chosen: number): Page {
    const key = JSON.stringify(filter);
    if (this.#listed?.key !== key) {
      const { search, only, party, hideProtocol } = filter;
      const words = wordsOf(search);
      const kept = Object.hasOwn(ONLY, only) ? ONLY[only as keyof typeof ONLY] : undefined;
      const hops = this.trace.hops.filter(
        (hop) =>
          (kept?.(hop) ?? true) &&
          (party < 0 || partyAt(hop, true)?.index === party || partyAt(hop, false)?.index === party) &&
          !(hideProtocol && isOfProtocol(hop)) &&
          words.every((word) => [...hop.sightings, ...hop.possible].some(({ record }) => word.isIn(record))),
      );
      this.#listed = { key, hops };
    }
    const { hops } = this.#listed;
    const hop = this.#hopOf(chosen);
    const rows = hops.slice(from, from + count).map((each) => rowOf(each, this.trace));
    return { total: hops.length, chosenAt: hop ? hops.indexOf(hop) : -1, rows };
  }

  /** @param wide Whether sessions and sequences tie messages together, beside calls and traces. */
  diagram(id: number, wide: boolean): Diagram | undefined {
    const chosen = this.#hopOf(id);
    if (chosen === undefined) return undefined;
    if (this.#tied?.wide !== wide || !this.#tied.members.has(chosen)) {
      const members = tiedTo(chosen, this.trace.hops, wide);
      this.#tied = { wide, members, hops: this.trace.hops.filter((hop) => members.has(hop)) };
    }
    const { hops } = this.#tied;
    // Whole blocks, so that the picture stays still while the selection moves within it.
    const index = hops.indexOf(chosen);
    const earlier = Math.max(0, Math.floor(index / AROUND) - 1) * AROUND;
    const rows = hops.slice(earlier, earlier + 3 * AROUND).map((hop) => rowOf(hop, this.trace));
    return {
      start: hops[0]?.time ?? 0,
      earlier,
      later: hops.length - earlier - rows.length,
      chosenAt: index - earlier,
      rows,
    };
  }

  detail(id: number, search: string): Detail | undefined {
    const hop = this.#hopOf(id);
    return hop && detailOf(hop, this.trace, wordsOf(search));
  }

  /** The id of any of a message's records finds it, so an address still works after more has been joined to it. */
  #hopOf(id: number): Hop | undefined {
    return this.trace.sightings[id]?.hop;
  }
}
