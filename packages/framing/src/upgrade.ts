import type { Duplex } from "node:stream";
import { type BuildContext, ConfigurationError, ProtocolError } from "@indigojs/core";
import { type StreamSecurity, type StreamUpgrade, securityParts } from "@indigojs/core/security";
import type { Carrier } from "./carrier.ts";
import { Connection } from "./connection.ts";
import { FramingError } from "./decoder.ts";
import type { FramingRecord } from "./records.ts";
import type { Settings } from "./settings.ts";

const PROBE_TIMEOUT_MS = 2000;

// The upgrades of MC-NMF 2.2.3.5, for messages that say what to pass.
const WELL_KNOWN = new Map([
  ["application/negotiate", { title: "Windows transport security", code: "windows()" }],
  ["application/ssl-tls", { title: "TLS", code: "tls()" }],
]);

function titleOf(protocol: string): string {
  return WELL_KNOWN.get(protocol)?.title ?? `the transport security ${JSON.stringify(protocol)}`;
}

/** The one kind of security that a connection can have. */
export function streamSecurity(options: Settings): StreamSecurity | undefined {
  const [first, second] = securityParts(`${options.carrier.name}()`, options, "stream");
  if (!first || !second) return first;
  throw new ConfigurationError(
    `${options.carrier.name}() takes one kind of security, and was given ${titleOf(first.upgrade.protocol)} and ${titleOf(second.upgrade.protocol)}. Keep one.`,
  );
}

/** A listener's side of the upgrade, in any framing mode. */
export class UpgradeAcceptor {
  readonly #protocol: string | undefined;
  readonly #handshake: ReturnType<StreamUpgrade["service"]> | undefined;

  constructor(context: BuildContext, options: Settings) {
    const upgrade = streamSecurity(options)?.upgrade;
    this.#protocol = upgrade?.protocol;
    this.#handshake = upgrade?.service(context.credentials);
  }

  /** Answers an upgrade request, or throws a {@link FramingError} at once. The preamble goes on when it resolves. */
  accept(connection: Connection, protocol: string): Promise<void> {
    if (!this.#handshake || protocol !== this.#protocol) {
      const own = this.#protocol ? titleOf(this.#protocol) : "none. In WCF, use SecurityMode.None";
      const message = `A client asked for transport security (${JSON.stringify(protocol)}), and this endpoint has ${own}.`;
      throw new FramingError("UpgradeInvalid", message);
    }
    connection.write({ type: "upgradeResponse" });
    return connection.upgrade(this.#handshake).then(({ refusal }) => {
      if (refusal) throw new FramingError("EndpointAccessDenied", refusal.message);
    });
  }

  /** Throws a {@link FramingError} if a connection lacks the security that the listener requires. */
  check(connection: Connection): void {
    if (this.#protocol === undefined || connection.isUpgraded) return;
    throw new FramingError(
      "UpgradeInvalid",
      `A client asked for no security, and this endpoint requires ${titleOf(this.#protocol)}.`,
    );
  }
}

/** A factory's side of the upgrade, in any framing mode. */
export class UpgradeInitiator {
  /** What to ask for, if the binding has security. */
  readonly protocol: string | undefined;
  readonly handshake: ReturnType<StreamUpgrade["client"]> | undefined;
  readonly #carrier: Carrier;
  readonly #demands: typeof WELL_KNOWN;
  #known: { via: string; demand: Promise<string | undefined> | undefined } | undefined;

  constructor(context: BuildContext, options: Settings) {
    const upgrade = streamSecurity(options)?.upgrade;
    this.#carrier = options.carrier;
    this.#demands = new Map([...WELL_KNOWN, ...Object.entries(options.carrier.upgrades ?? {})]);
    this.protocol = upgrade?.protocol;
    this.handshake = upgrade?.client(context.credentials);
  }

  /** Notes that a service has taken this binding's security, so that its later failures have another cause. */
  accepted(via: URL): void {
    this.#known = { via: via.href, demand: undefined };
  }

  /**
   * Explains why a service refused a preamble, if it wants other security. The framing has no way to say which, and
   * WCF just closes the connection, so the service is asked once for each upgrade that it might have.
   *
   * @param opening The records of the preamble up to its encoding.
   */
  async explain(via: URL, opening: readonly FramingRecord[]): Promise<ProtocolError | undefined> {
    if (this.#known?.via !== via.href) this.#known = { via: via.href, demand: this.#findDemand(via, opening) };
    const demand = this.#demands.get((await this.#known.demand) ?? "");
    if (!demand) return undefined;
    const own = this.protocol ? titleOf(this.protocol) : 'security "none"';
    return new ProtocolError(
      `The service at ${via.href} requires ${demand.title}, and this binding has ${own}. Pass ${this.#carrier.preset ?? this.#carrier.name}({ security: ${demand.code} }).`,
    );
  }

  async #findDemand(via: URL, opening: readonly FramingRecord[]): Promise<string | undefined> {
    const others = [...this.#demands.keys()].filter((protocol) => protocol !== this.protocol);
    const answers = await Promise.all(
      others.map((text) => takes(this.#carrier.dial(via), [...opening, { type: "upgradeRequest", text }])),
    );
    return others[answers.indexOf(true)];
  }
}

function takes(stream: Duplex, records: readonly FramingRecord[]): Promise<boolean> {
  return new Promise((resolve) => {
    const connection = new Connection(stream);
    const finish = (answer: boolean): void => {
      clearTimeout(timer);
      connection.destroy();
      resolve(answer);
    };
    const timer = setTimeout(finish, PROBE_TIMEOUT_MS, false);
    connection.handler = {
      onRecord: ({ type }) => finish(type === "upgradeResponse"),
      onBadInput: () => finish(false),
      onGone: () => finish(false),
    };
    for (const record of records) connection.write(record);
  });
}
