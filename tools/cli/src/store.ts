// What the commands that look into a store share.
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

export function table(title: string, head: readonly string[], rows: readonly (readonly unknown[])[]): string {
  if (rows.length === 0) return `${title}: none\n`;
  const lines = [head, ...rows].map((row) => row.map((cell) => `${cell}`.replace(/\s+/g, " ")));
  const widths = head.map((_, column) => lines.reduce((width, line) => Math.max(width, line[column]?.length ?? 0), 0));
  const text = lines.map((line) =>
    `  ${line.map((cell, column) => cell.padEnd(widths[column] as number)).join("  ")}`.trimEnd(),
  );
  return `${title}:\n${text.join("\n")}\n`;
}
