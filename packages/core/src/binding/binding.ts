import { settlement } from "../capabilities/settlement.ts";
import { DEFAULT_TIMEOUTS, type Timeouts } from "../channel/life-cycle.ts";
import {
  type ChannelFactory,
  type ChannelListener,
  type ClientChannels,
  type ServiceChannels,
  SHAPES,
  type Shape,
} from "../channel/shapes.ts";
import { defineOptions, type OptionsDefinition, option } from "../element/options.ts";
import { ConfigurationError } from "../errors.ts";
import { parseAddress } from "../message/address.ts";
import type { MessageVersion } from "../message/version.ts";
import { type Key, Properties } from "../properties.ts";
import { safeReporter } from "../runtime/owners.ts";
import { checkSameCopy, markCopy } from "../same-copy.ts";
import {
  type BindingElement,
  type BuildContext,
  type BuildOptions,
  buildOptions,
  type ChannelElement,
  type EncoderElement,
  type PresetDefaults,
  type TransportElement,
} from "./element.ts";

/** A binding's name and timeouts. */
export type BindingOptions = { readonly [K in keyof Timeouts]?: number | undefined } & {
  /** The binding's name in error messages and metadata. */
  readonly name?: string | undefined;
};

const TIMEOUT_NAMES = ["openTimeoutMs", "sendTimeoutMs", "closeTimeoutMs", "idleTimeoutMs"] as const;

/** Validates {@link BindingOptions}. */
export const bindingOptions: OptionsDefinition<BindingOptions> = defineOptions({
  name: option.text,
  openTimeoutMs: option.positive,
  sendTimeoutMs: option.positive,
  closeTimeoutMs: option.positive,
  idleTimeoutMs: option.positive,
});

/**
 * An ordered stack of binding elements: any protocols, then one encoder, then one transport. The constructor throws if
 * the elements cannot work together.
 *
 * @example
 * ```ts
 * const binding = customBinding(binaryEncoder(), tcpTransport());
 * const factory = binding.buildChannelFactory("duplex-session");
 * const listener = binding.buildChannelListener("duplex-session", "net.tcp://127.0.0.1:0/orders");
 * ```
 */
export class Binding {
  static {
    markCopy(Binding);
  }

  readonly name: string;
  /** The generation of WS-* specifications that metadata uses for this binding, unless an element determines it. */
  readonly standards: PresetDefaults["standards"];
  readonly elements: readonly BindingElement[];
  readonly timeouts: Timeouts;
  readonly encoder: EncoderElement;
  readonly transport: TransportElement;
  readonly #layers: readonly ChannelElement[];
  // The shapes of each layer, and an empty list below the transport.
  readonly #shapes: (readonly Shape[])[] = [[]];

  constructor(
    elements: readonly BindingElement[],
    options: BindingOptions = {},
    standards: PresetDefaults["standards"] = "2005",
  ) {
    bindingOptions.check("A binding", options);
    checkOrder(elements);
    checkCapabilities(elements);
    this.name = options.name ?? "customBinding";
    this.standards = standards;
    this.elements = Object.freeze([...elements]);
    this.timeouts = Object.fromEntries(
      TIMEOUT_NAMES.map((name) => [name, options[name] ?? DEFAULT_TIMEOUTS[name]]),
    ) as Record<keyof Timeouts, number>;
    this.encoder = elements.at(-2) as EncoderElement;
    this.transport = elements.at(-1) as TransportElement;
    this.#layers = elements.filter((element) => element.kind !== "encoder");
    for (const layer of this.#layers.toReversed()) {
      const inner = this.#shapes[0] as readonly Shape[];
      const shapes = layer.shapes(inner);
      if (shapes.length === 0) {
        const usable = SHAPES.filter((shape) => layer.shapes([shape]).length > 0);
        const remedy =
          usable.length > 0
            ? `It needs ${usable.join(" or ")} below it: reorder or change the elements.`
            : "Reorder or change the elements.";
        throw new ConfigurationError(
          `${layer.name}() cannot work on top of a stack that gives ${inner.join(", ")}. ${remedy}`,
        );
      }
      this.#shapes.unshift(shapes);
    }
  }

  get messageVersion(): MessageVersion {
    return this.encoder.messageVersion;
  }

  /** Whether the binding streams, which requires every element to support it. Otherwise streams are buffered. */
  get streamed(): boolean {
    return this.elements.every((element) => element.streams === true);
  }

  /** The channel shapes that the binding supports. */
  get shapes(): readonly Shape[] {
    return this.#shapes[0] as readonly Shape[];
  }

  /** Returns a capability from the topmost element that offers it, unless an element above that one hides it. */
  get<T>(key: Key<T>): T | undefined {
    for (const element of this.elements) {
      const capability = element.get?.(key);
      if (capability !== undefined || element.hides?.includes(key)) return capability;
    }
    return undefined;
  }

