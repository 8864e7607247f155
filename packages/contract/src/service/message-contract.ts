import { defineOptions, option } from "@indigojs/core";
import { XmlName } from "@indigojs/xml";
import { fieldsOf, type Members } from "../types/field.ts";
import { inContractOrder } from "../types/members.ts";
import type { ObjectOf, Typed } from "../types/values.ts";
import { type MessageFormat, type MessageStyle, PartsFormat } from "./format.ts";

/** The base class of types that describe a whole request or reply. */
export abstract class MessageShape<Out = unknown, In = Out> implements Typed<Out, In> {
  declare readonly "~types": { readonly out: Out; readonly in: In };

  /** @param namespace The service contract's namespace, which is the default for its elements. */
  abstract format(namespace: string, style?: MessageStyle): MessageFormat;
}

/** The definition of a message contract. */
export interface MessageContractDefinition<Headers extends Members = Members, Body extends Members = Members> {
  /** The name of the wrapper element around the body's members. */
  readonly name: string;
  /** The namespace of the wrapper element. Default: the service contract's. */
  readonly namespace?: string | undefined;
  /** Set to `false` to put the body's members directly in `<Body>`. */
  readonly wrapped?: boolean | undefined;
  readonly headers?: Headers | undefined;
  readonly body?: Body | undefined;
}

/** Describes a whole message: which members are headers, and which are in the body. */
export class MessageContract<Out = unknown, In = Out> extends MessageShape<Out, In> {
  readonly definition: MessageContractDefinition;

  constructor(definition: MessageContractDefinition) {
    super();
    this.definition = definition;
  }

  format(namespace: string, { style, use }: MessageStyle = {}): MessageFormat {
    const { name, wrapped = true, headers = {}, body = {} } = this.definition;
    return new PartsFormat({
      wrapper: wrapped ? new XmlName(name, this.definition.namespace ?? namespace) : undefined,
      headers: inContractOrder(fieldsOf(headers, namespace)),
      body: inContractOrder(fieldsOf(body, style === "rpc" ? "" : namespace)),
      style,
      use,
    });
  }
}

const OPTIONS = defineOptions<MessageContractDefinition>({
  name: option.any,
  namespace: option.any,
  wrapped: option.flag,
  headers: option.any,
  body: option.any,
});

/**
 * Defines a message, like `[MessageContract]`. Its value is one object with both the headers and the body's members.
 * They use the service contract's namespace unless `.named()` sets another.
 *
 * @example
 * ```ts
 * const Upload = messageContract({ name: "Upload", headers: { FileName: t.string }, body: { Data: t.stream } });
 * ```
 */
export function messageContract<
  Headers extends Members = Record<never, never>,
  Body extends Members = Record<never, never>,
>(
  definition: MessageContractDefinition<Headers, Body>,
): MessageContract<ObjectOf<Headers & Body, "out">, ObjectOf<Headers & Body, "in">> {
  OPTIONS.check(`The message contract ${definition.name}`, definition);
  return new MessageContract(definition);
}
