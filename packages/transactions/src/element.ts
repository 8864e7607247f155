import {
  ConfigurationError,
  defineOptions,
  option,
  type PolicyImportContext,
  type PolicyImporter,
  Properties,
  type ProtocolElement,
} from "@indigojs/core";
import { isOptionalAssertion, POLICY_NAMESPACE } from "@indigojs/core/plugins";
import {
  TRANSACTION_ASSERTIONS,
  type TransactionCarrier,
  TransactionError,
  type TransactionProtocol,
  transactionCarrier,
} from "@indigojs/core/transactions";
import { XmlElement } from "@indigojs/xml";
import { Manager, type TransactionManager } from "./manager.ts";
import { Scope } from "./scope.ts";
import { contextHeader, contextHeaderIn, readContext, WSCOOR } from "./wire.ts";

/** The options of {@link transactionFlow}. */
export interface TransactionFlowOptions {
  /** On a host: the transaction manager to use. Default: the process's only open manager. */
  readonly manager?: TransactionManager | undefined;
  /**
   * The protocol that the service specifies. Only the default, `"WSAtomicTransaction11"`, is implemented. With any
   * other, an operation that allows transactions works outside a transaction, but fails inside one.
   */
  readonly protocol?: TransactionProtocol | undefined;
}

const SPOKEN = "WSAtomicTransaction11";
const PROTOCOLS = Object.keys(TRANSACTION_ASSERTIONS) as TransactionProtocol[];
const OPTIONS = defineOptions<TransactionFlowOptions>({ manager: option.any, protocol: option.oneOf(...PROTOCOLS) });

/**
 * Returns an element that sends the caller's transaction, as a WS-Coordination context, to operations that accept one.
 * It adds no overhead to other operations.
 *
 * @example
 * ```ts
 * netTcp({ security: tls(), transactions: transactionFlow() });
 * ```
 */
export function transactionFlow(options: TransactionFlowOptions = {}): ProtocolElement {
  OPTIONS.check("transactionFlow()", options);
  const { manager, protocol = SPOKEN } = options;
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
      if (protocol !== SPOKEN)
        throw new TransactionError(
          "TRANSACTION_ABORTED",
          `The service takes transactions by ${protocol}, which Indigo does not speak, so the call would run outside this one. ` +
            `Call it outside transaction(), or give the service's binding transactionProtocol="${SPOKEN}" and import it again.`,
        );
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
        flow === "allowed"
          ? [{ localName: "Optional", namespace: POLICY_NAMESPACE, prefix: "wsp", value: "true" }]
          : [];
      const { localName, namespace } = TRANSACTION_ASSERTIONS[protocol];
      return [
        new XmlElement(localName, namespace, { prefix: protocol === "OleTransactions" ? "oletx" : "wsat", attributes }),
      ];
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

/** Claims a protocol's assertions. One that demands a protocol which is not spoken stays, and refuses the endpoint. */
function claims(context: PolicyImportContext, protocol: TransactionProtocol): boolean {
  const { localName, namespace } = TRANSACTION_ASSERTIONS[protocol];
  let found = false;
  for (let next = context.find(localName, namespace); next; next = context.find(localName, namespace)) {
    if (protocol !== SPOKEN && !isOptionalAssertion(next)) break;
    context.claim(localName, namespace);
    found = true;
  }
  return found;
}

/** Recognises a transaction protocol's assertion on any of an endpoint's operations. */
export const policyImporters: readonly PolicyImporter[] = [
  {
    kind: "protocol",
    onTop: true,
    import(context) {
      const [protocol] = PROTOCOLS.filter((each) => claims(context, each));
      return protocol && transactionFlow(protocol === SPOKEN ? {} : { protocol });
    },
  },
];
