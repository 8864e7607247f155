import { Binding } from "@indigojs/core";
import { dialogOf } from "@indigojs/core/dialogs";
import { textEncoder } from "@indigojs/encoder-text";
import { memoryTransport } from "@indigojs/transport-memory";
import { expect, it, onTestFinished } from "vitest";
import { sections } from "./config.ts";
import { memoryStore, reliableSession, StoreError } from "./index.ts";

/** The element of a `<reliableSession>` that has nothing but a store. */
function configured(open) {
  const absent = () => undefined;
  const child = (name) => ({ present: name === "sqliteStore" });
  const reader = { choice: absent, flag: absent, duration: absent, number: absent, child };
  return sections.elements.reliableSession.read(reader, { read: async () => open, own: absent });
}

it("rejects, and does not throw, when a configured store cannot be opened", async () => {
  const failure = new StoreError("STORE_UNAVAILABLE", "There is no such folder.");
  const { options } = await configured(() => {
    throw failure;
  });
  await expect(options.store.sweep()).rejects.toBe(failure);
});

it("gives a configured store's transaction to a dialog", async () => {
  const element = await configured(memoryStore);
  const binding = new Binding([element, textEncoder(), memoryTransport()]);
  const listener = binding.buildChannelListener("duplex-session", "memory://configured/store");
  const factory = binding.buildChannelFactory("duplex-session");
  onTestFinished(() => {
    factory.abort();
    listener.abort();
  });
  await Promise.all([listener.open(), factory.open()]);
  const channel = factory.createChannel(listener.uri.href);
  await Promise.all([channel.open(), listener.accept().then((accepted) => accepted.open())]);
  const dialog = dialogOf(channel);
  await dialog.transact(async () => {
    await element.options.store.transaction();
    await dialog.setState(1);
  });
  expect(dialog.state).toBe(1);
});

it("refuses a misspelt option, so that no dialog loses its store unnoticed", () => {
  expect(() => reliableSession({ stores: memoryStore() })).toThrow("has no option stores");
  expect(() => memoryStore({ max: 1 })).toThrow("has no option max");
});
