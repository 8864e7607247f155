import { unescape as unescapePercents } from "node:querystring";
import type { OperationDescription } from "@indigojs/contract";
import { ConfigurationError, type Message } from "@indigojs/core";
import { sameName } from "@indigojs/xml";

/** Finds the operation for a message: by its action, by its body where the action does not decide, or the wildcard. */
export class OperationTable<Entry extends { readonly operation: OperationDescription }> {
  readonly #byAction = new Map<string, Entry[]>();

  constructor(entries: readonly Entry[]) {
    for (const entry of entries) {
      const { action, key, request } = entry.operation;
      const sharing = this.#byAction.get(action) ?? [];
      const twin = sharing.find(({ operation: { request: other } }) =>
        other.bodyElement && request.bodyElement
          ? sameName(other.bodyElement, request.bodyElement)
          : other.bodyElement === request.bodyElement,
      );
      // Two contracts at one address may inherit the same operation.
      if (twin?.operation === entry.operation) continue;
      if (twin)
        throw new ConfigurationError(
          `The operations ${twin.operation.key} and ${key} have the same action, "${action}", and the same body. Give one another action.`,
        );
      this.#byAction.set(action, [...sharing, entry]);
    }
    // An action that travels in an HTTP header arrives unescaped.
    for (const [action, sharing] of [...this.#byAction]) {
      const plain = unescapePercents(action);
      if (!this.#byAction.has(plain)) this.#byAction.set(plain, sharing);
    }
  }

  find(message: Message): Entry | undefined {
    const candidates = this.#byAction.get(message.headers.action ?? "");
    if (candidates?.length === 1) return candidates[0];
    const first = candidates && message.body.firstElement;
    const byBody = candidates?.find(({ operation: { request } }) =>
      first && request.bodyElement ? sameName(first, request.bodyElement) : first === request.bodyElement,
    );
    return byBody ?? this.#byAction.get("*")?.[0];
  }
}
