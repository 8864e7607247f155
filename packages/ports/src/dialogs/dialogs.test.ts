import { once } from "node:events";
import { Binding, Message } from "@indigojs/core";
import { binaryEncoder } from "@indigojs/encoder-binary";
import { memoryStore, reliableSession } from "@indigojs/reliable-session";
import { tcpTransport } from "@indigojs/transport-tcp";
import { expect, it, onTestFinished, vi } from "vitest";
import { DialogManager, Port } from "../index.ts";

const binding = new Binding([binaryEncoder(), tcpTransport()]);
const note = (text) => new Message({ action: "urn:note", body: `<note>${text}</note>` });
const textOf = (message) => message.body.elements()[0].text;

async function manager({ store, identity = "net.tcp://127.0.0.1:0/shop", ...options } = {}) {
  const errors = [];
  const port = new Port({ binding, identity, onError: (error) => errors.push(error) });
  const dialogs = new DialogManager(port, {
    reliable: reliableSession({ store, retryIntervalMs: 100, maxRetryCount: 100 }),
    ...options,
  });
  onTestFinished(() => port.abort());
  await dialogs.open();
  return Object.assign(dialogs, { port, errors });
}

const counting = (dialog) =>
  dialog
    .onMessage(async (message) => {
      await dialog.setState((dialog.state ?? 0) + 1);
      await dialog.send(note(`${textOf(message)}${dialog.state}`));
    })
    .on("doneReceiving", () => dialog.doneSending());

it("carries messages both ways beside the port's own, and emits done-receiving and done on each side", async () => {
  const events = [];
  const watch = (side, dialog) =>
    ["doneReceiving", "done", "error"].map((name) => dialog.on(name, () => events.push(`${side} ${name}`)));
  const shop = await manager({ onDialog: (dialog) => watch("shop", dialog) && counting(dialog) });
  const dialog = await (await manager()).create(shop.address);
  watch("buyer", dialog);
  expect(shop.address).toBe(`${shop.port.identity}/dialogs`);
  await Promise.all([dialog.send(note("a")), dialog.send(note("b")), dialog.doneSending()]);
  const answers = [];
  for await (const message of dialog) answers.push(textOf(message));
  expect(answers).toEqual(["a1", "b2"]);
  await vi.waitFor(
    () => expect(events.toSorted()).toEqual(["buyer done", "buyer doneReceiving", "shop done", "shop doneReceiving"]),
    { timeout: 20_000 },
  );
  expect([shop.dialogs, shop.errors]).toEqual([[], []]);
});

it("refuses a dialog with a reason", async () => {
  const onDialog = vi.fn();
  const shop = await manager({ onDialog, accept: () => "Sold out" });
  await expect((await manager()).create(shop.address)).rejects.toMatchObject({
    code: "DIALOG_REFUSED",
    message: expect.stringContaining("Sold out"),
  });
  expect(onDialog).not.toHaveBeenCalled();
});

it("emits an error when the peer deletes the dialog, or tells the port when no one listens", async () => {
  const shop = await manager({ onDialog: (dialog) => dialog.onMessage(() => dialog.delete()) });
  const buyer = await manager();
  const [heard, unheard] = [await buyer.create(shop.address), await buyer.create(shop.address)];
  const failure = once(heard, "error");
  await Promise.all([heard.send(note("")), unheard.send(note(""))]);
  expect(await failure).toMatchObject([{ code: "DIALOG_TERMINATED" }]);
  await unheard.ended;
  expect([buyer.errors, shop.errors]).toMatchObject([[{ code: "DIALOG_TERMINATED" }], []]);
});

it("lists and resumes a dialog, with each side's state, after both have stopped", async () => {
  const [near, far] = [memoryStore(), memoryStore()];
  const [shop, buyer] = [await manager({ store: far, onDialog: counting }), await manager({ store: near })];
  const dialog = await buyer.create(shop.address);
  await Promise.all([dialog.send(note("a")), dialog.setState("basket"), dialog.acknowledged()]);
  await Promise.all([shop.close(), buyer.close()]);
  await shop.port.close();

  await manager({ store: far, onDialog: counting, identity: shop.port.identity });
  const restarted = await manager({ store: near });
  expect(await restarted.list()).toEqual([{ id: dialog.id, address: shop.address, state: "basket", inUse: false }]);
  const answers = [];
  const resumed = (await restarted.resume(dialog.id)).onMessage((message) => answers.push(textOf(message)));
  await Promise.all([resumed.send(note("b")), resumed.doneSending(), once(resumed, "done")]);
  expect([answers, await restarted.list()]).toEqual([["a1", "b2"], []]);
});
