import { expect, it, vi } from "vitest";

it("lists each order once, across the restarts", async () => {
  const log = vi.spyOn(console, "log").mockImplementation(() => undefined);
  await import("./durable-orders.ts");
  expect(log.mock.calls).toEqual([["tea, milk, bread"]]);
});
