// Web endpoints. WCF makes them with a behaviour, a kind of standard endpoint, or the factory of a .svc file.
import type { Binding } from "@indigojs/core";

/** The kinds of standard endpoint that are web endpoints. */
export const WEB_KINDS = ["webHttpEndpoint", "webScriptEndpoint"] as const;

/** A kind of REST endpoint: `"webHttpEndpoint"` or `"webScriptEndpoint"`. */
export type WebKind = (typeof WEB_KINDS)[number];

const FACTORIES = /^System\.ServiceModel\.Activation\.(Web|WebScript|)ServiceHostFactory\b/;

/**
 * Returns the kind of default endpoints that a built-in WCF host factory creates, or `undefined` for any other factory.
 */
export function readFactory(factory: string | undefined): { readonly kind: WebKind | undefined } | undefined {
  const prefix = factory ? FACTORIES.exec(factory)?.[1] : "";
  if (prefix === undefined) return undefined;
  return { kind: prefix === "" ? undefined : WEB_KINDS[prefix === "Web" ? 0 : 1] };
}

/** An endpoint's binding, with what its behaviour has to say about the stack. */
export function rebound(binding: Binding, hints: Readonly<Record<string, unknown>>): Binding {
  return (hints.rebind as ((binding: Binding) => Binding) | undefined)?.(binding) ?? binding;
}
