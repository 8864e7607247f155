import { StoreError } from "@indigojs/reliable-session/store";

function codeOf(error: Error): string {
  return (error as { code?: string }).code ?? "";
}

export function isBusy(error: Error): boolean {
  return /^SQLITE_(BUSY|LOCKED)/.test(codeOf(error));
}

/** Whether the database itself has failed, whichever statement met it. */
export function isFailure(error: Error): boolean {
  return /^SQLITE_(FULL|IOERR|CORRUPT|NOTADB|NOMEM|CANTOPEN)/.test(codeOf(error));
}

export function explain(path: string, cause: Error): StoreError {
  if (cause instanceof StoreError) return cause;
  const code = codeOf(cause);
  const store = `The store ${path}`;
  if (code === "SQLITE_FULL")
    return new StoreError(
      "STORE_FULL",
      `${store} is full. Free some space on its disk. What was stored before is safe.`,
      { cause },
    );
  if (isBusy(cause)) {
    const remedy = "End the other connection's transaction, or raise the option busyTimeoutMs.";
    return new StoreError("STORE_LOCKED", `${store} is locked by another connection. ${remedy}`, { cause });
  }
  if (/^SQLITE_(CORRUPT|NOTADB)/.test(code))
    return new StoreError(
      "STORE_CORRUPT",
      `${store} is damaged, or is no SQLite database (${cause.message}). Restore it from a backup.`,
      { cause },
    );
  return new StoreError(
    "STORE_UNAVAILABLE",
    `${store} cannot be used: ${cause.message}. Check its path, its permissions and its disk.`,
    { cause },
  );
}
