import type { MessageFormat, OperationDescription, PartsFormat, ServiceContract } from "@indigojs/contract";
import type { Binding } from "@indigojs/core";
import type { DescriptionParts } from "@indigojs/metadata";
import { formatName, sameName } from "@indigojs/xml";
import { ContentComparison, type Report } from "./contents.ts";
import { slotsOfMessage } from "./slots.ts";

/** One way in which a new contract differs from an old one on the wire. */
export interface ContractDifference {
  /** Such as `IShop.Place.request.order.Lines[].Qty`. */
  readonly path: string;
  readonly message: string;
  /** Whether a client of the old contract can fail, or lose data, against a service of the new one. */
  readonly breaking: boolean;
}

type Source = Pick<DescriptionParts, "contracts" | "endpoints">;

function sameBody({ request: a }: OperationDescription, { request: b }: OperationDescription): boolean {
  return a.bodyElement && b.bodyElement ? sameName(a.bodyElement, b.bodyElement) : a.bodyElement === b.bodyElement;
}

/** The operation that an old one's requests would reach, or else its namesake. */
function counterpart(
  old: OperationDescription,
  own: readonly OperationDescription[],
  others: readonly OperationDescription[],
) {
  const reached = [...own, ...others].filter(({ action }) => action === old.action);
  // Operations that share an action are told apart by their bodies.
  const sole = reached.length > 0 && old.action !== "" ? reached[0] : undefined;
  return (
    reached.find((each) => sameBody(each, old)) ??
    sole ??
    own.find(({ name }) => name === old.name) ??
    own.find(({ action }) => action === "*")
  );
}

/** What of a binding both sides must agree on. */
function stackOf(binding: Binding): string {
  const { soap, addressing } = binding.messageVersion;
  const words = (value: unknown): string[] => {
    const { name, options = {} } = value as {
      name: string;
      options?: { client?: unknown; version?: unknown; security?: unknown };
    };
    const details = [options.client, options.version].filter((each) => typeof each === "string");
    return [
      details.length > 0 ? `${name}(${details})` : name,
      ...[options.security ?? []]
        .flat()
        .filter((each) => typeof each === "object")
        .flatMap(words),
    ];
  };
  const elements = binding.elements.filter(({ name }) => name !== "logging");
  return `${elements.flatMap(words).join(" > ")}, SOAP ${soap}, addressing ${addressing}`;
}

class Comparison {
  readonly found: Map<string, ContractDifference> = new Map();
  /** Whether the actions of replies travel. */
  readonly #addressed: boolean;

  constructor(old: Source) {
    const versions = old.endpoints.flatMap(({ binding }) => binding?.messageVersion ?? []);
    this.#addressed = versions.length === 0 || versions.some(({ addressing }) => addressing !== "none");
  }

  readonly report: Report = (path, message, breaking) =>
    void this.found.set(`${path} ${message}`, { path, message, breaking });

  contract(
    old: ServiceContract,
    fresh: ServiceContract | undefined,
    all: readonly ServiceContract[],
    matched: Set<OperationDescription>,
  ): void {
    for (const part of ["operations", "callbacks"] as const) {
      for (const operation of old[part]) {
        const other = counterpart(
          operation,
          fresh?.[part] ?? [],
          all.flatMap((each) => each[part]),
        );
        const path = `${old.name}.${operation.key}`;
        if (other) this.#operation(path, operation, other, part === "operations");
        else this.report(path, `the ${part.slice(0, -1)} is removed`, part === "operations");
        if (other) matched.add(other);
      }
    }
    if (fresh?.session !== undefined && fresh.session !== old.session)
      this.report(old.name, fresh.session ? "now requires a session" : "no longer allows a session", true);
  }

  endpoints(old: Source, fresh: Source): void {
    const stacks = new Set(fresh.endpoints.flatMap(({ binding }) => (binding ? stackOf(binding) : [])));
    for (const { name, binding } of stacks.size > 0 ? old.endpoints : [])
      if (binding && !stacks.has(stackOf(binding)))
        this.report(name, `no endpoint has its binding: ${stackOf(binding)}`, true);
  }

