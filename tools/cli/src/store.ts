import type { TransactionLog } from "@indigojs/core/transactions";
import type { DialogStore } from "@indigojs/reliable-session";
import { type Flags, textFlag, UsageError } from "./command.ts";

// The stores need a native module or a driver, so they are installed only by those who use them.
export async function openStore(
  location: string,
  flags: Flags,
): Promise<DialogStore & { readonly transactionLog: TransactionLog }> {
  const postgres = /^(?:postgres(ql)?|pg|socket):\//.test(location);
  try {
    if (!postgres) return (await import("@indigojs/store-sqlite")).sqliteStore(location, { create: false });
    return (await import("@indigojs/store-postgres")).postgresStore(location, {
      create: false,
      schema: textFlag(flags, "schema"),
    });
  } catch (cause) {
    if ((cause as NodeJS.ErrnoException).code !== "ERR_MODULE_NOT_FOUND") throw cause;
    throw new UsageError(
      `This store needs its package. Install indigojs-store-${postgres ? "postgres" : "sqlite"}-*.tgz from the folder that "npm run pack" writes in a clone of Indigo.`,
      { cause },
    );
  }
}
