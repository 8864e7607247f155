import { IndigoError } from "@indigojs/core";
import { expect, it, onTestFinished, vi } from "vitest";
import { reporter } from "./activation.ts";

it("logs each message that has been given up, and not a store that it waits for", () => {
  const log = vi.spyOn(console, "error").mockImplementation(() => undefined);
  onTestFinished(() => log.mockRestore());
  for (const code of ["MESSAGE_DEAD_LETTERED", "MESSAGE_SET_ASIDE", "STORE_LOCKED", "CONNECTION_LOST"])
    reporter(undefined)(new IndigoError(code, code), { source: "channel" });
  expect(log.mock.calls.map(([{ code }]) => code)).toEqual(["MESSAGE_DEAD_LETTERED", "MESSAGE_SET_ASIDE"]);
});
