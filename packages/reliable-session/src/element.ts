import { type PolicyImporter, Properties, type ProtocolElement } from "@indigojs/core";
import { dialogs, settlement } from "@indigojs/core/dialogs";
import { sharedState } from "@indigojs/core/hosting";
import { ReliableFactory } from "./channels/factory.ts";
import { ReliableListener } from "./channels/listener.ts";
import { Stack, shapesOver } from "./channels/stack.ts";
import { exportAssertion, importAssertion } from "./policy.ts";
import { type ReliableSessionOptions, settingsOf } from "./settings.ts";

/**
 * Returns the WS-ReliableMessaging element. It delivers messages exactly once and in order, even if connections break.
 * With a store, a session also survives process restarts. Each session is exposed as a dialog.
 *
 * @example
 * ```ts
 * netTcp({ security: "none", reliable: reliableSession() });
 * wsHttp({ security: "none", reliable: reliableSession({ version: "1.1", store: sqliteStore("dialogs.db") }) });
 * ```
 */
export function reliableSession(options: ReliableSessionOptions = {}): ProtocolElement {
  const settings = settingsOf(options);
  const durable = settings.store !== undefined;
  const capabilities = new Properties().set(dialogs, { durable });

  return {
    // A store from a file opens at its first use.
    get: (key) => ((key as unknown) === sharedState ? (settings.store?.shared as never) : capabilities.get(key)),
    insistsOn: durable ? [settlement] : [],
    withDefaults: ({ standards }) =>
      reliableSession(standards === "oasis" ? { ...options, version: options.version ?? "1.1" } : options),
    kind: "protocol",
    name: "reliableSession",
    module: "@indigojs/reliable-session",
    options,
    resends: true,
    shapes: shapesOver,
    buildChannelFactory: (shape, context) => new ReliableFactory(new Stack(shape, settings, context)),
    buildChannelListener: (shape, uri, context) => new ReliableListener(uri, new Stack(shape, settings, context)),
    exportPolicy: () => [exportAssertion(settings)],
  };
}

/** Recognises `RMAssertion`, of either version, in a service's policy. */
export const policyImporters: readonly PolicyImporter[] = [
  {
    kind: "protocol",
    import(context) {
      const options = importAssertion(context);
      return options && reliableSession(options);
    },
  },
];
