import {
  ConfigurationError,
  defineOptions,
  option,
  type PolicyImporter,
  Properties,
  type ProtocolElement,
} from "@indigojs/core";
import { type TransactionCarrier, transactionCarrier } from "@indigojs/core/transactions";
import { XmlElement } from "@indigojs/xml";
import { Manager, type TransactionManager } from "./manager.ts";
import { Scope } from "./scope.ts";
import { contextHeader, contextHeaderIn, readContext, WSAT, WSCOOR } from "./wire.ts";

const POLICY = "http://schemas.xmlsoap.org/ws/2004/09/policy";

/** The options of {@link transactionFlow}. */
export interface TransactionFlowOptions {
  /** On a host: the manager that takes part for it. Default: the one that is open in the process. */
  readonly manager?: TransactionManager | undefined;
}

const OPTIONS = defineOptions<TransactionFlowOptions>({ manager: option.any });

/**
 * Carries the caller's transaction, as a WS-Coordination context, to the operations that take one. It adds no channel,
 * so the other operations cost what they did without it.
 *
 * @example
 * ```ts
 * netTcp({ security: tls(), transactions: transactionFlow() });
 * ```
 */
export function transactionFlow(options: TransactionFlowOptions = {}): ProtocolElement {
  OPTIONS.check("transactionFlow()", options);
  const { manager } = options;
  if (manager !== undefined && !(manager instanceof Manager))
    throw new ConfigurationError("The manager of transactionFlow() must come from transactionManager().");
  const carrier: TransactionCarrier = {
    get active() {
      return Scope.current !== undefined;
    },
    call: (send) => Scope.current?.run(send) ?? send(),
    attach(request) {
      const scope = Scope.current;
      if (scope === undefined) return;
      // A message that is passed on still has the context of the hop that it came by.
      request.headers.remove("CoordinationContext", WSCOOR);
      request.headers.add(contextHeader(scope.context()));
    },
    claim(request) {
      const header = contextHeaderIn(request);
      if (header) header.understood = true;
      return header !== undefined;
    },
    async serve(request, work) {
      const header = contextHeaderIn(request);
      if (header === undefined) return Scope.outside(work);
      return (await (manager ?? Manager.sole).join(readContext(header), request)).run(work);
    },
    exportPolicy(flow) {
      const attributes =
        flow === "allowed" ? [{ localName: "Optional", namespace: POLICY, prefix: "wsp", value: "true" }] : [];
      return [new XmlElement("ATAssertion", WSAT, { prefix: "wsat", attributes })];
    },
  };
  const capabilities = new Properties().set(transactionCarrier, carrier);
  return {
    kind: "protocol",
    name: "transactionFlow",
    module: "@indigojs/transactions",
    options,
    streams: true,
    shapes: (inner) => inner.filter((shape) => !shape.startsWith("one-way")),
    buildChannelFactory: (shape, context) => context.buildInnerFactory(shape),
    buildChannelListener: (shape, uri, context) => context.buildInnerListener(shape, uri),
    get: (key) => capabilities.get(key),
  };
}

/** Recognises WS-AtomicTransaction's assertion on any of an endpoint's operations. */
export const policyImporters: readonly PolicyImporter[] = [
  {
    kind: "protocol",
    onTop: true,
    import(context) {
      let found = false;
      while (context.claim("ATAssertion", WSAT)) found = true;
      return found ? transactionFlow() : undefined;
    },
  },
];
