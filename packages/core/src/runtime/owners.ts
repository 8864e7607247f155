import { IndigoError } from "@indigojs/xml";
import type { Binding } from "../binding/binding.ts";
import type { Shape } from "../channel/shapes.ts";
import { ConfigurationError, isLoss } from "../errors.ts";

/** Returns the requested shape, or else the first of the `usable` shapes that the binding supports. */
export function shapeFor(owner: string, binding: Binding, usable: readonly Shape[], asked?: Shape): Shape {
  const wanted = usable.filter((shape) => shape === (asked ?? shape));
  const shape = wanted.find((candidate) => binding.shapes.includes(candidate));
  if (shape) return shape;
  throw new ConfigurationError(
    `${owner} needs ${(wanted.length > 0 ? wanted : usable).join(" or ")} channels, and the binding ${binding.name} (${binding}) gives ${binding.shapes.join(", ")}. Use another binding or shape.`,
  );
}

const logged = new WeakSet<object>();

/** Writes an error to stderr, unless it has been written before: one cause can fail thousands of sends. */
export function logOnce(error: Error): void {
  if (!logged.has(error)) console.error(error);
  logged.add(error);
}

/** Wraps an error hook so that it never throws. With no hook, application errors and lost messages go to stderr. */
export function safeReporter(hook: ((error: Error) => unknown) | undefined): (error: Error) => void {
  const log = (error: unknown): void => console.error(error);
  return (error) => {
    try {
      if (hook) Promise.resolve(hook(error)).catch(log);
      else if (!(error instanceof IndigoError) || error instanceof ConfigurationError || isLoss(error)) logOnce(error);
    } catch (thrown) {
      log(thrown);
    }
  };
}
