import type { ServiceContract } from "@indigojs/contract";
import { type Binding, ConfigurationError, isSessionShape, type Shape } from "@indigojs/core";
import { checkTransactionFlow } from "./transactions.ts";

/** The shape that contracts use on a binding. A client and a host that have the same ones choose alike. */
export function chooseShape(contracts: readonly ServiceContract[], binding: Binding): Shape {
  for (const contract of contracts) checkTransactionFlow(contract, binding);
  const twoWay = contracts.some(({ operations, callbacks }) => [...operations, ...callbacks].some((op) => op.reply));
  const callsBack = contracts.some((contract) => contract.callbacks.length > 0);
  const needsSession = contracts.some((contract) => contract.session === true);
  const forbidsSession = contracts.some((contract) => contract.session === false);
  let wanted: Shape[] = ["request-reply", "request-reply-session", "duplex-session", "duplex"];
  if (!twoWay) wanted = ["one-way", "request-reply", "one-way-session", ...wanted.slice(1)];
  if (callsBack) wanted = ["duplex-session", "duplex"];
  wanted = wanted.filter((shape) => (isSessionShape(shape) ? !forbidsSession : !needsSession));
  const shape = wanted.find((candidate) => binding.shapes.includes(candidate));
  const names = contracts.map((contract) => contract.name).join(" and ");
  if (shape === undefined) {
    const needs = [
      needsSession && "a session",
      forbidsSession && "no session",
      callsBack ? "callbacks" : twoWay && "replies",
    ];
    const answered = contracts.flatMap(({ operations }) => operations.filter((op) => op.reply).map((op) => op.name));
    const remedy =
      answered.length > 0 && binding.shapes.every((given) => given.startsWith("one-way"))
        ? ` Or give ${answered.join(", ")} oneWay: true, as a queue needs.`
        : "";
    throw new ConfigurationError(
      `The contract ${names} needs ${needs.filter(Boolean).join(" and ")}, which the binding ${binding.name} (${binding}) cannot give. ` +
        `It gives ${binding.shapes.join(", ")}; use one that gives ${wanted.join(" or ") || "what the contracts agree on"}.${remedy}`,
    );
  }
  if (
    binding.messageVersion.addressing === "none" &&
    (!binding.transport.carriesAction || shape.startsWith("duplex"))
  ) {
    throw new ConfigurationError(
      `Over ${binding.transport.name}(), ${names} needs WS-Addressing to tell operations and replies apart. Give ${binding.encoder.name}() addressing: "1.0".`,
    );
  }
  return shape;
}