  /** Returns a copy of the binding with a different name or timeouts. */
  with(options: BindingOptions): Binding {
    return new Binding(this.elements, { name: this.name, ...this.timeouts, ...options }, this.standards);
  }

  buildChannelFactory<S extends Shape>(shape: S, options: BuildOptions = {}): ChannelFactory<ClientChannels[S]> {
    buildOptions.check("buildChannelFactory()", options);
    return this.#context(-1, options).buildInnerFactory(shape);
  }

  buildChannelListener<S extends Shape>(
    shape: S,
    uri: string | URL,
    options: BuildOptions = {},
  ): ChannelListener<ServiceChannels[S]> {
    buildOptions.check("buildChannelListener()", options);
    return this.#context(-1, options).buildInnerListener(shape, uri);
  }

  /** Lists the names of the elements, from the top. */
  toString(): string {
    return this.elements.map((element) => element.name).join(" > ");
  }

  #context(index: number, options: BuildOptions): BuildContext {
    const parameters = options.parameters ?? new Properties();
    const innerShapes = this.#shapes[index + 1] as readonly Shape[];
    const below = (shape: Shape, replaced = parameters): [ChannelElement, BuildContext] => {
      const layer = this.#layers[index + 1];
      if (!layer) throw new ConfigurationError(`${this.transport.name}() is the transport: nothing can be below it.`);
      if (!innerShapes.includes(shape)) {
        throw new ConfigurationError(
          `${layer.name}() cannot give "${shape}" channels in the stack ${this}; it gives ${innerShapes.join(", ")}. ` +
            "Ask for one of those, or put an element that changes the shape on top of it.",
        );
      }
      return [layer, this.#context(index + 1, { ...options, parameters: replaced })];
    };
    return {
      timeouts: this.timeouts,
      messageVersion: this.messageVersion,
      credentials: options.credentials ?? {},
      parameters,
      elements: this.elements,
      innerShapes,
      schemes: this.transport.schemes,
      transport: this.transport,
      reportError: options.onError ? safeReporter(options.onError) : () => undefined,
      createEncoder: (encoderOptions) => this.encoder.createEncoder(encoderOptions),
      buildInnerFactory: <S extends Shape>(shape: S, replaced?: Properties) => {
        const [layer, context] = below(shape, replaced);
        return checkSameCopy(layer.buildChannelFactory(shape, context), `${layer.name}()`) as ChannelFactory<
          ClientChannels[S]
        >;
      },
      buildInnerListener: <S extends Shape>(shape: S, uri: URL | string, replaced?: Properties) => {
        const [layer, context] = below(shape, replaced);
        const url = parseAddress(uri, this.transport.schemes);
        return checkSameCopy(layer.buildChannelListener(shape, url, context), `${layer.name}()`) as ChannelListener<
          ServiceChannels[S]
        >;
      },
    };
  }
}

function checkCapabilities(elements: readonly BindingElement[]): void {
  for (const [index, element] of elements.entries()) {
    const queued = element.kind === "transport" && element.queued;
    for (const key of [...(element.insistsOn ?? []), ...(queued ? [settlement] : [])]) {
      const above = elements.slice(0, index).find(({ hides }) => hides?.includes(key));
      if (above === undefined) continue;
      throw new ConfigurationError(
        `${above.name}() cannot work on top of ${element.name}(), since it would hide the ${key.description}. Reorder or change the elements.`,
      );
    }
  }
}

const RANKS = { protocol: 0, encoder: 1, transport: 2 };

/** Whether a value is a {@link Binding}. Throws if it is one from a second copy of this package. */
export function isBinding(value: unknown): boolean {
  return checkSameCopy(value, "The binding") instanceof Binding;
}

function checkOrder(elements: readonly BindingElement[]): void {
  for (const [index, element] of elements.entries()) {
    if (typeof element === "function") {
      throw new ConfigurationError(
        `Element ${index + 1} of the binding is a function. Call it: ${(element as () => void).name}().`,
      );
    }
    if (!Object.hasOwn(RANKS, element?.kind)) {
      throw new ConfigurationError(`Element ${index + 1} of the binding is not a protocol, an encoder or a transport.`);
    }
  }
  for (const kind of ["transport", "encoder"] as const) {
    const names = elements.filter((element) => element.kind === kind).map(({ name }) => `${name}()`);
    if (names.length > 1)
      throw new ConfigurationError(`The binding has ${names.length} ${kind}s, ${names.join(" and ")}. Keep one.`);
    if (names.length === 0) {
      const place = kind === "transport" ? "as the last element" : "just before the transport";
      throw new ConfigurationError(`The binding has no ${kind}. Add one ${place}.`);
    }
  }
  for (const [index, element] of elements.entries()) {
    const next = elements[index + 1];
    if (next && RANKS[next.kind] < RANKS[element.kind]) {
      throw new ConfigurationError(
        `${next.name}() comes after ${element.name}(). Put it before: protocols go first, then the encoder, then the transport.`,
      );
    }
  }
}
