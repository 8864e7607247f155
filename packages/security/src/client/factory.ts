import { BaseChannelFactory, type CallOptions, type EndpointAddress } from "@indigojs/core";
import { checkTransport } from "../stack.ts";
import { SecuredChannel } from "./channel.ts";
import { ConversationChannel } from "./conversation-channel.ts";
import { Prover } from "./prover.ts";
import type { ClientStack } from "./stack.ts";

export class SecurityFactory extends BaseChannelFactory<SecuredChannel> {
  readonly #stack: ClientStack;

  constructor(stack: ClientStack) {
    super("The factory of secured channels", stack.context.timeouts);
    this.#stack = stack;
  }

  protected onCreateChannel(to: EndpointAddress, via: string): SecuredChannel {
    const stack = this.#stack;
    const target = { to, via };
    checkTransport(stack.owner, stack.settings, stack.context, via);
    if (!stack.settings.conversation) return new SecuredChannel(stack, target, new Prover(stack, target));
    return new ConversationChannel(stack, target);
  }

  protected override onOpen(deadline: CallOptions): Promise<void> {
    return this.#stack.inner.open(deadline);
  }

  protected override async onClose(deadline: CallOptions): Promise<void> {
    await super.onClose(deadline);
    await this.#stack.inner.close(deadline);
  }

  protected override onEnd(error: Error | undefined): void {
    super.onEnd(error);
    this.#stack.inner.abort(error);
  }
}
