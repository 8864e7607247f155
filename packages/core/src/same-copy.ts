import { ConfigurationError } from "./errors.ts";

// Classes and keys are known by their identity, so two copies of this package cannot work together.
const COPY = Symbol.for("@indigojs/core");

/** Marks a class, so that {@link checkSameCopy} knows its objects. */
export function markCopy({ prototype }: { readonly prototype: object }): void {
  Object.defineProperty(prototype, COPY, { value: markCopy });
}

/** Throws for an object that comes from another copy of this package. */
export function checkSameCopy<T>(value: T, what: string): T {
  const copy = (value as { [COPY]?: unknown } | undefined)?.[COPY];
  if (copy === undefined || copy === markCopy) return value;
  throw new ConfigurationError(
    `${what} comes from a second copy of @indigojs/core, and two copies cannot work together. Find it with "npm ls @indigojs/core", and have each package of elements list @indigojs/core as a peer dependency.`,
  );
}
