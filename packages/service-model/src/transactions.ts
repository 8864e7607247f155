import type { OperationDescription, ServiceContract } from "@indigojs/contract";
import { type Binding, ConfigurationError, FaultError, type MessageHeader } from "@indigojs/core";
import { isTransactionHeader, TransactionError, transactionCarrier } from "@indigojs/core/transactions";
import type { Behavior } from "./behaviors.ts";

const FAULTS = "http://schemas.microsoft.com/net/2005/12/windowscommunicationfoundation/transactions";

function transactionFault(reason: string, localName: string): FaultError {
  return new FaultError(reason, { subcodes: [{ localName, namespace: FAULTS }], action: `${FAULTS}/fault` });
}

/** Throws when a contract asks for transactions that cannot reach it. */
export function checkTransactionFlow({ name, operations, callbacks }: ServiceContract, binding: Binding): void {
  const callback = callbacks.find(({ transactionFlow }) => transactionFlow !== "not-allowed");
  if (callback)
    throw new ConfigurationError(`Transactions do not flow to callbacks. Take transactionFlow off ${callback.name}.`);
  const mandatory = operations.find(({ transactionFlow }) => transactionFlow === "mandatory");
  if (mandatory && !binding.get(transactionCarrier)) {
    throw new ConfigurationError(
      `${name}.${mandatory.name} needs a transaction, which the binding ${binding.name} (${binding}) cannot carry. ` +
        "Put transactionFlow() at the top of it: in a preset, pass the option transactions.",
    );
  }
}

/** The fault for a transaction that was sent to an operation which takes none, if one of the headers is that. */
export function refusedTransaction(
  unknown: readonly MessageHeader[],
  { name, transactionFlow }: OperationDescription,
): FaultError | undefined {
  if (!unknown.some(isTransactionHeader)) return undefined;
  const remedy =
    transactionFlow === "not-allowed"
      ? 'Call it outside the transaction, or give it transactionFlow: "allowed" in the service\'s contract.'
      : "Its binding needs transactionFlow(), and the transaction must be of WS-AtomicTransaction 1.1.";
  return new FaultError(`${name} was sent a transaction, and refuses it. ${remedy}`, { faultCode: "MustUnderstand" });
}

/** The behaviour that lets transactions flow. It applies only to the operations that take one, so others pay nothing. */
export function transactionBehaviors(
  contract: ServiceContract,
  binding: Binding,
  side: "client" | "service",
): Behavior[] {
  const carrier = binding.get(transactionCarrier);
  if (carrier === undefined) return [];
  const operations = contract.operations.filter((each) => each.transactionFlow !== "not-allowed").map(({ key }) => key);
  const missing = (name: string): string => `${name} needs a transaction. Call it within transaction(async () => …).`;
  if (side === "service") {
    return [
      {
        operations,
        inspectIncoming(request, { name, transactionFlow }) {
          if (!carrier.claim(request) && transactionFlow === "mandatory")
            throw transactionFault(missing(name), "TransactionHeaderMissing");
        },
        intercept: (call, next) => (call.direction === "incoming" ? carrier.serve(call.context.message, next) : next()),
      },
    ];
  }
  return [
    {
      operations,
      inspectOutgoing: (request) => carrier.attach(request),
      intercept({ operation }, next) {
        if (carrier.active) return carrier.call(next);
        if (operation.transactionFlow !== "mandatory") return next();
        throw new TransactionError("TRANSACTION_REQUIRED", missing(operation.name));
      },
    },
  ];
}
