// The reader is loaded on first use, so that a program which has no configuration does not pay for it.
import type { Plugin } from "@indigojs/core";
import type { Configuration } from "./configuration.ts";
import type { ConfigOptions } from "./model.ts";
import type { ConfigReport } from "./report.ts";
import type { EndpointToWrite } from "./write.ts";

/**
 * Reads an `app.config`, a `web.config`, or the same model as JSON. It throws for mistakes such as a misspelt name, and
 * lists what it cannot honour in `warnings`.
 *
 * @example
 * ```ts
 * const config = await loadConfig("app.config");
 * const host = await config.createHost(calculator);
 * await host.open();
 * const client = config.createClient(Calculator, "NetTcpBinding_ICalculator");
 * ```
 */
export async function loadConfig(file: string, options?: ConfigOptions): Promise<Configuration> {
  return (await import("./configuration.ts")).loadConfig(file, options);
}

/** Builds the stack of every endpoint in a file, and opens nothing. It throws only for a file that is not XML or JSON. */
export async function checkConfig(file: string, options?: ConfigOptions): Promise<ConfigReport> {
  return (await import("./report.ts")).checkConfig(file, options);
}

/**
 * Writes the configuration of a client. Each binding is written as a `<customBinding>` and read back: an endpoint whose
 * stack would then say something else on the wire is left out, with a warning.
 */
export async function writeConfig(
  endpoints: readonly EndpointToWrite[],
  format?: "xml" | "json",
  plugins?: readonly Plugin[],
): Promise<{ text: string; warnings: string[] }> {
  return (await import("./write.ts")).writeConfig(endpoints, format, plugins);
}
