import { IndigoError } from "@indigojs/core";
import { expect, it, onTestFinished, vi } from "vitest";
import { reporter } from "./activation.ts";

it("logs each message that has been given up, and not a store that it waits for", () => {
  const log = vi.spyOn(console, "error").mockImplementation(() => undefined);
  onTestFinished(() => log.mockRestore());
  for (const code of ["MESSAGE_SET_ASIDE", "STORE_LOCKED", "CONNECTION_LOST"])
    reporter(undefined)(new IndigoError(code, code), { source: "channel" });
  reporter(undefined)(new IndigoError("MESSAGE_DEAD_LETTERED", ""), { source: "queue" });
  expect(log.mock.calls.map(([{ code }]) => code)).toEqual(["MESSAGE_SET_ASIDE", "MESSAGE_DEAD_LETTERED"]);
});
