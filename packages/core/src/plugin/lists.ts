import { defineOptions, type OptionRule, option, wrongOption } from "../element/options.ts";
import { ConfigurationError } from "../errors.ts";
import type { DeferredPlugin, Plugin } from "./plugin.ts";

const PLUGIN = defineOptions<Plugin>({
  name: option.text,
  includes: option.any,
  deferred: option.any,
  policyImporters: option.any,
  sections: option.any,
  presets: option.any,
  transport: option.hook,
  encoder: option.hook,
  documents: option.hook,
  answer: option.hook,
  signatures: option.any,
});

/** The rule for a `plugins` option. */
export const pluginsOption: OptionRule = option.listOf((plugin, path, owner) => {
  if (typeof plugin !== "object" || plugin === null)
    throw wrongOption(path, owner, "what a package exports as plugin", plugin);
  PLUGIN(plugin, path, owner);
});

/** Returns the plug-ins and all those that they include, in order and without duplicates. */
export function flattened(plugins: readonly Plugin[]): Plugin[] {
  return [...new Set(plugins.flatMap((plugin) => [plugin, ...flattened(plugin.includes ?? [])]))];
}

/** Like {@link flattened}, but also loads the deferred plug-ins that `isWanted` selects. */
export async function loaded(
  plugins: readonly Plugin[],
  isWanted: (deferred: DeferredPlugin) => boolean,
): Promise<Plugin[]> {
  const all = flattened(plugins);
  const modules = await Promise.all(
    all.flatMap(({ deferred = [] }) => deferred.filter(isWanted).map(({ load }) => load())),
  );
  return flattened([...all, ...modules.map(({ plugin }) => plugin)]);
}

/**
 * Rethrows an error from loading the built-in plug-ins, unless `indigojs` is not installed and other plug-ins were
 * given.
 */
export function checkDoesWithout(thrown: unknown, given: readonly Plugin[]): void {
  const { code = "", message } = thrown as NodeJS.ErrnoException;
  if (!code.endsWith("MODULE_NOT_FOUND") || !/^Cannot find \w+ ["']indigojs\b/.test(message)) throw thrown;
  if (given.length === 0)
    throw new ConfigurationError(
      "No binding elements are registered, because indigojs is not installed. Pass the option plugins, with the plugin export of each element's package.",
    );
}
