// Who is at the other end of a message that only one side has logged, and whether it was lost.
import { TRANSPORT } from "../read/records.ts";
import type { Clocks } from "./clocks.ts";
import { endOf } from "./hops.ts";
import {
  type Endpoint,
  groupBy,
  type Hop,
  indexAt,
  MAX_TRANSIT_MS,
  type Party,
  type Sighting,
  spanAt,
} from "./model.ts";

/** What the joined messages of one session, or of one address, show. */
interface Route {
  readonly peers: Set<Endpoint>;
  /** What was sent and surely arrived. It is in the order of time, as the hops are. */
  readonly delivered: Sighting[];
}

/** The other ends of each endpoint, from the messages that both ends have logged. */
export class Routes {
  readonly #hops: readonly Hop[];
  /** By session, where `""` stands for all. */
  readonly #routes = new Map<Endpoint, Map<string, Route>>();
  #requests: Map<string, Hop[]> | undefined;

  constructor(hops: readonly Hop[]) {
    this.#hops = hops;
    for (const hop of hops) {
      const [sent, received] = [endOf(hop, true), endOf(hop, false)];
      if (!sent || !received) continue;
      this.#add(sent, received);
      this.#add(received, sent);
    }
  }

  /** The party at the other end, if only one can be. */
  peerOf(own: Sighting): Party | undefined {
    const [peer, ...others] = this.#peersOf(own);
    return others.every(({ party }) => party === peer?.party) ? peer?.party : undefined;
  }

  /** Marks each message that its receiver would have logged if it had arrived. */
  markLosses(clocks: Clocks): void {
    const lonely = (sent: boolean): Sighting[] =>
      this.#hops.flatMap((hop) => (endOf(hop, !sent) === undefined && endOf(hop, sent)) || []);
    const missing = lonely(true).filter(({ hop, endpoint }) => !hop.unsure && endpoint.depth > 0);
    if (missing.length === 0) return;
    const unexplained = groupBy(lonely(false), ({ endpoint }) => endpoint.party);
    const answered = new Set(this.#hops.flatMap(({ sightings }) => sightings.map(({ record }) => record.relatesTo)));
    const isAnswered = (sent: Sighting): boolean =>
      sent.answered || (sent.record.messageId !== "" && !sent.copies && answered.has(sent.record.messageId));
    const absent = missing.filter((sent) => {
      const peers = this.#peersOf(sent);
      return peers.length > 0 && peers.every((peer) => this.#wouldHaveLogged(peer, sent, clocks));
    });
    // An answer to a request that the known services lack shows that the address has another, with no log.
    const shared = new Set(absent.filter(isAnswered).map(({ endpoint }) => endpoint));
    const lastUnexplained = new Map<string, number>();
    for (const [{ index }, all] of unexplained)
      for (const { record, time } of all) {
        lastUnexplained.set(`${index} ${record.action}`, time);
        lastUnexplained.set(`${index}*`, time);
      }
    for (const sent of absent) {
      // Without an id, a record that was not matched may be of this message after all.
      const mayHaveArrived = ({ party, depth }: Endpoint): boolean => {
        const keys = sent.record.action ? [` ${sent.record.action}`, " "] : ["*"];
        const since = sent.time + (clocks.between(sent, party)?.low ?? 0);
        if (sent.isNamed && depth === sent.endpoint.depth) return false;
        return keys.some((key) => (lastUnexplained.get(party.index + key) ?? -Infinity) >= since);
      };
      sent.hop.lost = !shared.has(sent.endpoint) && !this.#peersOf(sent).some(mayHaveArrived);
    }
  }

  #add(own: Sighting, other: Sighting): void {
    const routes = this.#routes.get(own.endpoint) ?? new Map<string, Route>();
    if (routes.size === 0) this.#routes.set(own.endpoint, routes.set("", { peers: new Set(), delivered: [] }));
    routes.get("")?.peers.add(other.endpoint);
    const { session } = own.record;
    if (session === "") return;
    const route = routes.get(session) ?? { peers: new Set(), delivered: [] };
    if (route.peers.size === 0) routes.set(session, route);
    route.peers.add(other.endpoint);
    if (own.sent) route.delivered.push(own);
  }

  #peersOf(own: Sighting): Endpoint[] {
    const { endpoint, record, partner } = own;
    const routes = this.#routes.get(endpoint);
    const session = record.session === "" ? undefined : routes?.get(record.session);
    if (session) return [...session.peers];
    // A service has many clients, of which only a reply's is known: it sent the request.
    const call = partner?.hop.sightings.includes(partner) ? partner.hop : this.#requestOf(own);
    const other = call && endOf(call, own.sent);
    if (other) return [other.endpoint];
    return endpoint.side === "client" && endpoint.address !== "" ? [...(routes?.get("")?.peers ?? [])] : [];
  }

  #requestOf({ record, endpoint, sent }: Sighting): Hop | undefined {
    if (record.relatesTo === "") return undefined;
    this.#requests ??= groupBy(
      this.#hops,
      ({ sightings }) => sightings.find((each) => each.record.messageId)?.record.messageId ?? "",
    );
    const own = this.#requests
      .get(record.relatesTo)
      ?.filter((hop) => endOf(hop, !sent)?.endpoint.party === endpoint.party);
    return own?.length === 1 ? own[0] : undefined;
  }

  #wouldHaveLogged(peer: Endpoint, sent: Sighting, clocks: Clocks): boolean {
    const offset = clocks.between(sent, peer.party);
    if (offset === undefined || peer.depth !== TRANSPORT) return false;
    const arrivalOf = (later: Sighting | undefined): Sighting | undefined => later && endOf(later.hop, false);
    const { span, lastReceive } = spanAt(peer, sent.time + offset.low);
    if (span.first > sent.time + (span.isStart ? offset.likely : offset.low)) return false;
    const isOvertakenBy = (later: Sighting | undefined): boolean =>
      arrivalOf(later)?.span === span && arrivalOf(later)?.endpoint === peer;
    if (sent.copies?.slice(sent.copies.indexOf(sent) + 1).some(isOvertakenBy)) return true;
    // WCF leaves out the messages that are too large or that a filter excludes, and its log does not show where.
    if (!span.isNumbered) return false;
    const delivered = this.#routes.get(sent.endpoint)?.get(sent.record.session)?.delivered ?? [];
    const next = delivered[indexAt(delivered, sent.time + sent.endpoint.party.tick)];
    return isOvertakenBy(next) || lastReceive > sent.time + offset.high + MAX_TRANSIT_MS;
  }
}
