import {
  type Operation,
  type OperationDefinition,
  operation,
  type ServiceContract,
  serviceContract,
} from "@indigojs/contract";
import { at, locating, MetadataError, placeOf } from "../errors.ts";
import { claimName, isTrue } from "../names.ts";
import { MSC } from "../namespaces.ts";
import { type BoundOperation, boundOperations, layoutKey } from "./bound.ts";
import { type Definition, type Definitions, wsdlDocumentation } from "./definitions.ts";
import type { MessageImporter } from "./messages.ts";

/** The start of the actions that WCF gives an operation by default. */
export function defaultAction(namespace: string, contract: string, name: string): string {
  return `${namespace || "urn:"}${namespace === "" || namespace.endsWith("/") ? "" : "/"}${contract}/${name}`;
}

/** The name that WCF gives the `wsdl:message` of a request or a reply by default. */
export function defaultMessageName(contract: string, operation: string, isRequest: boolean, callback: boolean): string {
  return `${contract}_${operation}_${isRequest === callback ? "Output" : "Input"}${callback ? "Callback" : ""}Message`;
}

function messageNamesOf(
  { name, callback, request, reply }: BoundOperation,
  contract: string,
  wrapped: true | undefined,
): OperationDefinition["messageNames"] {
  const [first, second] = [request, reply].map((message, index) =>
    message?.name === defaultMessageName(contract, name, index === 0, callback) ? undefined : message?.name,
  );
  return first || second || wrapped ? { request: first, reply: second, wrapped } : undefined;
}

/** Makes a contract of a port type. Bindings that lay its messages out alike share one. */
export class ContractImporter {
  /** The operations that were left out, each with the cause. */
  readonly broken: Map<string, MetadataError> = new Map();
  readonly #definitions: Definitions;
  readonly #messages: MessageImporter;
  readonly #warnings: Set<string>;
  readonly #made = new Map<Definition, Map<string, ServiceContract>>();

  constructor(definitions: Definitions, messages: MessageImporter, warnings: Set<string>) {
    this.#definitions = definitions;
    this.#messages = messages;
    this.#warnings = warnings;
  }

  /** The contracts that have been made of a port type. */
  madeOf(portType: Definition): ServiceContract[] {
    return [...(this.#made.get(portType)?.values() ?? [])];
  }

  /** @param duplex False leaves out the operations that the service starts. */
  contractOf(
    portType: Definition,
    binding: Definition | undefined,
    addressed: boolean,
    duplex = true,
    flows: TransactionFlows = new Map(),
  ): ServiceContract {
    const all = boundOperations(this.#definitions, portType, binding, addressed, (name, cause) =>
      this.#leaveOut(name, cause),
    );
    const operations = all.filter(({ callback }) => duplex || !callback);
    for (const { name, where } of duplex ? [] : all.filter(({ callback }) => callback)) {
      this.#warnings.add(
        at(
          placeOf(where),
          `The operation ${name} is initiated by the service, which the binding ${binding?.name.localName} cannot carry. It is left out.`,
        ),
      );
    }
    const made = this.#made.get(portType) ?? new Map<string, ServiceContract>();
    const signature = `${layoutKey(operations)}${[...flows]}`;
    const contract = made.get(signature) ?? locating(portType, () => this.#contract(portType, operations, flows));
    this.#made.set(portType, made.set(signature, contract));
    return contract;
  }

  #leaveOut(name: string, cause: MetadataError): void {
    this.broken.set(name, cause);
    this.#warnings.add(`${cause.message} The operation ${name} is left out.`);
  }

  #contract(
    { name: { localName: name, namespace }, node }: Definition,
    all: readonly BoundOperation[],
    flows: TransactionFlows,
  ): ServiceContract {
    const usingSession = node.attribute("usingSession", MSC);
    const session = usingSession === undefined ? undefined : isTrue(usingSession);
    const operationsOf = (callback: boolean): Record<string, Operation> => {
      // A client with a method named `then` would be taken for a promise.
      const keys = new Set(["then", "__proto__"]);
      const entries = all
        .filter((bound) => bound.callback === callback)
        .flatMap((bound) => {
          const key = claimName(keys, bound.name);
          const inSession = session === true && !callback;
          try {
            return [[key, locating(bound.where, () => this.#operation(bound, key, name, namespace, inSession, flows))]];
          } catch (thrown) {
            if (!(thrown instanceof MetadataError)) throw thrown;
            this.#leaveOut(key, thrown);
            return [];
          }
        });
      return Object.fromEntries(entries);
    };
    const [operations, callbacks] = [operationsOf(false), operationsOf(true)];
    const callback =
      Object.keys(callbacks).length > 0
        ? serviceContract({ name: `${name}Callback`, namespace, operations: callbacks })
        : undefined;
    const documentation = wsdlDocumentation(node);
    // No type was promised to the callers of an imported contract.
    return serviceContract({ name, namespace, session, operations, callback, documentation, lenient: true as boolean });
  }

  #operation(
    bound: BoundOperation,
    key: string,
    contract: string,
    namespace: string,
    inSession: boolean,
    flows: TransactionFlows,
  ): Operation {
    const { name, where, request, reply } = bound;
    const stem = defaultAction(namespace, contract, name);
    const initiating = where.node.attribute("isInitiating", MSC);
    const layout = this.#messages.layout(bound);
    return operation({
      name: key === name ? undefined : name,
      ...layout,
      oneWay: reply === undefined,
      action: request.action,
      replyAction: reply?.action,
      faults: [...new Set(bound.faults.map((fault) => this.#messages.fault(fault, stem)))],
      initiating: !inSession || initiating === undefined || isTrue(initiating),
      terminating: inSession && isTrue(where.node.attribute("isTerminating", MSC)),
      ...(reply && !bound.callback && flows.has(name) && { transactionFlow: flows.get(name) }),
      messageNames: messageNamesOf(bound, contract, this.#messages.isWrapped(bound, layout) || undefined),
      documentation: wsdlDocumentation(where.node),
    });
  }
}

/** The operations that take a transaction, by their names. */
export type TransactionFlows = ReadonlyMap<string, "allowed" | "mandatory">;
