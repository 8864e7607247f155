import {
  Binding,
  type BindingElement,
  type BuildContext,
  defineOptions,
  lowestPlaceIn,
  type Message,
  option,
  type ProtocolElement,
} from "@indigojs/core";
import { type Tap, TappedFactory, TappedListener } from "./channels.ts";
import type { Entry, Place } from "./entry.ts";
import { Log } from "./log.ts";
import { checkOptions, type LoggingOptions, loggingOptions } from "./settings.ts";

interface Stages {
  addBefore(
    existing: string,
    name: string,
    stage: (message: Message, next: () => Promise<void>) => Promise<void>,
  ): void;
}

/** A binding element that is also a port's extension. */
export interface Logging extends ProtocolElement {
  /** Adds a stage named `logging` to both of a port's pipelines. A port calls it for each of its `extensions`. */
  extendPort(port: {
    readonly binding: Binding;
    readonly identity: string | undefined;
    readonly sendPipeline: Stages;
    readonly receivePipeline: Stages;
  }): void;
}

function levelOf(element: BindingElement, elements: readonly BindingElement[]): Place["level"] {
  const index = elements.indexOf(element);
  const hasProtocol = (part: readonly BindingElement[]): boolean =>
    part.some(({ kind, name }) => kind === "protocol" && name !== element.name);
  if (!hasProtocol(elements.slice(index + 1))) return "Transport";
  return hasProtocol(elements.slice(0, index)) ? "Protocol" : "Service";
}

/**
 * Logs the messages that pass it, at any height of a stack. It changes no message and fails no call.
 *
 * @example
 * ```ts
 * customBinding(reliableSession(), logging(), binaryEncoder(), tcpTransport());
 * new Port({ binding, extensions: [logging({ file: "port.svclog" })] });
 * ```
 */
export function logging(options: LoggingOptions = {}): Logging {
  checkOptions(options);
  const log = new Log(options);
  const tapOf = (element: BindingElement, shape: string, context: BuildContext): Tap => {
    const { messageVersion, elements } = context;
    const stack = elements.map(({ name }) => name).join(" > ");
    return {
      record: log.recorder(messageVersion),
      level: levelOf(element, elements),
      opened: (what) => log.note(`${what} is open: ${stack} (${shape})`),
    };
  };
  return {
    kind: "protocol",
    name: "logging",
    module: "@indigojs/logging",
    options,
    streams: true,
    shapes: (inner) => inner,
    buildChannelFactory(shape, context) {
      return new TappedFactory(context.buildInnerFactory(shape), tapOf(this, shape, context));
    },
    buildChannelListener(shape, uri, context) {
      return new TappedListener(context.buildInnerListener(shape, uri), tapOf(this, shape, context));
    },
    extendPort(port) {
      const record = log.recorder(port.binding.messageVersion);
      const stage = (direction: Entry["direction"]) => (message: Message, next: () => Promise<void>) => {
        record(direction, message, { side: "port", level: "Service", address: port.identity });
        return next();
      };
      port.sendPipeline.addBefore("transmit", "logging", stage("Send"));
      port.receivePipeline.addBefore("return-address", "logging", stage("Receive"));
      log.note(`A port has the stack ${port.binding}`);
    },
  };
}

const WITH_LEVEL = defineOptions<object>({ ...loggingOptions.rules, level: option.oneOf("transport", "service") });

/**
 * A binding with {@link logging} put in. At the level `"transport"`, the default, it sees what goes on the wire. At
 * `"service"` it sees what the application sends and receives, without the messages of protocols and unencrypted.
 *
 * @example
 * ```ts
 * withLogging(netTcp({ security: "none" }), { file: "orders.svclog" });
 * ```
 */
export function withLogging(
  binding: Binding,
  given: LoggingOptions & { readonly level?: "transport" | "service" | undefined } = {},
): Binding {
  WITH_LEVEL.check("withLogging()", given);
  const { level = "transport", ...options } = given;
  const elements = binding.elements.toSpliced(
    level === "service" ? 0 : lowestPlaceIn(binding.elements),
    0,
    logging(options),
  );
  return new Binding(elements, { name: binding.name, ...binding.timeouts });
}
