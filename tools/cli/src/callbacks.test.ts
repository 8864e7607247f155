import { operation, serviceContract, t } from "@indigojs/contract";
import { FaultError } from "@indigojs/core";
import { expect, it } from "vitest";
import { passiveCallbacks } from "./callbacks.ts";

it("reports every callback, and faults only those that need a result", async () => {
  const callback = serviceContract({
    name: "IBack",
    operations: { Tell: operation({ oneWay: true }), Confirm: operation({}), Ask: operation({ output: t.int }) },
  });
  const contract = serviceContract({ name: "IFront", operations: { Start: operation({}) }, callback });
  const seen = [];
  const { Tell, Confirm, Ask } = passiveCallbacks(contract, async (key) => void seen.push(key));
  await expect(Tell({})).resolves.toBeUndefined();
  await expect(Confirm({})).resolves.toBeUndefined();
  await expect(Ask({})).rejects.toThrow(FaultError);
  expect(seen).toEqual(["Tell", "Confirm", "Ask"]);
});
