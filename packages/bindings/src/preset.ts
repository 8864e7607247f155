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
import type { Preset as ImportablePreset } from "@indigojs/core/plugins";
import type { TransportSecurity } from "@indigojs/core/security";

/** A preset's security: none, transport security, message security, or an array that combines them. */
export type PresetSecurity =
  "none" | TransportSecurity | ProtocolElement | readonly (TransportSecurity | ProtocolElement)[];

/** The options that every preset accepts, in addition to its transport's options. */
export interface PresetOptions extends BindingOptions {
  /** Replaces the preset's encoder. If it specifies no SOAP or addressing version, it uses the preset's. */
  readonly encoder?: EncoderElement | undefined;
  /** The maximum nesting depth that the preset's default encoder accepts. Default 256. */
  readonly maxDepth?: number | undefined;
  /** The security to use, such as `tls()`, `windows()`, or `[messageCredential("username"), tls()]`. */
  readonly security?: PresetSecurity | undefined;
}

/** The option of presets that support reliable sessions. */
export interface ReliableOption {
  /** Pass `reliableSession()` to add a reliable session. */
  readonly reliable?: ProtocolElement | undefined;
}

/** The option of presets that support transactions. */
export interface TransactionsOption {
  /** Pass `transactionFlow()` to send the caller's transaction to operations that accept one. */
  readonly transactions?: ProtocolElement | undefined;
}

/** The definition of a preset, for `presetBinding`. */
export interface Preset<TransportOptions> {
  readonly name: string;
  readonly version: MessageVersion;
  /** Whether the WCF binding is secure by default. If so, the `security` option is required. */
  readonly secureByDefault: boolean;
  /** The protocol defaults that differ from those of `wsHttp`. */
  readonly defaults?: Partial<PresetDefaults> | undefined;
  readonly protocols?: readonly ProtocolElement[] | undefined;
  /** The validation rules for the options that it accepts in addition to the common preset options. */
  readonly options: { readonly rules: object };
  encoder(options: MessageVersion & { maxDepth?: number }): EncoderElement;
  transport(options: TransportOptions): TransportElement;
}

/** Tells metadata import that a preset requires `security`, and also accepts `reliable` and `transactions`. */
export const SECURE_PRESET: Pick<ImportablePreset, "required" | "takes"> = {
  required: { security: "none" },
  takes: ["reliable", "transactions"],
};

const SHARED = defineOptions<PresetOptions & ReliableOption & TransactionsOption>({
  ...bindingOptions.rules,
  encoder: option.any,
  maxDepth: option.positive,
  security: option.any,
  reliable: option.any,
  transactions: option.any,
});

/** Builds the binding of a preset. Options other than the common preset options are passed to the transport. */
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
