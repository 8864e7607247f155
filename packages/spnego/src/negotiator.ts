import { defineOptions, option } from "@indigojs/core";
import type { TokenExchange, TokenNegotiator } from "@indigojs/core/security";
import { denied, type SecurityContext } from "./context.ts";
import { type MechanismOptions, targetName, WindowsClient, WindowsService } from "./parties.ts";

/** The options of {@link spnego}. */
export type SpnegoOptions = MechanismOptions;

function exchangeOf(context: SecurityContext, hidden = false): TokenExchange {
  const sealing = (): SecurityContext => {
    if (context.done && context.protection === "encrypt-and-sign") return context;
    throw denied("The peer's Windows login cannot encrypt, so no key can be sent under it.");
  };
  return {
    step: async (token) => ({ token: await context.step(token && Buffer.from(token)), done: context.done }),
    get identity() {
      return context.done ? context.identity : undefined;
    },
    wrap: (key) => sealing().wrap(key),
    // CoreWCF only signs the key.
    unwrap: (wrapped) => sealing().unwrap(Buffer.from(wrapped), hidden),
    dispose: () => context.dispose(),
  };
}

const MECHANISM_OPTIONS = defineOptions<MechanismOptions>({ allowNtlm: option.flag });

/**
 * Returns the Windows authentication negotiator for message security. It exchanges SPNEGO tokens in WS-Trust messages.
 *
 * @example
 * ```ts
 * wsHttp({ security: messageSecurity("windows", { negotiate: spnego({ allowNtlm: false }) }) });
 * ```
 */
export function spnego(options: SpnegoOptions = {}): TokenNegotiator {
  MECHANISM_OPTIONS.check("spnego()", options);
  return {
    kind: "token-negotiator",
    name: "spnego",
    module: "@indigojs/spnego",
    options,
    mechanism: "spnego",
    client(credentials, { hidden }) {
      const client = new WindowsClient(credentials, options);
      return (target) =>
        exchangeOf(client.negotiate({ target: targetName(target, "host"), protection: "encrypt-and-sign" }), hidden);
    },
    service(credentials) {
      const service = new WindowsService(credentials, options);
      return () => exchangeOf(service.accept({ protection: "encrypt-and-sign" }));
    },
  };
}
