import { receiveContext } from "../capabilities/receive-context.ts";
import type { Settlement } from "../capabilities/settlement.ts";
import { toError } from "../errors.ts";
import { uniqueId } from "../message/unique-id.ts";

/** For messages that nothing keeps: each has one attempt. */
export const plainSettlement: Settlement = {
  undoes: false,
  settle(_message, handling) {
    handling.accept();
    return handling.run().catch((thrown) => handling.fail(toError(thrown)));
  },
};

/** For one-way channels. A message from a queue is settled through its `receiveContext`, and any other is plain. */
export const byMessage: Settlement = {
  undoes: false,
  async settle(message, handling) {
    const queued = message.properties.get(receiveContext);
    if (queued === undefined) return plainSettlement.settle(message, handling);
    const { inbox, queue, id } = queued;
    try {
      // A message with no id cannot be known again, but its operation still needs the inbox's transaction.
      await (inbox ? inbox.once(queue, id ?? uniqueId(), () => handling.run()) : handling.run());
      queued.complete();
    } catch (thrown) {
      const error = toError(thrown);
      await handling.fail(error);
      if (handling.refused) queued.reject(error);
      else queued.abandon(error);
    }
  },
};
