import { randomBytes, randomUUID } from "node:crypto";
import {
  addressingFault,
  ConfigurationError,
  type EndpointAddress,
  FaultError,
  LimitError,
  type Message,
  mustUnderstandFault,
  StateError,
  toError,
} from "@indigojs/core";
import type { TransactionLog, TransactionResource } from "@indigojs/core/transactions";
import { Branch, type BranchHost, type Party, type SavedBranch, type Subordinate } from "./branch.ts";
import type { Endpoint } from "./endpoint.ts";
import { prefixOf, Resources } from "./resources.ts";
import { Scope } from "./scope.ts";
import * as wire from "./wire.ts";

/** A manager's options, with their defaults. */
export interface Settings {
  readonly log: TransactionLog;
  readonly resources: readonly TransactionResource[];
  readonly timeoutMs: number;
  readonly maxTimeoutMs: number;
  readonly retryIntervalMs: number;
  readonly maxTransactions: number;
  readonly maxParticipants: number;
  report(error: Error): void;
}

/** What the holder of a secret may do: register with a branch, order it, or vote in it. */
type Right =
  | { readonly role: "registrant" | "superior"; readonly branch: Branch }
  | { readonly role: "subordinate"; readonly branch: Branch; readonly subordinate: Subordinate };

/** Presumed abort: what is not known here has either aborted, or committed and been confirmed. */
const PRESUMED: Partial<Record<wire.Order | wire.Vote, wire.Order | wire.Vote>> = {
  Prepared: "Rollback",
  Prepare: "Aborted",
  Rollback: "Aborted",
  Commit: "Committed",
};

// A commit is forgotten without a volatile participant's confirmation, so its secret says that nothing can be presumed.
const VOLATILE = "volatile.";

const newSecret = (): string => randomBytes(24).toString("base64url");

/** A manager's branches, and the messages that reach them. */
export class Coordinator implements BranchHost {
  readonly retryIntervalMs: number;
  readonly report: (error: Error) => void;
  readonly #endpoint: Endpoint;
  readonly #settings: Settings;
  readonly #branches = new Map<string, { readonly branch: Branch; readonly secrets: string[]; source?: string }>();
  readonly #rights = new Map<string, Right>();
  // By the whole context, so that to know a transaction's identifier is not enough to work in it.
  readonly #joined = new Map<string, Promise<Scope>>();
  readonly #sending = new Set<Promise<void>>();
  #halted = false;

  constructor(endpoint: Endpoint, settings: Settings) {
    this.#endpoint = endpoint;
    this.#settings = settings;
    this.retryIntervalMs = settings.retryIntervalMs;
    this.report = settings.report;
  }

