import { expect, it, vi } from "vitest";

it("runs the example of Windows security", async () => {
  const log = vi.spyOn(console, "log").mockImplementation(() => undefined);
  await import("./windows.ts");
  expect(log.mock.calls).toEqual([["Hello, CORP\\ann"]]);
});
