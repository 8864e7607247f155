import { expect, it, vi } from "vitest";

it.each([
  ["chat", ["Bo hears Ann: Tea?", "Ann hears Bo: Please.", "0 left in the room"]],
  ["one-way", ["urn:shop/Order: <order> holds 2", "urn:shop/Cancel: <cancel> holds 17"]],
  ["ports", ["right got 1", "left got 2", "right got 3", "left got 4", "the score is 15-0"]],
  ["router", ["retail took 2", "wholesale took 500", "retail took 600"]],
  ["events", ["TEA is now 4.2", expect.stringContaining("has ended (SourceShuttingDown)")]],
])("runs the example %s", async (name, lines) => {
  const log = vi.spyOn(console, "log").mockImplementation(() => undefined);
  log.mockClear();
  await import(/* @vite-ignore */ `./${name}.ts`);
  // Callbacks to different clients may arrive in either order.
  const printed = log.mock.calls.map(([line]) => line);
  expect([printed.length, printed]).toEqual([lines.length, name === "chat" ? expect.arrayContaining(lines) : lines]);
});
