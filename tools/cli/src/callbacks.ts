import type { ServiceContract } from "@indigojs/contract";
import { FaultError } from "@indigojs/core";

/** Returns handlers that accept a contract's callbacks, and answer with a fault those that need a result. */
export function passiveCallbacks(
  { callbacks }: ServiceContract,
  onCallback?: (key: string, input: unknown) => Promise<void>,
): Record<string, (input: unknown) => Promise<void>> {
  return Object.fromEntries(
    callbacks.map(({ key, definition }) => [
      key,
      async (input: unknown) => {
        await onCallback?.(key, input);
        if (definition.output || definition.out)
          throw new FaultError("The indigo command cannot return a result to a callback.");
      },
    ]),
  );
}
