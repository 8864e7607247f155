import type { ServiceContract } from "@indigojs/contract";
import { type Binding, FaultError, reportAsLoss, StateError } from "@indigojs/core";
import type { Behavior } from "../behaviors.ts";
import type { Conversation } from "../conversation.ts";
import type { CallContext } from "../dispatch/context.ts";
import { Turn } from "../dispatch/instances.ts";
import { addMethods, type CallTarget, Invoker } from "../invoker.ts";

/** Returns a function that finds a call's callback proxy: one for a whole session, or else one for the call. */
export function callbackProxies(
  contract: ServiceContract,
  binding: Binding,
  behaviors: readonly Behavior[],
): (conversation: Conversation, context?: CallContext) => unknown {
  const invokers = contract.callbacks.map((operation) => new Invoker(operation, behaviors, true));
  const encoder = binding.encoder.createEncoder();
  const proxies = new WeakMap<Conversation | CallContext, object>();
  return (conversation, context) => {
    if (invokers.length === 0) throw new StateError(`The contract ${contract.name} has no callback contract.`);
    const owner = conversation.hasSession ? conversation : (context as CallContext);
    const proxy =
      proxies.get(owner) ??
      createProxy(
        invokers,
        {
          sendTimeoutMs: binding.timeouts.sendTimeoutMs,
          streamed: binding.streamed,
          to: conversation.hasSession ? undefined : context?.message.headers.replyTo,
          encoder,
          ...over(conversation),
        },
        conversation,
      );
    proxies.set(owner, proxy);
    return proxy;
  };
}

// These are functions of their own so that a proxy, which lives as long as its session, holds no message.
function over(conversation: Conversation): Pick<CallTarget, "conversationFor" | "whenConnected"> {
  return { conversationFor: () => conversation, whenConnected: (send) => send(conversation, false) };
}

function createProxy(invokers: readonly Invoker[], target: CallTarget, conversation: Conversation): object {
  let toldOfLoss = false;
  return addMethods({}, invokers, (invoker, input, options) => {
    const sent = invoker.invoke(target, input, options);
    const call = invoker.operation.reply ? Turn.callOut(sent) : sent;
    // Callbacks are often made without being awaited, and a client that has gone must not crash the host.
    call.catch((error: Error) => {
      if (error instanceof FaultError) return;
      // Once the session has ended, every later callback fails for the same reason.
      const isNews = !(toldOfLoss && conversation.hasEnded);
      toldOfLoss ||= conversation.hasEnded;
      conversation.report(isNews ? reportAsLoss(error) : error);
    });
    return call;
  });
}
