import type { KeyObject } from "node:crypto";
import type { IssuedToken } from "@indigojs/core/security";
import { refused, SecurityError } from "../errors.ts";
import { idOf } from "../message/envelope.ts";
import { isAssertion, type Keyring } from "../message/keyring.ts";
import { assertionReference, localReference, type NamedKey } from "../message/tokens.ts";
import { only } from "../xml/read.ts";

/** A token with its key, as a message presents it. */
export function presented({ token, proofKey, reference }: IssuedToken): NamedKey {
  const key = proofKey as KeyObject | Uint8Array;
  const id = idOf(token);
  if (reference) return { token, key, reference };
  if (id === undefined)
    throw new SecurityError("The issued token has no id and no reference, so no signature can name it.");
  return { token, key, reference: isAssertion(token) ? assertionReference(token) : localReference(id) };
}

/** The time at which a token is to be replaced: a little before it expires. */
export function replaceAt({ expires }: IssuedToken): number {
  const left = (expires?.getTime() ?? Infinity) - Date.now();
  return Date.now() + left - Math.min(left / 10, 60_000);
}

/** The context and the generation of its key that a context token names. */
export function namesOf({ token }: IssuedToken): { readonly id: string; readonly instance: string | undefined } {
  if (token.localName !== "SecurityContextToken") throw refused("what it issues is no context token");
  return { id: only(token, "Identifier").text.trim(), instance: token.element("Instance")?.text.trim() };
}

/** Knows the keys of one context, and no other. */
export function contextKeyring(tokens: readonly IssuedToken[]): Keyring {
  const known = tokens.map((token) => ({
    kind: "context" as const,
    key: token.proofKey as Uint8Array,
    ...namesOf(token),
  }));
  return {
    context(id, instance) {
      const found = known.find((each) => each.id === id && each.instance === instance);
      if (found) return found;
      throw refused("it is signed under another security context");
    },
  };
}
