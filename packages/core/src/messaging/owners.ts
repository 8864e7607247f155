import { IndigoError } from "@indigojs/xml";
import type { Binding } from "../binding/binding.ts";
import type { Shape } from "../channels/shapes.ts";
import { ConfigurationError } from "../errors.ts";

/** The shape that was asked for, or else the first of those that an owner can use which the binding gives. */
export function shapeFor(owner: string, binding: Binding, usable: readonly Shape[], asked?: Shape): Shape {
  const wanted = usable.filter((shape) => shape === (asked ?? shape));
  const shape = wanted.find((candidate) => binding.shapes.includes(candidate));
  if (shape) return shape;
  throw new ConfigurationError(
    `${owner} needs ${(wanted.length > 0 ? wanted : usable).join(" or ")} channels, and the binding ${binding.name} (${binding}) gives ${binding.shapes.join(", ")}. Use another binding or shape.`,
  );
}

/** Wraps an error hook so that it cannot fail. With none, the application's own errors go to stderr, and Indigo's nowhere. */
export function safeReporter(hook: ((error: Error) => unknown) | undefined): (error: Error) => void {
  const log = (error: unknown): void => console.error(error);
  return (error) => {
    try {
      if (hook) Promise.resolve(hook(error)).catch(log);
      else if (!(error instanceof IndigoError) || error instanceof ConfigurationError) log(error);
    } catch (thrown) {
      log(thrown);
    }
  };
}
