import { definedOnly } from "@indigojs/core";
import type { ConfigContext, ConfigReader, ConfigSections, ConfigShape } from "@indigojs/core/plugins";
import { joinTransaction } from "./dialog/unit.ts";
import { reliableSession } from "./element.ts";
import type { Assurance, ReliableSessionOptions, ReliableVersion } from "./settings.ts";
import type { DialogStore } from "./store/store.ts";

const VERSIONS: Readonly<Record<string, ReliableVersion>> = {
  WSReliableMessagingFebruary2005: "2005/02",
  WSReliableMessaging11: "1.1",
  Default: "2005/02",
};
const ASSURANCES: Readonly<Record<string, Assurance>> = {
  ExactlyOnce: "exactly-once",
  AtLeastOnce: "at-least-once",
  AtMostOnce: "at-most-once",
};
const STORES: ConfigShape = {
  sqliteStore: { path: "", synchronous: ["Full", "Normal"] },
  postgresStore: { connectionString: "", schema: "indigo", maxConnections: 10, lease: "00:00:10" },
};

/** A store that is opened by its first use, so that merely to read a file makes no database. */
async function storeIn(reader: ConfigReader, context: ConfigContext): Promise<DialogStore | undefined> {
  const [name, second] = Object.keys(STORES).filter((each) => reader.child(each).present);
  if (second) reader.refuse("A reliable session has one store.", second);
  if (name === undefined) return undefined;
  const open = await context.read<() => DialogStore>(name, reader.child(name));
  let store: DialogStore | undefined;
  const close = async (): Promise<void> => store?.close();
  context.own({ close });
  // A store that cannot be opened must reject and not throw, since a timer calls sweep().
  const call =
    (key: Exclude<keyof DialogStore, "shared">) =>
    async (...args: unknown[]): Promise<unknown> => {
      store ??= open();
      return Reflect.apply(store[key], store, args);
    };
  const methods = ["create", "claim", "list", "listSetAside", "discard", "sweep"] as const;
  const lazy = {
    ...Object.fromEntries(methods.map((key) => [key, call(key)])),
    get shared(): unknown {
      store ??= open();
      return store.shared;
    },
    // Dialogs know their store as this object, and not as the one behind it.
    transaction: (): Promise<unknown> => joinTransaction(lazy),
    close,
    [Symbol.asyncDispose]: close,
  } as unknown as DialogStore;
  return lazy;
}

function timeSpan(ms: number | undefined): string | undefined {
  if (ms === undefined) return undefined;
  if (ms === Infinity) return "Infinite";
  return `${Math.floor(ms / 86_400_000)}.${new Date(ms).toISOString().slice(11, 23)}`.replace(/^0\.|\.000$/g, "");
}

/** `<reliableSession>`. Its `assurance`, `retryInterval` and stores are Indigo's own. */
export const sections: ConfigSections = {
  elements: {
    reliableSession: {
      shape: {
        ordered: true,
        inactivityTimeout: "00:10:00",
        reliableMessagingVersion: Object.keys(VERSIONS),
        acknowledgementInterval: "00:00:00.2",
        flowControlEnabled: true,
        maxPendingChannels: 4,
        maxRetryCount: 8,
        maxTransferWindowSize: 8,
        assurance: Object.keys(ASSURANCES),
        retryInterval: "00:00:01",
        ...STORES,
      },
      vital: true,
      read: async (reader, context) =>
        reliableSession(
          definedOnly({
            version: VERSIONS[reader.choice("reliableMessagingVersion") ?? ""],
            ordered: reader.flag("ordered"),
            inactivityTimeoutMs: reader.duration("inactivityTimeout"),
            acknowledgementIntervalMs: reader.duration("acknowledgementInterval"),
            flowControl: reader.flag("flowControlEnabled"),
            maxPendingSessions: reader.number("maxPendingChannels"),
            maxRetryCount: reader.number("maxRetryCount"),
            maxTransferWindowSize: reader.number("maxTransferWindowSize"),
            assurance: ASSURANCES[reader.choice("assurance") ?? ""],
            retryIntervalMs: reader.duration("retryInterval"),
            store: await storeIn(reader, context),
          }),
        ),
    },
  },
  write({ name, options }) {
    if (name !== "reliableSession") return undefined;
    const { version, ordered, inactivityTimeoutMs } = options as ReliableSessionOptions;
    const reliableMessagingVersion = version === "1.1" ? "WSReliableMessaging11" : undefined;
    return { reliableSession: { reliableMessagingVersion, ordered, inactivityTimeout: timeSpan(inactivityTimeoutMs) } };
  },
};
