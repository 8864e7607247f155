import type { Binding } from "../binding/binding.ts";
import type { Credentials } from "../binding/credentials.ts";
import type { EncoderElement, PolicyImporter, PresetDefaults, TransportElement } from "../binding/element.ts";
import type { TransportSecurity } from "../capabilities/transport-security.ts";
import type { DocumentClient, DocumentSignatures, HttpClientOptions } from "./documents.ts";
import type { ConfigSections, SectionKind } from "./section.ts";

/**
 * Registers an element with metadata import, configuration files and the CLI. An element's package exports it as
 * `plugin`.
 *
 * @example
 * ```ts
 * export const plugin: Plugin = {
 *   name: "stamp",
 *   policyImporters: [{ kind: "protocol", import: (context) => context.claim("Stamp", "urn:stamp") && stamp() }],
 *   sections: { elements: { stamp: { shape: {}, read: () => stamp() } } },
 * };
 * ```
 */
export interface Plugin {
  readonly name: string;
  /** Other plug-ins to register with this one, such as those of a preset's elements. */
  readonly includes?: readonly Plugin[] | undefined;
  /** Other plug-ins to load only when a document needs them. */
  readonly deferred?: readonly DeferredPlugin[] | undefined;
  readonly policyImporters?: readonly PolicyImporter[] | undefined;
  readonly sections?: ConfigSections | undefined;
  readonly presets?: readonly Preset[] | undefined;
  /** Creates the plug-in's transport. It enables MEX at that transport's addresses. */
  transport?(options?: HttpClientOptions): TransportElement;
  /** Creates the plug-in's encoder. MEX selects an encoder by content type. */
  encoder?(): EncoderElement;
  /** Creates a client that fetches documents over HTTP. */
  documents?(options: HttpClientOptions, credentials: Credentials): DocumentClient;
  /** Returns the security with which the credentials can answer an HTTP 401 that offers these lower-case schemes. */
  answer?(schemes: readonly string[], overTls: boolean, credentials: Credentials): TransportSecurity | undefined;
  readonly signatures?: DocumentSignatures | undefined;
}

/** A plug-in that is slow to load, with the conditions under which a document needs it. */
export interface DeferredPlugin {
  /** Matches the namespaces of its assertions and signatures, and its transport's URI. */
  readonly namespaces?: RegExp | undefined;
  readonly sections?: { readonly [Kind in SectionKind]?: readonly string[] } | undefined;
  load(): Promise<{ readonly plugin: Plugin }>;
}

/**
 * Describes a function that creates a standard binding. An imported binding that it can reproduce is shown as a call to
 * it.
 */
export interface Preset {
  readonly name: string;
  /** The module that exports the function. */
  readonly module: string;
  create(options: never): Binding;
  /** The options that the function requires. */
  readonly required?: object | undefined;
  /** The protocols that the function accepts as options, in addition to `security`. */
  readonly takes?: readonly ("reliable" | "transactions")[] | undefined;
  /** Prefers this preset for a binding whose security uses these standards. */
  readonly standards?: PresetDefaults["standards"] | undefined;
}
