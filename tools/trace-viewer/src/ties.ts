import type { Hop, Sighting } from "./join/model.ts";

const MAX_PASSES = 8;

/** What ties messages together: calls and traces, and if `wide` also sessions and sequences. */
class Ties {
  readonly #wide: boolean;
  readonly #ids = new Set<string>();
  readonly #partners = new Set<Sighting>();

  constructor(wide: boolean) {
    this.#wide = wide;
  }

  add({ sightings }: Hop): void {
    const ids = this.#ids;
    for (const { record, partner } of sightings) {
      const { messageId, relatesTo, traceId, sequence, number, contexts, session } = record;
      if (this.#wide && session) ids.add(session);
      if (this.#wide && contexts) for (const id of contexts) if (id) ids.add(id);
      if (!this.#wide && sequence) ids.add(`${sequence}#${number}`);
      if (traceId) ids.add(traceId);
      if (messageId) ids.add(messageId);
      if (relatesTo) ids.add(relatesTo);
      if (partner) this.#partners.add(partner);
    }
  }

  holds({ sightings }: Hop): boolean {
    const ids = this.#ids;
    return sightings.some((sighting) => {
      const { messageId, relatesTo, traceId, sequence, number, contexts, session } = sighting.record;
      if (this.#wide && (ids.has(session) || contexts?.some((id) => ids.has(id)))) return true;
      if (ids.has(messageId) || ids.has(relatesTo) || ids.has(traceId) || this.#partners.has(sighting)) return true;
      return !this.#wide && sequence !== "" && ids.has(`${sequence}#${number}`);
    });
  }
}

/** The messages that are tied to one, directly or through others. */
export function tiedTo(chosen: Hop, hops: readonly Hop[], wide: boolean): Set<Hop> {
  const ties = new Ties(wide);
  const members = new Set([chosen]);
  ties.add(chosen);
  for (let pass = 0, before = 0; pass < MAX_PASSES && members.size > before; pass++) {
    before = members.size;
    for (const hop of pass % 2 === 0 ? hops : hops.toReversed())
      if (!members.has(hop) && ties.holds(hop) && members.add(hop)) ties.add(hop);
  }
  return members;
}
