import type { Binding } from "../binding/binding.ts";
import type { Credentials } from "../binding/credentials.ts";
import type { EncoderElement, PolicyImporter, PresetDefaults, TransportElement } from "../binding/element.ts";
import type { TransportSecurity } from "../capabilities/transport-security.ts";
import type { DocumentClient, DocumentSignatures, HttpClientOptions } from "./documents.ts";
import type { ConfigSections, SectionKind } from "./section.ts";

/**
 * What an element's package exports as `plugin`, so that metadata, configuration and the command know the element.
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
  /** Others that come with it, as a preset's elements do. */
  readonly includes?: readonly Plugin[] | undefined;
  /** Others that are loaded only for a document that needs them. */
  readonly deferred?: readonly DeferredPlugin[] | undefined;
  readonly policyImporters?: readonly PolicyImporter[] | undefined;
  readonly sections?: ConfigSections | undefined;
  readonly presets?: readonly Preset[] | undefined;
  /** The function that makes its transport. MEX then works at that transport's addresses. */
  transport?(options?: HttpClientOptions): TransportElement;
  /** The function that makes its encoder. MEX uses the one that has its content type. */
  encoder?(): EncoderElement;
  /** Makes a client that fetches documents by HTTP. */
  documents?(options: HttpClientOptions, credentials: Credentials): DocumentClient;
  /** The security with which some credentials can answer an HTTP 401 that offers these schemes, in lower case. */
  answer?(schemes: readonly string[], overTls: boolean, credentials: Credentials): TransportSecurity | undefined;
  readonly signatures?: DocumentSignatures | undefined;
}

/** A plug-in that takes long to load, and what shows that a document needs it. */
export interface DeferredPlugin {
  /** Matches the namespaces of its assertions and signatures, and its transport's URI. */
  readonly namespaces?: RegExp | undefined;
  readonly sections?: { readonly [Kind in SectionKind]?: readonly string[] } | undefined;
  load(): Promise<{ readonly plugin: Plugin }>;
}

/** A function that makes a well-known stack. An imported stack that it can make is given as a call of it. */
export interface Preset {
  readonly name: string;
  /** The module that exports the function. */
  readonly module: string;
  create(options: never): Binding;
  /** The options that it cannot do without. */
  readonly required?: object | undefined;
  /** The protocols that it takes as options, beside `security`. */
  readonly takes?: readonly ("reliable" | "transactions")[] | undefined;
  /** It comes first for a stack whose security has these standards. */
  readonly standards?: PresetDefaults["standards"] | undefined;
}
