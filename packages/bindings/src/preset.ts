import {
  Binding,
  type BindingOptions,
  ConfigurationError,
  type EncoderElement,
  type MessageVersion,
  type ProtocolElement,
  type TransportElement,
} from "@indigojs/core";

/** What every preset takes, beside the options of its transport. */
export interface PresetOptions extends BindingOptions {
  /** Another encoder. One that names no version of its own takes the preset's. */
  readonly encoder?: EncoderElement | undefined;
  /** Levels of nesting that the preset's own encoder reads. Default 256. */
  readonly maxDepth?: number | undefined;
  readonly security?: "none" | undefined;
}

/** What a preset takes when WCF's binding can have a reliable session. */
export interface ReliableOption {
  /** A reliable session for the top of the stack: `reliableSession()`. */
  readonly reliable?: ProtocolElement | undefined;
}

/** What makes one preset differ from another. */
export interface Preset<TransportOptions> {
  readonly name: string;
  readonly version: MessageVersion;
  /** Whether WCF's binding is secure by default. `security` must then be given. */
  readonly secureByDefault: boolean;
  readonly protocols?: readonly ProtocolElement[] | undefined;
  encoder(options: MessageVersion & { maxDepth?: number }): EncoderElement;
  transport(options: TransportOptions): TransportElement;
}

/** Builds a preset's binding. The options that it does not know go to the transport. */
export function presetBinding<TransportOptions>(
  preset: Preset<TransportOptions>,
  options: (PresetOptions & ReliableOption & TransportOptions) | undefined,
): Binding {
  const {
    name = preset.name,
    openTimeoutMs,
    sendTimeoutMs,
    closeTimeoutMs,
    idleTimeoutMs,
    encoder,
    maxDepth,
    security,
    reliable,
    ...rest
  } = options ?? ({} as PresetOptions & ReliableOption);
  if (security === undefined && preset.secureByDefault) {
    throw new ConfigurationError(
      `${preset.name}() needs the option security, because WCF's default here is secure. For plain text, pass { security: "none" }.`,
    );
  }
  if (security !== undefined && security !== "none")
    throw new ConfigurationError(`The security of ${preset.name}() can only be "none".`);
  if (encoder && maxDepth !== undefined) {
    throw new ConfigurationError(`${preset.name}() was given an encoder, so pass maxDepth to that encoder.`);
  }
  const chosen = encoder
    ? (encoder.withDefaultVersion?.(preset.version) ?? encoder)
    : preset.encoder({ ...preset.version, ...(maxDepth !== undefined && { maxDepth }) });
  const elements = [
    ...(reliable ? [reliable] : []),
    ...(preset.protocols ?? []),
    chosen,
    preset.transport(rest as TransportOptions),
  ];
  return new Binding(elements, { name, openTimeoutMs, sendTimeoutMs, closeTimeoutMs, idleTimeoutMs });
}
