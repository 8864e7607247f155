import { expect, it, vi } from "vitest";

it("prints the sum and the fault for every stack", async () => {
  const log = vi.spyOn(console, "log").mockImplementation(() => undefined);
  await import("./calculator.ts");
  const printed = log.mock.calls.map(([text]) => text.split("\n"));
  expect(printed.map(([stack]) => stack.split(" ")[0])).toEqual(
    expect.arrayContaining(["basicHttp", "wsHttp", "wsDualHttp", "netHttp", "netTcp", "customBinding"]),
  );
  expect(new Set(printed.map(([, result]) => result))).toEqual(
    new Set(["  Add(100, 15.99) = 115.99, Divide(1, 0) = MathFault(n2)"]),
  );
});
