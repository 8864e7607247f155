import { afterEach, expect, it, vi } from "vitest";
import { BaseCommunicationObject, watchCall } from "../index.ts";

const never = () => new Promise(() => undefined);

function create(steps = {}) {
  const ends = [];
  const object = Object.assign(
    new (class extends BaseCommunicationObject {})("The thing"),
    { onEnd: (error) => ends.push(error) },
    steps,
  );
  return { object, ends };
}

afterEach(() => vi.useRealTimers());

it("opens once, however often it is asked", async () => {
  const onOpen = vi.fn(async () => undefined);
  const { object } = create({ onOpen });
  await Promise.all([object.open(), object.open()]);
  await object.open();
  expect([object.state, onOpen.mock.calls.length]).toEqual(["opened", 1]);
});

it("faults when opening passes its deadline, and then closes without throwing", async () => {
  const { object, ends } = create({ onOpen: never });
  await expect(object.open({ timeoutMs: 5 })).rejects.toMatchObject({ code: "TIMEOUT" });
  expect(object.state).toBe("faulted");
  await object.close();
  expect([object.state, ends.length]).toEqual(["closed", 1]);
  await expect(object.open()).rejects.toThrow(/closed.*did not finish within/);
});

it("fails an open or a close under way when it is aborted", async () => {
  for (const step of ["onOpen", "onClose"]) {
    const { object } = create({ [step]: never });
    if (step === "onClose") await object.open();
    const work = step === "onOpen" ? object.open() : object.close();
    const reason = new Error("enough");
    object.abort(reason);
    await expect(work).rejects.toBe(reason);
    expect(await object.ended).toBe(reason);
  }
});

it("keeps the first error when cleaning up fails too", async () => {
  const fail = (message) => () => {
    throw new Error(message);
  };
  await expect(create({ onOpen: fail("first"), onEnd: fail("second") }).object.open()).rejects.toThrow("first");
});

it("takes a timeout too long for a timer as no limit", () => {
  vi.useFakeTimers();
  const cancel = vi.fn();
  for (const timeoutMs of [Infinity, 2 ** 31]) watchCall({ timeoutMs }, 1, "It", cancel);
  vi.advanceTimersByTime(1e6);
  expect(cancel).not.toHaveBeenCalled();
});

it("lets many calls share a signal, and cancels only those still under way", () => {
  const controller = new AbortController();
  const cancel = vi.fn();
  const stops = Array.from({ length: 100 }, () => watchCall(controller, 1000, "It", cancel));
  for (const stop of stops.slice(40)) stop();
  controller.abort("why");
  expect(cancel).toHaveBeenCalledTimes(40);
  expect(cancel.mock.calls[0][0]).toMatchObject({ code: "ABORTED", cause: "why" });
});

it.each(["5000", NaN])("refuses the timeoutMs %o, and stays as it was", async (timeoutMs) => {
  const { object } = create({ onOpen: async () => undefined, onClose: async () => undefined });
  await expect(object.open({ timeoutMs })).rejects.toMatchObject({ code: "INVALID_CONFIGURATION" });
  await object.open();
  await expect(object.close({ timeoutMs })).rejects.toMatchObject({ code: "INVALID_CONFIGURATION" });
  expect(object.state).toBe("opened");
});

it("holds a second close to its own deadline", async () => {
  const { object } = create({ onClose: never });
  await object.open();
  const first = object.close({ timeoutMs: 2000 }).catch((error) => error.code);
  await expect(object.close({ timeoutMs: 1 })).rejects.toMatchObject({ code: "TIMEOUT" });
  object.abort();
  expect(await first).toBe("ABORTED");
});