  /** Takes up what the log holds. No message may be handled before, or it would be presumed to have aborted. */
  async recover(): Promise<void> {
    const { log, resources } = this.#settings;
    const records = (await log.list()).filter(({ manager }) => manager === this.#endpoint.address);
    for (const { key, id, state, protocol } of records) {
      if (this.#halted) return;
      const saved: SavedBranch = JSON.parse(protocol);
      const enlisted = saved.resources.map((name) => {
        const resource = resources.find((each) => each.name === name);
        if (resource) return resource;
        throw new ConfigurationError(
          `The transaction ${id} in the log has unfinished work in the resource ${name}. Pass it in resources.`,
        );
      });
      const branch = this.#add(key, id, enlisted);
      branch.resume(state, saved);
      if (saved.superior) this.#grant(saved.superior.secret, { role: "superior", branch });
      for (const subordinate of branch.subordinates)
        this.#grant(subordinate.secret, { role: "subordinate", branch, subordinate });
    }
  }

  /** Rolls back prepared work that belongs to no branch. Its vote never left, or it has been aborted since. */
  async sweep(): Promise<void> {
    const sweeps = this.#settings.resources.map(async (resource) => {
      const prefix = prefixOf(this.#endpoint.address, resource);
      for (const id of await resource.recover(prefix))
        if (!this.#halted && id.startsWith(prefix) && !this.#branches.has(id.slice(prefix.length)))
          await resource.rollback(id);
    });
    await Promise.all(sweeps);
  }

  begin(timeoutMs: number, id: string = `urn:uuid:${randomUUID()}`): Scope {
    const { maxTransactions, maxTimeoutMs, resources } = this.#settings;
    if (this.#branches.size >= maxTransactions)
      throw new LimitError("The number of transactions under way", "maxTransactions", maxTransactions);
    const branch = this.#add(randomUUID(), id, []);
    const secret = this.#grant(newSecret(), { role: "registrant", branch });
    branch.expireIn(Math.min(timeoutMs, maxTimeoutMs));
    // Whoever is called from here registers here, so a manager talks only to its callers and to those that it calls.
    return new Scope(branch, resources, () => ({ id, expiresMs: branch.remainingMs, registration: this.#own(secret) }));
  }

  /** Takes part in a caller's transaction. */
  async join(context: wire.CoordinationContext, request: Message): Promise<Scope> {
    const via = await this.#endpoint.allow(context.registration, "RegistrationService", request);
    const source = `${context.id} ${context.registration.uri} ${context.registration.referenceParameters.map(({ text }) => text)}`;
    let joined = this.#joined.get(source);
    if (joined === undefined) {
      const scope = this.begin(context.expiresMs ?? this.#settings.timeoutMs, context.id);
      Object.assign(this.#branches.get(scope.branch.key) as object, { source });
      joined = this.#enrol(scope.branch, context, via, request).then(() => scope);
      this.#joined.set(source, joined);
    }
    return joined;
  }

  async handle(message: Message): Promise<Message | undefined> {
    const { action, from, replyTo } = message.headers;
    const secret = wire.secretIn(message);
    const unknown = message.headers.notUnderstood();
    if (unknown.length > 0) throw mustUnderstandFault(message.version, unknown);
    if (action === wire.REGISTER) return this.#register(secret, message);
    const name = wire.readNotification(message);
    if (name === undefined)
      throw addressingFault(
        message.version,
        "ActionNotSupported",
        `A transaction manager does not take the action "${action}".`,
      );
    const right = this.#rights.get(secret);
    const isOrder = name === "Prepare" || name === "Commit" || name === "Rollback";
    if (right === undefined) {
      if (name === "Prepared" && secret.startsWith(VOLATILE)) throw wire.unknownTransactionFault();
      const answer = PRESUMED[name];
      const sender = [from, replyTo].find((each) => each && !each.isAnonymous && !each.isNone);
      // Anyone can ask, so the answers under way are bounded. One who is owed an answer asks again.
      if (answer && sender && this.#sending.size < this.#settings.maxTransactions) {
        const via = await this.#endpoint.allow(sender, "From", message);
        void this.notify({ secret, address: wire.saveAddress(sender), via }, answer);
      }
    } else if (isOrder && right.role === "superior") right.branch.ordered(name);
    else if (!isOrder && right.role === "subordinate") right.branch.voted(right.subordinate, name);
    else
      throw wire.coordinationFault(
        "InvalidParameters",
        `${name} is accepted only from the transaction's own ${isOrder ? "coordinator" : "participants"}.`,
      );
    return undefined;
  }

  notify({ secret, address, via }: Party, name: wire.Order | wire.Vote): Promise<void> {
    if (this.#halted) return Promise.resolve();
    const send = async (): Promise<void> => {
      await this.#endpoint.request(wire.loadAddress(address), via, wire.notification(name, this.#own(secret)));
    };
    const sending = send()
      .catch((thrown) => void (this.#halted || this.report(toError(thrown))))
      .finally(() => this.#sending.delete(sending));
    this.#sending.add(sending);
    return sending;
  }

  remember({ key, id }: Branch, state: "prepared" | "committing", saved: SavedBranch): Promise<void> {
    const waitsFor = saved.superior?.via ?? [...saved.subordinates.map(({ via }) => via), ...saved.resources].join(" ");
    const manager = this.#endpoint.address;
    return this.#settings.log.write({
      key,
      manager,
      id,
      state,
      waitsFor,
      protocol: JSON.stringify(saved),
      since: new Date(),
    });
  }

  forget({ key }: Branch): Promise<void> {
    return this.#settings.log.remove(key);
  }

  ended({ key }: Branch): void {
    const entry = this.#branches.get(key);
    for (const secret of entry?.secrets ?? []) this.#rights.delete(secret);
    if (entry?.source) this.#joined.delete(entry.source);
    this.#branches.delete(key);
  }

  /** Resolves when every branch has finished, and has said so. */
  async idle(): Promise<void> {
    await Promise.all([...this.#branches.values()].map(({ branch }) => branch.finished));
    await Promise.all(this.#sending);
  }

  /** Rolls back all that may still be rolled back. */
  abortAll(): void {
    for (const { branch } of this.#branches.values())
      branch.abort(new StateError("Its transaction manager was closed."));
  }

  halt(cause: Error = new StateError("Its transaction manager was closed.")): void {
    this.#halted = true;
    for (const { branch } of this.#branches.values()) branch.halt(cause);
  }

  #own(secret: string): EndpointAddress {
    return wire.addressWith(this.#endpoint.address, secret);
  }

  #add(key: string, id: string, recovered: readonly TransactionResource[]): Branch {
    const branch = new Branch(key, id, new Resources(this.#endpoint.address, key, recovered), this);
    this.#branches.set(key, { branch, secrets: [] });
    return branch;
  }

  #grant(secret: string, right: Right): string {
    this.#rights.set(secret, right);
    this.#branches.get(right.branch.key)?.secrets.push(secret);
    return secret;
  }

  async #enrol(
    branch: Branch,
    { registration }: wire.CoordinationContext,
    via: string,
    request: Message,
  ): Promise<void> {
    const secret = this.#grant(newSecret(), { role: "superior", branch });
    // A Prepare that overtakes the answer must not find a branch that takes itself for the root.
    branch.busy++;
    try {
      const address = wire.readRegisterResponse(
        await this.#endpoint.request(registration, via, wire.register(this.#own(secret))),
      );
      const allowed =
        address.uri === registration.uri
          ? via
          : await this.#endpoint.allow(address, "CoordinatorProtocolService", request);
      branch.superior = { secret, address: wire.saveAddress(address), via: allowed };
    } catch (thrown) {
      const cause = toError(thrown);
      branch.abort(cause);
      throw new FaultError(`The service could not join the transaction at ${registration.uri}: ${cause.message}`, {
        cause,
      });
    } finally {
      branch.busy--;
    }
  }

  async #register(secret: string, message: Message): Promise<Message> {
    const { participant, volatile } = wire.readRegister(message);
    const via = await this.#endpoint.allow(participant, "ParticipantProtocolService", message);
    const right = this.#rights.get(secret);
    const refuse = (why: string) => wire.coordinationFault("CannotRegisterParticipant", why);
    if (right?.role !== "registrant" || right.branch.state !== "active")
      throw refuse("The transaction is unknown, or has ended.");
    const { branch } = right;
    const { maxParticipants } = this.#settings;
    if (branch.subordinates.length >= maxParticipants)
      throw refuse(new LimitError("The number of participants", "maxParticipants", maxParticipants).message);
    const subordinate: Subordinate = {
      secret: (volatile ? VOLATILE : "") + newSecret(),
      address: wire.saveAddress(participant),
      via,
      volatile,
      state: "active",
    };
    branch.subordinates.push(subordinate);
    this.#grant(subordinate.secret, { role: "subordinate", branch, subordinate });
    return wire.registerResponse(message, this.#own(subordinate.secret));
  }
}
