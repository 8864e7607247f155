/**
 * Loads an optional package, such as a native one, in a way that bundlers do not follow. Throws like `require`.
 *
 * @param from The `import.meta.url` of the module that depends on it. A CommonJS bundle has none, and looks beside the program.
 */
export function optionalModule(name: string, from: string | undefined): unknown {
  return process.getBuiltinModule("node:module").createRequire(from ?? process.argv[1] ?? `${process.cwd()}/`)(name);
}
