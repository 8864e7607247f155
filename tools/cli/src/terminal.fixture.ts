import { main } from "./main.ts";

/** Starts the command. `printed` resolves to its first output, and `stop` interrupts it. */
export function start(args, input = "") {
  const result = { out: "", err: "" };
  const hooks = {};
  const printed = new Promise((resolve) => Object.assign(hooks, { printed: resolve }));
  const interrupted = new Promise((resolve) => Object.assign(hooks, { stop: resolve }));
  const done = main(args, {
    out(text) {
      result.out += text;
      hooks.printed(text);
    },
    err(text) {
      result.err += text;
    },
    input: async () => input,
    interrupted: () => interrupted,
  }).then((code) => ({ code, ...result }));
  return { done, printed, stop: hooks.stop };
}

/** Runs the command, and resolves to its exit code and its output. */
export const indigo = (...args) => start(args).done;
