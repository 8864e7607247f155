import type { Plugin } from "@indigojs/core";
import { checkDoesWithout } from "@indigojs/core/plugins";

/** Some plug-ins, and behind them those of `indigojs` where that is installed. A bundler must see this very `try`. */
export async function withBuiltIn(given: readonly Plugin[] = []): Promise<Plugin[]> {
  try {
    return [...given, (await import("indigojs/plugins")).plugin];
  } catch (thrown) {
    checkDoesWithout(thrown, given);
    return [...given];
  }
}
