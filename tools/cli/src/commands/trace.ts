import { type Command, maxSizeOf, portOf } from "../command.ts";

export const trace: Command = {
  usage: "trace <file…> [--port N]",
  summary: "Show message logs, Indigo's or WCF's, in a page on loopback",
  arity: [1, Infinity],
  options: {
    port: { value: "N", short: "p", help: "The page's port (default: a free one)" },
    "max-size": { value: "BYTES", help: "How much of the logs to read into memory (default: 1 GiB)" },
  },
  examples: ["trace client.svclog service.svclog", "trace logs/"],

  async run(paths, flags, terminal) {
    const port = portOf(flags);
    const maxSize = maxSizeOf(flags);
    const { openTraceViewer } = await import("@indigojs/trace-viewer");
    const viewer = await openTraceViewer(paths, { port, maxSize });
    const stopped = terminal.interrupted();
    for (const notice of viewer.notices) terminal.err(`warning: ${notice}\n`);
    terminal.err(`Messages so far: ${viewer.messages}. Open this address, and press Ctrl+C to stop.\n`);
    terminal.out(`${viewer.url}\n`);
    await stopped;
    await viewer.close();
  },
};
