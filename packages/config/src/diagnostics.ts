import { dirname, resolve, win32 } from "node:path";
import { Binding, type BindingElement, lowestPlaceIn } from "@indigojs/core";
import type { BehaviorSettings, ConfigShape } from "@indigojs/core/plugins";
import { check, OPEN } from "./file/check.ts";
import { ConfigNode } from "./file/node.ts";
import { Reader } from "./file/reader.ts";
import { findPath } from "./file/source.ts";
import type { Sections } from "./sections.ts";

/** What `<messageLogging>` has beside the attributes of `<logging>`. */
export const MESSAGE_LOGGING: ConfigShape = {
  logMessagesAtServiceLevel: false,
  logMessagesAtTransportLevel: false,
  logEntireMessage: false,
  logMalformedMessages: false,
  logKnownPii: false,
  filters: OPEN,
};

function sourcesIn(diagnostics: ConfigNode | undefined): ConfigNode[] {
  return diagnostics?.named("sources").flatMap((sources) => sources.named("source")) ?? [];
}

/** The file that `<system.diagnostics>` gives WCF's message log. */
function listenerFile(diagnostics: ConfigNode | undefined, keeper: ConfigNode): string | undefined {
  const adds = (parents: readonly ConfigNode[], collection: string): ConfigNode[] =>
    parents.flatMap((parent) => parent.named(collection)).flatMap((each) => each.named("add"));
  const sources = sourcesIn(diagnostics).filter(
    (source) => source.raw("name") === "System.ServiceModel.MessageLogging",
  );
  const shared = adds(diagnostics ? [diagnostics] : [], "sharedListeners");
  const listener = adds(sources, "listeners")
    .map((add) =>
      add.raw("initializeData") ? add : (shared.find((each) => each.raw("name") === add.raw("name")) ?? add),
    )
    .find((add) => add.raw("initializeData") && !/Console|EventLog/.test(add.raw("type") ?? ""));
  const written = listener?.raw("initializeData");
  if (listener === undefined || written === undefined) return undefined;
  if (process.platform === "win32" || !/^(?:[a-z]:|\\\\)/i.test(written))
    return resolve(findPath(dirname(listener.file), written));
  const name = win32.basename(written);
  keeper.report(
    "warning",
    `initializeData="${written}" is a path on Windows. The log is ${name}, beside this file.`,
    listener,
  );
  return resolve(dirname(listener.file), name);
}

/** What `<diagnostics>` adds to every endpoint. */
export class Diagnostics {
  /** Present when activities are propagated. */
  telemetry: BehaviorSettings | undefined;
  #logging: BindingElement | undefined;
  #levels = { service: false, transport: false };

  static async read(model: Reader, system: ConfigNode | undefined, sections: Sections): Promise<Diagnostics> {
    const diagnostics = new Diagnostics();
    const reader = model.child("diagnostics");
    const tracing = reader.child("endToEndTracing");
    const flags = ["propagateActivity", "activityTracing", "messageFlowTracing"].map((name) => tracing.flag(name));
    const source = sourcesIn(system).find((each) => each.raw("name") === "System.ServiceModel");
    if (source && !/^off$/i.test(source.raw("switchValue") ?? ""))
      model.node.report(
        "warning",
        "The trace source System.ServiceModel is not written. Errors reach onError, and telemetry makes spans.",
        source,
      );
    if (flags.includes(true) || /^true$/i.test(source?.raw("propagateActivity") ?? ""))
      diagnostics.telemetry = await sections.read("behaviors", "telemetry", new ConfigNode("telemetry", reader.node));
    const { node, present } = reader.child("messageLogging");
    if (present) await diagnostics.#readLogging(node, system, sections);
    return diagnostics;
  }

  /** A binding with the message log in it. */
  logged(binding: Binding): Binding {
    const logging = this.#logging;
    if (logging === undefined) return binding;
    const elements = [...binding.elements];
    const { service, transport } = this.#levels;
    const lowest = lowestPlaceIn(elements);
    if (transport) elements.splice(lowest, 0, logging);
    // Without protocols, the two levels are one. An element tells its level by its place, so the upper is a copy.
    if (service && !(transport && lowest === 0)) elements.unshift({ ...logging });
    return new Binding(elements, { name: binding.name, ...binding.timeouts });
  }

  async #readLogging(node: ConfigNode, system: ConfigNode | undefined, sections: Sections): Promise<void> {
    const shape = { ...MESSAGE_LOGGING, ...(await sections.registry.load("elements", "logging")).shape };
    check(node, shape, sections.env);
    const reader = new Reader(node, shape);
    const [service = false, transport = false] = ["Service", "Transport"].map((level) =>
      reader.flag(`logMessagesAt${level}Level`),
    );
    this.#levels = { service, transport };
    if (!service && !transport) {
      if (reader.text("file") || reader.flag("console"))
        reader.warn("Set logMessagesAtTransportLevel or logMessagesAtServiceLevel.");
      return;
    }
    if (reader.flag("logMalformedMessages"))
      reader.warn("Malformed messages are reported to the host's onError.", "logMalformedMessages");
    if (reader.flag("logKnownPii")) reader.warn("Credentials stay masked.", "logKnownPii");
    if (reader.child("filters").node.children.some(({ name }) => name === "add"))
      reader.warn("Every message is logged.", "filters");
    const hints = {
      logBodies: reader.flag("logEntireMessage") ?? false,
      logFile: reader.text("file") ? undefined : listenerFile(system, node),
    };
    this.#logging = await sections.read("elements", "logging", node, { hints }, MESSAGE_LOGGING);
  }
}
