import { StoreError } from "./store.ts";

/**
 * Throws unless the format version that a store has recorded is the supported one.
 *
 * @param subject What has the version, as the subject of the error message: "The store dialogs.db".
 * @param module The package to upgrade if the stored format is newer.
 */
export function checkFormat(subject: string, found: unknown, supported: number, module: string): void {
  if (found === supported) return;
  if (typeof found === "number" && found > supported) {
    throw new StoreError(
      "STORE_TOO_NEW",
      `${subject} is in format ${found}, and this version of Indigo reads format ${supported}. Upgrade ${module}.`,
    );
  }
  throw new StoreError("STORE_CORRUPT", `${subject} has no format version. Restore it from a backup.`);
}
