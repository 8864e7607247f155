import {
  Binding,
  type BindingOptions,
  bindingOptions,
  ConfigurationError,
  defineOptions,
  type EncoderElement,
  type MessageVersion,
  option,
  type PresetDefaults,
  type ProtocolElement,
  type TransportElement,
} from "@indigojs/core";
import type { TransportSecurity } from "@indigojs/core/security";

/** How a preset is secured: not at all, by its transport, in its messages, or by both. */
export type PresetSecurity =
  "none" | TransportSecurity | ProtocolElement | readonly (TransportSecurity | ProtocolElement)[];

/** What every preset takes, beside the options of its transport. */
export interface PresetOptions extends BindingOptions {
  /** Another encoder. One that names no version of its own takes the preset's. */
  readonly encoder?: EncoderElement | undefined;
  /** Levels of nesting that the preset's own encoder reads. Default 256. */
  readonly maxDepth?: number | undefined;
  /** Such as `tls()`, `windows()`, or `[messageCredential("username"), tls()]`. */
  readonly security?: PresetSecurity | undefined;
}

/** What a preset takes when WCF's binding can have a reliable session. */
export interface ReliableOption {
  /** A reliable session for the top of the stack: `reliableSession()`. */
  readonly reliable?: ProtocolElement | undefined;
}

/** What a preset takes when WCF's binding can carry transactions. */
export interface TransactionsOption {
  /** Lets transactions flow to the operations that take them: `transactionFlow()`. */
  readonly transactions?: ProtocolElement | undefined;
}

/** What makes one preset differ from another. */
export interface Preset<TransportOptions> {
  readonly name: string;
  readonly version: MessageVersion;
  /** Whether WCF's binding is secure by default. `security` must then be given. */
  readonly secureByDefault: boolean;
  /** Where its protocols differ from those of `wsHttp`. */
  readonly defaults?: Partial<PresetDefaults> | undefined;
  readonly protocols?: readonly ProtocolElement[] | undefined;
  /** The rules of the options that it takes beside those of every preset. */
  readonly options: { readonly rules: object };
  encoder(options: MessageVersion & { maxDepth?: number }): EncoderElement;
  transport(options: TransportOptions): TransportElement;
}

const SHARED = defineOptions<PresetOptions & ReliableOption & TransactionsOption>({
  ...bindingOptions.rules,
  encoder: option.any,
  maxDepth: option.positive,
  security: option.any,
  reliable: option.any,
  transactions: option.any,
});

/** Builds a preset's binding. The options that it does not know go to the transport. */
export function presetBinding<TransportOptions>(
  preset: Preset<TransportOptions>,
  options: (PresetOptions & ReliableOption & TransactionsOption & Omit<TransportOptions, "security">) | undefined,
): Binding {
  defineOptions<object>({ ...preset.options.rules, ...SHARED.rules }).check(`${preset.name}()`, options);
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
    transactions,
    ...rest
  } = options ?? ({} as PresetOptions & ReliableOption & TransactionsOption);
  if (security === undefined && preset.secureByDefault) {
    throw new ConfigurationError(
      `${preset.name}() needs the option security, because WCF's default here is secure. For plain text, pass { security: "none" }.`,
    );
  }
  const values = securityValues(preset.name, security);
  const below = values.filter((value) => value.kind === "transport-security");
  const transport = preset.transport({
    ...rest,
    ...(below.length > 0 && { security: below.length > 1 ? below : below[0] }),
  } as TransportOptions);
  if (encoder && maxDepth !== undefined) {
    throw new ConfigurationError(`${preset.name}() was given an encoder, so pass maxDepth to that encoder.`);
  }
  const chosen = encoder
    ? (encoder.withDefaultVersion?.(preset.version) ?? encoder)
    : preset.encoder({ ...preset.version, ...(maxDepth !== undefined && { maxDepth }) });
  const elements = [
    ...(transactions ? [transactions] : []),
    ...[...(reliable ? [reliable] : []), ...values.filter((value) => value.kind === "protocol")].map(
      (element) => element.withDefaults?.({ standards: "2005", basicSecurity: false, ...preset.defaults }) ?? element,
    ),
    ...(preset.protocols ?? []),
    chosen,
    transport,
  ];
  return new Binding(
    elements,
    { name, openTimeoutMs, sendTimeoutMs, closeTimeoutMs, idleTimeoutMs },
    preset.defaults?.standards,
  );
}

function securityValues(name: string, security: PresetSecurity | undefined): (TransportSecurity | ProtocolElement)[] {
  if (security === undefined || security === "none") return [];
  const values = [security].flat();
  const uncalled: unknown = values.find((value) => typeof value === "function");
  if (typeof uncalled === "function")
    throw new ConfigurationError(`The security of ${name}() is a function. Call it: ${uncalled.name}().`);
  if (values.length > 0 && values.every((value) => value?.kind === "transport-security" || value?.kind === "protocol"))
    return values;
  throw new ConfigurationError(
    `The security of ${name}() must be "none", a value such as tls(), windows() or messageSecurity(), or an array of such values.`,
  );
}
