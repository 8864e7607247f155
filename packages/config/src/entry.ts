// The reader is loaded on first use, so that a program which has no configuration does not pay for it.
import type { Plugin } from "@indigojs/core";
import type { Configuration } from "./configuration.ts";
import type { ConfigOptions } from "./model.ts";
import type { ConfigReport } from "./report.ts";
import type { EndpointToWrite } from "./write.ts";

/**
 * Loads a WCF `app.config` or `web.config`, or the same settings as JSON. Throws if the file has errors, such as a
 * misspelt name. Settings that Indigo ignores are listed in `warnings`.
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

/**
 * Builds the binding of every endpoint in a configuration file, without opening anything, and returns a report. Throws
 * only if the file cannot be read as XML or JSON.
 *
 * @example
 * ```ts
 * const { endpoints, warnings } = await checkConfig("app.config");
 * ```
 */
export async function checkConfig(file: string, options?: ConfigOptions): Promise<ConfigReport> {
  return (await import("./report.ts")).checkConfig(file, options);
}

/**
 * Returns the text of a client configuration file. Each binding is written as a `<customBinding>`. An endpoint whose
 * binding the file cannot reproduce exactly is omitted with a warning.
 */
export async function writeConfig(
  endpoints: readonly EndpointToWrite[],
  format?: "xml" | "json",
  plugins?: readonly Plugin[],
): Promise<{ text: string; warnings: string[] }> {
  return (await import("./write.ts")).writeConfig(endpoints, format, plugins);
}
