import {
  andThen,
  ConfigurationError,
  defineOptions,
  inTurn,
  isBinding,
  type MaybeAsync,
  type Message,
  normalizePath,
  type OptionRule,
  option,
  refuseBlanks,
} from "@indigojs/core";
import { type QName, sameName, type XmlElement } from "@indigojs/xml";
import { type Destination, destinationOption } from "./outlet.ts";
import { type Shadow, shadowOption } from "./shadow.ts";

/** Conditions on a message, all of which must be true. An action or address that ends with `*` matches as a prefix. */
export interface RouteMatch {
  /** The message's action, or an array of alternatives. */
  readonly action?: string | readonly string[] | undefined;
  /**
   * The `To` header, or the endpoint's address if there is no WS-Addressing. A value that starts with `/` matches only
   * the path.
   */
  readonly address?: string | undefined;
  /** A header that the message must have, optionally with this exact text. */
  readonly header?: (QName & { readonly text?: string | undefined }) | undefined;
  /**
   * The name of the first body element, or a predicate on that element. Only a predicate causes the body to be parsed
   * into a tree.
   */
  readonly body?: QName | ((element: XmlElement) => MaybeAsync<boolean>) | undefined;
  /** The name of the router endpoint that received the message. */
  readonly endpoint?: string | undefined;
}

/** A rule that sends matching messages to a destination. */
export interface Route {
  /** Selects the messages for this route. By default it matches every message. */
  readonly match?: RouteMatch | ((message: Message, endpoint: Arrival["endpoint"]) => MaybeAsync<boolean>) | undefined;
  readonly to: Destination;
  /** Destinations to try in order if a message could not be delivered. */
  readonly backups?: readonly Destination[] | undefined;
  /** A second service that receives a copy of each message. Its replies are compared with those from `to`. */
  readonly shadow?: Shadow | undefined;
  /** If several routes match, only those with the highest priority are used. Default 0. */
  readonly priority?: number | undefined;
  /** Declares that these messages have no reply. Needed only if the endpoint has no WS-Addressing. */
  readonly oneWay?: boolean | undefined;
  /**
   * Declares that these messages are safe to process twice, so a backup is also tried after a timeout or a lost
   * connection.
   */
  readonly idempotent?: boolean | undefined;
}

/** A received message and the endpoint that received it. */
export interface Arrival {
  readonly message: Message;
  readonly endpoint: { readonly name: string | undefined; readonly address: string };
}

type Test = (arrival: Arrival, tree: () => XmlElement | undefined) => MaybeAsync<boolean>;

const NAME = { localName: option.text, namespace: option.text };
const QNAME = defineOptions<QName>(NAME);
const named =
  (rule: OptionRule): OptionRule =>
  (name, path, owner) => {
    option.ifLiteral(rule)(name, path, owner);
    option.text((name as QName | null)?.localName, `${path}.localName`, owner);
    refuseBlanks(name as object, path, owner);
  };
const CONDITIONS = defineOptions<RouteMatch>({
  action: option.oneOrMany(option.text),
  address: option.text,
  header: named(defineOptions<NonNullable<RouteMatch["header"]>>({ ...NAME, text: option.text })),
  body: (body, path, owner) => (typeof body === "function" ? undefined : named(QNAME)(body, path, owner)),
  endpoint: option.text,
});

/** The rule for a route. */
export const routeOption: OptionRule = defineOptions<Route>({
  match: (match, path, owner) => (typeof match === "function" ? undefined : CONDITIONS(match, path, owner)),
  to: destinationOption,
  backups: option.listOf(destinationOption),
  shadow: shadowOption,
  priority: option.any,
  oneWay: option.flag,
  idempotent: option.flag,
});

/** Chooses the routes for a message. */
export class RoutingTable {
  readonly #entries: readonly { readonly route: Route; readonly priority: number; readonly tests: readonly Test[] }[];

  constructor(routes: readonly Route[]) {
    if (!Array.isArray(routes) || routes.length === 0)
      throw new ConfigurationError("A router needs routes: [{ to: { address, binding } }].");
    this.#entries = routes
      .map((route: Route, index) => ({ route, priority: route.priority ?? 0, tests: testsOf(route, index + 1) }))
      .sort((a, b) => b.priority - a.priority);
  }

  /** Returns the routes for a message. It is async only if a predicate is. */
  select(arrival: Arrival): Route[] | Promise<Route[]> {
    let elements: XmlElement[] | undefined;
    const tree = (): XmlElement | undefined => {
      elements ??= arrival.message.body.elements();
      return elements[0];
    };
    const routes: Route[] = [];
    const searched = inTurn(this.#entries, ({ route, priority, tests }) => {
      if (routes.length > 0 && priority < (routes[0]?.priority ?? 0)) return "done";
      const missed = inTurn(tests, (test) => andThen(test(arrival, tree), (holds) => (holds ? undefined : true)));
      return andThen(missed, (isMissed) => void (isMissed || routes.push(route)));
    });
    return andThen(searched, () => routes);
  }
}

function testsOf(route: Route, number: number): Test[] {
  const { match = {}, to, backups = [], priority = 0 } = route;
  const invalid = (problem: string): Error => new ConfigurationError(`Route ${number} ${problem}`);
  if (![to, ...backups].every((destination) => isBinding(destination?.binding)))
    throw invalid("needs an address and a binding for each destination: to: { address, binding }.");
  if (!Number.isFinite(priority)) throw invalid("has a priority that is not a number.");
  if (typeof match === "function") return [({ message, endpoint }) => match(message, endpoint)];
  // A setting that is missing from the environment must not make a route take every message.
  const blank = Object.entries({ match: Object.hasOwn(route, "match") ? route.match : {}, ...match }).find(
    ([, value]) => value === undefined || value === null,
  );
  if (blank) throw invalid(`has no value for ${blank[0]}. Give it one, or leave it out.`);
  const { action, address, header, body, endpoint } = match;

  const tests: Test[] = [];
  if (endpoint !== undefined) tests.push((arrival) => arrival.endpoint.name === endpoint);
  if (action !== undefined) {
    const patterns = [action].flat();
    tests.push(({ message }) => patterns.some((pattern) => fits(message.headers.action ?? "", pattern)));
  }
  if (address !== undefined) tests.push(addressTest(address));
  if (header) {
    tests.push(({ message }) =>
      message.headers
        .findAll(header.localName, header.namespace)
        .some(({ element }) => header.text === undefined || element.text.trim() === header.text),
    );
  }
  if (body) {
    tests.push(({ message }, tree) => {
      const first = typeof body === "function" ? tree() : message.body.firstElement;
      return first !== undefined && (typeof body === "function" ? body(first as XmlElement) : sameName(first, body));
    });
  }
  return tests;
}

function fits(text: string, pattern: string): boolean {
  return pattern.endsWith("*") ? text.startsWith(pattern.slice(0, -1)) : text === pattern;
}

function addressTest(address: string): Test {
  const pattern = normalizePath(address);
  return ({ message, endpoint }) => {
    const to = message.headers.to ?? endpoint.address;
    return fits(normalizePath(address[0] === "/" && URL.canParse(to) ? new URL(to).pathname : to), pattern);
  };
}
