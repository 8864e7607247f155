import type { Binding } from "../binding/binding.ts";
import type { Credentials } from "../binding/credentials.ts";
import type { BindingElement } from "../binding/element.ts";
import type { TransportSecurity } from "../capabilities/transport-security.ts";

/**
 * The schema of an element in a configuration file.
 *
 * Each attribute is declared by its default value, which also gives its type: a boolean, an integer, a time span such
 * as `"00:01:00"`, other text, or a list of choices with the default first. An object declares a child element, and an
 * object in an array declares a repeatable one. `"*": true` allows anything.
 */
export interface ConfigShape {
  readonly [name: string]: boolean | number | string | readonly string[] | ConfigShape | readonly [ConfigShape];
}

/**
 * Reads one element of a configuration file, which has already been validated against its shape. An attribute that is
 * absent, empty or not in the shape reads as `undefined`. Any non-default setting that is never read is reported.
 */
export interface ConfigReader {
  /** Whether the element exists in the file. It is `false` for a child that was omitted. */
  readonly present: boolean;
  text(name: string): string | undefined;
  flag(name: string): boolean | undefined;
  number(name: string): number | undefined;
  /** Returns a time span in milliseconds. */
  duration(name: string): number | undefined;
  /** Returns a choice as the shape spells it, or its default. */
  choice(name: string): string | undefined;
  /** Returns a path, resolved from the folder of the file that contains it. */
  path(name: string): string | undefined;
  /** Returns the contents of the file at {@link path}. */
  file(name: string): Buffer | undefined;
  child(name: string): ConfigReader;
  list(name: string): ConfigReader[];
  /** Returns whether an attribute has a non-default value, or a child is present. It marks the setting as read. */
  differs(name: string): boolean;
  /** Marks settings as read. Use it for those that have no effect in WCF either, given the other settings. */
  ignore(...names: string[]): void;
  /**
   * Warns that a setting, or this element if `name` is omitted, is ignored. Returns the warning, with its file and
   * line.
   */
  warn(why: string, name?: string): string;
  /** Like {@link warn}, but also prevents every endpoint that has the setting from being built. */
  refuse(why: string, name?: string): undefined;
}

/** The context passed to a configuration section, along with its element. */
export interface ConfigContext {
  /** In a custom binding: the transport security that the elements above have requested. */
  readonly transportSecurity: readonly TransportSecurity[];
  /** Values that the endpoint's behaviours pass to its binding and to each other. */
  readonly hints: Readonly<Record<string, unknown>>;
  /**
   * Reads this element, or the given attributes, with the section of another name. It avoids an import between
   * packages.
   */
  read<T = BindingElement>(name: string, from?: ConfigReader | ConfigAttributes): Promise<T>;
  /** Registers a resource to close when the configuration closes. */
  own(resource: { close(): Promise<void> }): void;
}

/** Attribute values by name. */
export type ConfigAttributes = Readonly<Record<string, string | number | boolean | undefined>>;

/** An element to write: its attributes, and its children as objects. */
export interface ConfigData {
  readonly [name: string]: string | number | boolean | undefined | ConfigData;
}

/** Reads one kind of element. If it throws a `ConfigurationError`, the error is reported at the element's line. */
export interface ConfigSection<T> {
  readonly shape: ConfigShape;
  /**
   * The settings that affect security or delivery, or `true` for all. If one is left unread, the endpoint is not built.
   */
  readonly vital?: true | readonly string[] | undefined;
  read(reader: ConfigReader, context: ConfigContext): T | undefined | Promise<T | undefined>;
}

/** Reads an element of a `<customBinding>`. */
export interface ElementSection extends ConfigSection<BindingElement | TransportSecurity> {
  /** For a transport: the section of the encoder to use if the binding specifies none. */
  readonly defaultEncoder?: string | undefined;
}

/** The information about a host that is available when its behaviours are created. */
export interface ConfiguredHost {
  readonly baseAddresses: readonly string[];
  /** Its endpoints with the contract `IMetadataExchange`. */
  readonly metadataEndpoints: readonly { readonly address: string; readonly binding: Binding }[];
  /** Returns whether the file allows anonymous requests for a document at this address. */
  isPublic(address: string): boolean;
  readonly hints: Readonly<Record<string, unknown>>;
}

/** The result of reading a child element of `<behavior>`. */
export interface BehaviorSettings {
  /** Options of `ServiceHost` or `createClient`. */
  readonly options?: object | undefined;
  readonly credentials?: Credentials | undefined;
  /**
   * Credentials that the file refers to but cannot supply. Code must supply one from each list, or `reason` is thrown.
   */
  readonly needs?: readonly { readonly oneOf: readonly (keyof Credentials)[]; readonly reason: string }[] | undefined;
  readonly hints?: Readonly<Record<string, unknown>> | undefined;
  /** Creates a `Behavior`. For a client, `host` has no addresses. */
  behavior?(host: ConfiguredHost): object;
}

/** The places in a file where a section can appear. */
export type SectionKind = "bindings" | "elements" | "behaviors" | "parts";

/**
 * A plug-in's sections, by the names of their elements.
 *
 * @example
 * ```ts
 * export const sections: ConfigSections = {
 *   elements: { chunking: { shape: { size: 65536 }, read: (reader) => chunking({ size: reader.number("size") }) } },
 * };
 * ```
 */
export interface ConfigSections {
  readonly bindings?: Readonly<Record<string, ConfigSection<Binding>>> | undefined;
  readonly elements?: Readonly<Record<string, ElementSection>> | undefined;
  readonly behaviors?: Readonly<Record<string, ConfigSection<BehaviorSettings>>> | undefined;
  /** Sections that never appear in a file. Other sections use them through {@link ConfigContext.read}. */
  readonly parts?: Readonly<Record<string, ConfigSection<unknown>>> | undefined;
  /** Returns the `<customBinding>` elements for one of this package's values, or `undefined` for any other value. */
  write?(value: BindingElement | TransportSecurity, binding: Binding): ConfigData | undefined;
}
