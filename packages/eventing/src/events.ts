import type { OperationDescription, OperationsOf, ServiceContract, ValueOf } from "@indigojs/contract";
import { type Binding, ConfigurationError, isBinding, type Message, type Shape, shapeFor } from "@indigojs/core";

/** The names of a contract's events. */
export type EventName<C extends ServiceContract> = keyof OperationsOf<C> & string;

/** The type of an event's value, as it is published (`"in"`) or received (`"out"`). */
export type EventValue<C extends ServiceContract, K extends EventName<C>, Side extends "in" | "out"> = ValueOf<
  NonNullable<OperationsOf<C>[K]["~operation"]>["request"],
  Side
>;

/** A handler for each event that the subscriber wants to receive. */
export type EventHandlers<C extends ServiceContract> = {
  readonly [K in EventName<C>]?: (event: EventValue<C, K, "out">, message: Message) => unknown;
};

/** A contract's operations by their keys, once it is clear that they can be events. */
export function eventsOf(contract: ServiceContract): Map<string, OperationDescription> {
  const actions = new Set<string>();
  for (const { key, action, reply } of contract.operations) {
    const invalid = (problem: string): Error => new ConfigurationError(`The event ${contract.name}.${key} ${problem}`);
    if (reply) throw invalid("has a reply. Give it oneWay: true.");
    if (action === "*" || /\s/.test(action) || actions.size === actions.add(action).size)
      throw invalid("needs a unique action without white space.");
  }
  return new Map(contract.operations.map((operation) => [operation.key, operation]));
}

/** The shape that both sides use on a binding. */
export function eventingShape(binding: Binding): Shape {
  if (!isBinding(binding)) throw new ConfigurationError("WS-Eventing needs a binding, such as wsHttp().");
  if (binding.messageVersion.addressing === "none")
    throw new ConfigurationError(`WS-Eventing needs WS-Addressing. Give ${binding.encoder.name}() addressing: "1.0".`);
  return shapeFor("WS-Eventing", binding, ["request-reply", "duplex-session", "request-reply-session"]);
}
