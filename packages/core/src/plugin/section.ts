import type { Binding } from "../binding/binding.ts";
import type { Credentials } from "../binding/credentials.ts";
import type { BindingElement } from "../binding/element.ts";
import type { TransportSecurity } from "../capabilities/transport-security.ts";

/**
 * What an element of a configuration file may hold. Each attribute is given by its default, which also tells its type:
 * a boolean, a whole number, a time span such as `"00:01:00"`, other text, or a list of choices with the default
 * first. An object is a child element, and an object in an array one that may repeat. `"*": true` allows anything.
 */
export interface ConfigShape {
  readonly [name: string]: boolean | number | string | readonly string[] | ConfigShape | readonly [ConfigShape];
}

/**
 * One element of a file, already checked against its shape. An attribute that is absent, empty or not in the shape
 * reads as `undefined`. Whatever differs from its default and is never read gets reported, so nothing is lost in silence.
 */
export interface ConfigReader {
  /** False for the child that a file leaves out. */
  readonly present: boolean;
  text(name: string): string | undefined;
  flag(name: string): boolean | undefined;
  number(name: string): number | undefined;
  /** In milliseconds. */
  duration(name: string): number | undefined;
  /** The choice in the shape's spelling, or its default. */
  choice(name: string): string | undefined;
  /** A path, resolved from the folder of the file that has it. */
  path(name: string): string | undefined;
  /** The content of the file at {@link path}. */
  file(name: string): Buffer | undefined;
  child(name: string): ConfigReader;
  list(name: string): ConfigReader[];
  /** Whether an attribute is there and differs from its default, or a child is there. It counts as read. */
  differs(name: string): boolean;
  /** Passes over what has no effect in WCF either, given the other settings. */
  ignore(...names: string[]): void;
  /** Reports that a setting, or with no name this element, is not honoured. Gives the report, with its file and line. */
  warn(why: string, name?: string): string;
  /** The same, and no endpoint that has it will be built. */
  refuse(why: string, name?: string): undefined;
}

/** What a section sees beside its own element. */
export interface ConfigContext {
  /** In a custom binding, the security that the elements above have asked of the transport. */
  readonly transportSecurity: readonly TransportSecurity[];
  /** What the endpoint's behaviours have to say to its binding, and to each other. */
  readonly hints: Readonly<Record<string, unknown>>;
  /** Has the section of another name read this element, or these attributes. No import is needed, so layers hold. */
  read<T = BindingElement>(name: string, from?: ConfigReader | ConfigAttributes): Promise<T>;
  /** Has something closed with the configuration. */
  own(resource: { close(): Promise<void> }): void;
}

/** Attributes by their names. */
export type ConfigAttributes = Readonly<Record<string, string | number | boolean | undefined>>;

/** An element to write: its attributes, and its children as objects. */
export interface ConfigData {
  readonly [name: string]: string | number | boolean | undefined | ConfigData;
}

/** Reads one kind of element. It may throw a `ConfigurationError`, which is reported at the element's line. */
export interface ConfigSection<T> {
  readonly shape: ConfigShape;
  /** The settings, or true for all, that bear on security or delivery. Unread, they stop the endpoint. */
  readonly vital?: true | readonly string[] | undefined;
  read(reader: ConfigReader, context: ConfigContext): T | undefined | Promise<T | undefined>;
}

/** Reads an element of a `<customBinding>`. */
export interface ElementSection extends ConfigSection<BindingElement | TransportSecurity> {
  /** For a transport: the section of the encoder that a binding gets when it names none. */
  readonly defaultEncoder?: string | undefined;
}

/** What a host knows when it makes its behaviours. */
export interface ConfiguredHost {
  readonly baseAddresses: readonly string[];
  /** Its endpoints with the contract `IMetadataExchange`. */
  readonly metadataEndpoints: readonly { readonly address: string; readonly binding: Binding }[];
  /** Whether the file lets anyone ask for a document at this address. */
  isPublic(address: string): boolean;
  readonly hints: Readonly<Record<string, unknown>>;
}

/** What an element of a `<behavior>` gives. */
export interface BehaviorSettings {
  /** Options of `ServiceHost` or `createClient`. */
  readonly options?: object | undefined;
  readonly credentials?: Credentials | undefined;
  /** Credentials that the file speaks of and cannot give. Code must give one of each list, or the reason is thrown. */
  readonly needs?: readonly { readonly oneOf: readonly (keyof Credentials)[]; readonly reason: string }[] | undefined;
  readonly hints?: Readonly<Record<string, unknown>> | undefined;
  /** Makes a `Behavior`. For a client, the host has no addresses. */
  behavior?(host: ConfiguredHost): object;
}

/** Where in a file a section may be named. */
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
  /** Those that no file names, and that other sections reach through {@link ConfigContext.read}. */
  readonly parts?: Readonly<Record<string, ConfigSection<unknown>>> | undefined;
  /** Gives the elements of a `<customBinding>` for one of the package's own values, or `undefined` for any other. */
  write?(value: BindingElement | TransportSecurity, binding: Binding): ConfigData | undefined;
}
