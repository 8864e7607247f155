import type { BuildContext, ElementBase, ProtocolElement } from "../binding/element.ts";
import { receiveContext } from "../capabilities/receive-context.ts";
import type { CallOptions } from "../channel/deadline.ts";
import type { CommunicationObject } from "../channel/life-cycle.ts";
import { isThenable } from "../channel/maybe-async.ts";
import { isSessionShape, type RequestContext, type Shape } from "../channel/shapes.ts";
import { ConfigurationError, reportAsLoss, toError } from "../errors.ts";
import { Fault, FaultError } from "../message/fault.ts";
import type { Message } from "../message/message.ts";
import { defaultFaultAction } from "../message/version.ts";
import { LayeredChannel, LayeredFactory, LayeredListener, LayeredRequest } from "./layered.ts";
import { defineOptions, option } from "./options.ts";

/** Describes a protocol that inspects each message without delaying or replacing it. */
export interface Inspection extends Pick<ElementBase, "name" | "module" | "options" | "arguments" | "exportPolicy"> {
  /** Called with each message, request and reply before it is sent. It can modify the headers, and cannot be async. */
  outgoing?(message: Message): undefined;
  /**
   * Called with each received message. Throw to reject it: a request gets a fault, a session ends, and any other
   * message is dropped and reported.
   */
  incoming?(message: Message): unknown;
}

const MEMBERS = defineOptions<Inspection>({
  name: option.text,
  module: option.text,
  options: option.any,
  arguments: option.any,
  exportPolicy: option.hook,
  outgoing: option.hook,
  incoming: option.hook,
});

class InspectedRequest extends LayeredRequest {
  readonly #send: (message: Message) => void;

  constructor(inner: RequestContext, send: (message: Message) => void) {
    super(inner);
    this.#send = send;
  }

  override async reply(message?: Message, options?: CallOptions): Promise<void> {
    if (message) this.#send(message);
    return super.reply(message, options);
  }
}

class InspectedChannel extends LayeredChannel<Message | RequestContext> {
  readonly #inspection: Inspection;
  readonly #shape: Shape;
  readonly #context: BuildContext;

  constructor(inner: CommunicationObject, inspection: Inspection, shape: Shape, context: BuildContext) {
    super(inner);
    this.#inspection = inspection;
    this.#shape = shape;
    this.#context = context;
  }

  override async send(message: Message, options?: CallOptions): Promise<void> {
    this.#outgoing(message);
    return super.send(message, options);
  }

  override async request(message: Message, options?: CallOptions): Promise<Message | undefined> {
    this.#outgoing(message);
    const reply = await super.request(message, options);
    if (reply) await this.#inspection.incoming?.(reply);
    return reply;
  }

  override async receive(options?: CallOptions): Promise<Message | RequestContext | undefined> {
    for (let item = await super.receive(options); item; item = await super.receive(options)) {
      const request = this.#shape.startsWith("request-reply")
        ? new InspectedRequest(item as RequestContext, this.#outgoing)
        : undefined;
      const message = request?.message ?? (item as Message);
      try {
        await this.#inspection.incoming?.(message);
        return request ?? message;
      } catch (thrown) {
        this.#refuse(message, request, toError(thrown));
      }
    }
    return undefined;
  }

  readonly #outgoing = (message: Message): void => {
    if (isThenable(this.#inspection.outgoing?.(message)))
      throw new ConfigurationError(
        `The outgoing() of ${this.#inspection.name}() is async. It must be synchronous, so do any asynchronous work before you send.`,
      );
  };

  #refuse(message: Message, request: RequestContext | undefined, error: Error): void {
    if (request === undefined && isSessionShape(this.#shape)) {
      this.abort(error);
      throw error;
    }
    this.#context.reportError(request ? error : reportAsLoss(error));
    message.properties.get(receiveContext)?.reject(error);
    // Only a fault is meant for the sender.
    const body = error instanceof FaultError ? error.fault : new Fault(`${this.#inspection.name} refused the message.`);
    request
      ?.reply(message.createReply({ action: defaultFaultAction(message.version), body }))
      .catch(() => request.abort());
  }
}

/**
 * Creates a protocol element that supports all six shapes from an `outgoing` and an `incoming` function.
 *
 * @example
 * ```ts
 * inspectingProtocol({ name: "stamp", outgoing: (message) => void message.headers.add(stampHeader()) });
 * ```
 */
export function inspectingProtocol(inspection: Inspection): ProtocolElement {
  MEMBERS.check("inspectingProtocol()", inspection);
  const { outgoing: _outgoing, incoming: _incoming, ...facts } = inspection;
  const wrap = (shape: Shape, context: BuildContext) => (inner: CommunicationObject) =>
    new InspectedChannel(inner, inspection, shape, context);
  return {
    ...facts,
    kind: "protocol",
    streams: true,
    shapes: (inner) => inner,
    buildChannelFactory: (shape, context) => new LayeredFactory(context.buildInnerFactory(shape), wrap(shape, context)),
    buildChannelListener: (shape, uri, context) =>
      new LayeredListener(context.buildInnerListener(shape, uri), wrap(shape, context)),
  };
}
