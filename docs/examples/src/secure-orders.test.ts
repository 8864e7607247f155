import { expect, it, vi } from "vitest";

it("lets the manager refund, and no one else", async () => {
  const log = vi.spyOn(console, "log").mockImplementation(() => undefined);
  await import("./secure-orders.ts");
  expect(log.mock.calls).toEqual([["alice: Access is denied."], ["bob refunded order 17"]]);
});