  #message(path: string, old: MessageFormat, fresh: MessageFormat, oldWrites: boolean): void {
    const [before, after] = [slotsOfMessage(old), slotsOfMessage(fresh)];
    if (!before !== !after)
      this.report(
        path,
        after ? "is no longer an untyped message" : "becomes an untyped message",
        !(oldWrites ? before : after),
      );
    if (!before || !after) return;
    const [use, newUse] = [old, fresh].map((format) => (format as PartsFormat).use);
    if (use !== newUse) this.report(path, `changes from ${use} to ${newUse}`, true);
    new ContentComparison(oldWrites, this.report).run(path, before, after);
  }

  #operation(path: string, old: OperationDescription, fresh: OperationDescription, clientCalls: boolean): void {
    const changed = (what: string, before: unknown, after: unknown, breaking: boolean) => {
      if (before !== after)
        this.report(path, `${what} changes from ${JSON.stringify(before)} to ${JSON.stringify(after)}`, breaking);
    };
    changed("the action", old.action, fresh.action, fresh.action !== "*");
    changed("oneWay", !old.reply, !fresh.reply, true);
    changed("initiating", old.initiating, fresh.initiating, !fresh.initiating);
    changed("terminating", old.terminating, fresh.terminating, fresh.terminating);
    changed("transactionFlow", old.transactionFlow, fresh.transactionFlow, fresh.transactionFlow !== "allowed");
    const [web, newWeb] = [old.definition.web, fresh.definition.web];
    for (const part of web && newWeb
      ? (["method", "uriTemplate", "bodyStyle", "requestFormat", "responseFormat"] as const)
      : [])
      changed(`web.${part}`, web?.[part], newWeb?.[part], true);
    this.#message(`${path}.request`, old.request, fresh.request, clientCalls);
    if (!old.reply || !fresh.reply) return;
    if (this.#addressed)
      changed(
        "the reply's action",
        old.replyAction,
        fresh.replyAction,
        old.replyAction !== "*" && fresh.replyAction !== "*",
      );
    this.#message(`${path}.reply`, old.reply, fresh.reply, !clientCalls);
    const [faults, newFaults] = [old, fresh].map(
      (each) => new Map(each.faults.map((fault) => [formatName(fault.contract.element), fault])),
    );
    const added = [...(newFaults?.keys() ?? [])].filter((name) => !faults?.has(name));
    for (const name of added) this.report(`${path}.fault`, `${name} is added`, false);
    for (const [name, { action, contract }] of faults ?? []) {
      const other = newFaults?.get(name);
      // A fault that has only changed its name is no longer caught by its type.
      if (!other) this.report(`${path}.fault`, `${name} is removed`, added.length > 0);
      else {
        const at = `${path}.fault.${contract.element.localName}`;
        if (this.#addressed && action !== other.action)
          this.report(at, `the action changes from "${action}" to "${other.action}"`, true);
        new ContentComparison(!clientCalls, this.report).run(at, contract.type.resolved, other.contract.type.resolved);
      }
    }
  }
}

/** The differences on the wire between two sources, those that break old clients first. */
export function diffContracts(old: Source, fresh: Source): ContractDifference[] {
  const comparison = new Comparison(old);
  const matched = new Set<OperationDescription>();
  const namesakes = ({ name }: ServiceContract, { contracts }: Source) =>
    contracts.filter((each) => each.name === name);
  for (const contract of old.contracts) {
    const named = namesakes(contract, fresh);
    const sole = old.contracts.length === 1 && fresh.contracts.length === 1 ? fresh.contracts[0] : undefined;
    // A WSDL may have one contract in several forms, one for each binding.
    comparison.contract(
      contract,
      named[namesakes(contract, old).indexOf(contract)] ?? named[0] ?? sole,
      fresh.contracts,
      matched,
    );
  }
  const known = new Set([...matched].map(({ action, name }) => `${action} ${name}`));
  for (const contract of fresh.contracts) {
    const isUsed = contract.operations.some((operation) => matched.has(operation));
    for (const part of ["operations", "callbacks"] as const)
      for (const { action, name, key } of contract[part])
        if (!known.has(`${action} ${name}`))
          comparison.report(
            `${contract.name}.${key}`,
            `the ${part.slice(0, -1)} is added`,
            part === "callbacks" && isUsed,
          );
  }
  comparison.endpoints(old, fresh);
  return [...comparison.found.values()].sort((a, b) => Number(b.breaking) - Number(a.breaking));
}
