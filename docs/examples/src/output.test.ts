// Runs the examples that need no process of their own, and checks what they print.
import { expect, it, onTestFinished, vi } from "vitest";

async function loggedBy(name) {
  const log = vi.spyOn(console, "log").mockImplementation(() => undefined);
  onTestFinished(() => log.mockRestore());
  await import(/* @vite-ignore */ `./${name}.ts`);
  return log.mock.calls.map((args) => args.join(" "));
}

it("calculator prints the sum and the fault for every stack", async () => {
  const printed = (await loggedBy("calculator")).map((text) => text.split("\n"));
  expect(printed.map(([stack]) => stack.split(" ")[0])).toEqual(
    expect.arrayContaining(["basicHttp", "wsHttp", "wsDualHttp", "netHttp", "netTcp", "customBinding"]),
  );
  expect(new Set(printed.map(([, result]) => result))).toEqual(
    new Set(["  Add(100, 15.99) = 115.99, Divide(1, 0) = MathFault(n2)"]),
  );
});

it("chat passes each line to the other person, and leaves the room empty", async () => {
  // Callbacks to different clients may arrive in either order.
  expect((await loggedBy("chat")).sort()).toEqual([
    "0 left in the room",
    "Ann hears Bo: Please.",
    "Bo hears Ann: Tea?",
  ]);
});

it.each([
  ["one-way", "receives both messages", ["urn:shop/Order: <order> holds 2", "urn:shop/Cancel: <cancel> holds 17"]],
  ["ports", "plays a rally", ["right got 1", "left got 2", "right got 3", "left got 4", "the score is 15-0"]],
  ["router", "splits the orders between two services", ["retail took 2", "wholesale took 500", "retail took 600"]],
  [
    "events",
    "delivers an event and the subscription's end",
    ["TEA is now 4.2", expect.stringContaining("has ended (SourceShuttingDown)")],
  ],
  ["durable-orders", "lists each order once, across the restarts", ["tea, milk, bread"]],
  ["secure-orders", "lets the manager refund, and no one else", ["alice: Access is denied.", "bob refunded order 17"]],
  ["windows", "greets the caller by account name", ["Hello, CORP\\ann"]],
])("%s %s", async (name, _behavior, lines) => {
  expect(await loggedBy(name)).toEqual(lines);
});
