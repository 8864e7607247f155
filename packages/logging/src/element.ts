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
import type { Direction, Place } from "./entry.ts";
import { Log } from "./log.ts";
import { checkOptions, type LoggingOptions, loggingOptions } from "./settings.ts";

interface Stages {
  addBefore(
    existing: string,
    name: string,
    stage: (message: Message, next: () => Promise<void>) => Promise<void>,
  ): void;
}

/** What {@link logging} returns: a binding element that can also be passed in a port's `extensions`. */
export interface Logging extends ProtocolElement {
  /** Called by a port that has it in `extensions`. Adds a stage named `logging` to the send and receive pipelines. */
  extendPort(port: {
    readonly binding: Binding;
    readonly identity: string | undefined;
    readonly sendPipeline: Stages;
    readonly receivePipeline: Stages;
  }): void;
}

/** Other `logging` elements count as protocols, so that no two elements of a stack log at the same height. */
function heightOf(element: BindingElement, elements: readonly BindingElement[]): Tap["height"] {
  const layer = elements.indexOf(element);
  const hasProtocol = (part: readonly BindingElement[]): boolean => part.some(({ kind }) => kind === "protocol");
  if (!hasProtocol(elements.slice(layer + 1))) return { level: "Transport" };
  return hasProtocol(elements.slice(0, layer)) ? { level: "Protocol", layer } : { level: "Service" };
}

/**
 * Creates a binding element that logs the messages at its position in a stack. It also works as a port extension.
 * It does not change messages, and a logging error never fails a call. Credentials are masked by default.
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
      height: heightOf(element, elements),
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
      let place: Place = { side: "port", level: "Service", address: undefined };
      const stage = (direction: Direction) => (message: Message, next: () => Promise<void>) => {
        if (place.address !== port.identity) place = { ...place, address: port.identity };
        record(direction, message, place);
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
 * Returns a copy of a binding with a {@link logging} element added. At `level: "transport"`, the default, it logs what
 * goes on the wire. At `level: "service"` it logs what the application sends and receives: unencrypted, and without the
 * messages of protocols such as reliable messaging.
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
