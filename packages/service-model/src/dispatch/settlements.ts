import { toError, uniqueId } from "@indigojs/core";
import type { Settlement } from "@indigojs/core/dialogs";
import { type Inbox, receiveContext } from "@indigojs/core/queues";
import type { IndigoError } from "@indigojs/xml";

const FREE_TRIES = 3;
const PAUSE_MS = 1000;
const probes = new WeakMap<Inbox, Promise<boolean>>();

/** For messages that nothing keeps: each has one attempt. */
export const plainSettlement: Settlement = {
  undoes: false,
  settle(_message, handling) {
    handling.accept();
    return handling.run().catch((thrown) => handling.fail(toError(thrown)));
  },
};

/**
 * The settlement for one-way channels. A queued message is settled through its `receiveContext`, and waits while its
 * inbox is unavailable. Any other message needs no settling.
 */
export const byMessage: Settlement = {
  undoes: false,
  async settle(message, handling) {
    const queued = message.properties.get(receiveContext);
    if (queued === undefined) return plainSettlement.settle(message, handling);
    const { inbox, queue, id = uniqueId() } = queued;
    for (let outages = 0; ; outages++) {
      try {
        // A message with no id cannot be known again, but its operation still needs the inbox's transaction.
        await (inbox ? inbox.once(queue, id, () => handling.run()) : handling.run());
        return queued.complete();
      } catch (thrown) {
        const error = toError(thrown);
        await handling.fail(error);
        if (handling.refused) return queued.reject(error);
        if (inbox === undefined || queued.pause === undefined) return queued.abandon(error);
        // A store that fails over loses its connections, and is back at once.
        const isBlip = outages < FREE_TRIES && /^STORE_/.test((error as IndigoError).code);
        if (!isBlip && (await isUp(inbox, queue))) return queued.abandon(error);
        do if (!(await queued.pause(PAUSE_MS))) return;
        while (!(await isUp(inbox, queue)));
      }
    }
  },
};

/** Whether an inbox can record a message. All who ask meanwhile share the answer. */
function isUp(inbox: Inbox, queue: string): Promise<boolean> {
  const probe =
    probes.get(inbox) ??
    inbox
      .once(queue, `probe ${uniqueId()}`, async () => undefined)
      .then(
        () => true,
        () => false,
      )
      .finally(() => probes.delete(inbox));
  probes.set(inbox, probe);
  return probe;
}
