import { ok, rejects } from "node:assert/strict";
import { IndigoError } from "@indigojs/core";

/**
 * One conformance test for an element. `run` rejects if the test fails, so it works with any test runner.
 *
 * @example
 * ```ts
 * for (const { name, run } of encoderSuite({ encoder: myEncoder() })) it(name, run);
 * ```
 */
export interface ConformanceCheck {
  readonly name: string;
  run(): Promise<void>;
}

/** Asserts that work fails with one of Indigo's errors, and with one of the codes when any are given. */
export function failsWith(work: Promise<unknown> | (() => unknown), ...codes: string[]): Promise<void> {
  return rejects(typeof work === "function" ? async () => work() : work, (error) => {
    ok(error instanceof IndigoError, `An IndigoError was expected, not ${error}`);
    ok(
      codes.length === 0 || codes.includes(error.code),
      `${codes.join(" or ")} was expected, not ${error.code}: ${error.message}`,
    );
    return true;
  });
}
