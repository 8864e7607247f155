import { ConfigurationError, defineOptions, Key, Message, option } from "@indigojs/core";
import { type QName, XmlName } from "@indigojs/xml";
import { Field, fieldsOf, type Members } from "../types/field.ts";
import { Member, MemberSpec, type Type } from "../types/type.ts";
import type { ObjectOf, Simplify, Typed } from "../types/values.ts";
import { FaultContract } from "./fault-contract.ts";
import { type MessageFormat, type MessageStyle, PartsFormat, untypedFormat } from "./format.ts";
import { MessageShape } from "./message-contract.ts";

/** An operation's input: named parameters, a message contract, or the `Message` class for untyped messages. */
export type OperationInput = Members | MessageShape | typeof Message;

/** An operation's output: a type, a message contract, or the `Message` class for untyped messages. */
export type OperationOutput = MemberSpec | MessageShape | typeof Message;

type Protection = "none" | "sign" | "encrypt-and-sign";

/** Maps an operation to a REST endpoint, like `[WebGet]` and `[WebInvoke]`. */
export interface WebOperation {
  readonly method: string;
  /** The URI template. Default: the operation's name. */
  readonly uriTemplate?: string | undefined;
  /** Whether the request and reply bodies are wrapped. Default `"bare"`. */
  readonly bodyStyle?: "bare" | "wrapped" | "wrapped-request" | "wrapped-response" | undefined;
  readonly requestFormat?: "xml" | "json" | undefined;
  readonly responseFormat?: "xml" | "json" | undefined;
}

/** The options of {@link operation}. Omitted options have WCF's defaults. */
export interface OperationDefinition<
  Input = OperationInput | undefined,
  Output = OperationOutput | undefined,
  Outs = Members | undefined,
> extends MessageStyle {
  /** The operation's name on the wire. Default: its key. */
  readonly name?: string | undefined;
  /** The parameters by name, such as `{ n1: t.int }`, or a message contract. */
  readonly input?: Input;
  /** The type of the result, or a message contract. Omit it if the operation returns nothing. */
  readonly output?: Output;
  /**
   * The `out` parameters. One that is also in `input` is a `ref`. The result is then an object, with `output` as
   * `result`.
   */
  readonly out?: Outs;
  /** The detail types of the faults that the operation can throw, like `[FaultContract]`. */
  readonly faults?: readonly (Type | FaultContract)[] | undefined;
  /** Makes the operation one-way. It has no reply, and so no result or faults. */
  readonly oneWay?: boolean | undefined;
  /** Marks the operation as safe to run twice, so `retry()` can repeat a call whose outcome is unknown. */
  readonly idempotent?: boolean | undefined;
  /** The request's action. `"*"` matches every message that no other operation matches. */
  readonly action?: string | undefined;
  /** The reply's action. `"*"` uses the action of the message that the operation returns. */
  readonly replyAction?: string | undefined;
  /** The wrapper element of the parameters, which use its namespace. Default: the operation's name. */
  readonly requestElement?: QName | undefined;
  /** The wrapper element of the results, which use its namespace. Default: the operation's name plus `Response`. */
  readonly replyElement?: QName | undefined;
  /** Set to `false` if the operation cannot be the first call of a session. */
  readonly initiating?: boolean | undefined;
  /** Set to `true` to end the session after this operation. */
  readonly terminating?: boolean | undefined;
  /** Whether the caller's transaction flows with the call. Default `"not-allowed"`. */
  readonly transactionFlow?: "not-allowed" | "allowed" | "mandatory" | undefined;
  /** The names of the operation's WSDL messages, if they differ from WCF's defaults. .NET names classes after them. */
  readonly messageNames?:
    | {
        readonly request?: string | undefined;
        readonly reply?: string | undefined;
        /**
         * Publishes an object-typed `elementMessage` as .NET publishes a wrapper: a part named `parameters`, with no
         * named type.
         */
        readonly wrapped?: boolean | undefined;
      }
    | undefined;
  /**
   * The minimum protection of the request and the reply, like `ProtectionLevel` in C#. A binding that provides no
   * protection is rejected.
   */
  readonly protectionLevel?:
    | { readonly request?: Protection | undefined; readonly reply?: Protection | undefined }
    | undefined;
  readonly web?: WebOperation | undefined;
  readonly documentation?: string | undefined;
}

/**
 * An operation that has not been added to a contract yet. {@link ValueOf} gets its value types from `Request` and
 * `Reply`.
 */
export interface Operation<Request = unknown, Reply = unknown> {
  readonly definition: OperationDefinition;
  /** Exists only for type inference, and has no value at run time. */
  readonly "~operation"?: { readonly request: Request; readonly reply: Reply };
}

/** The value of a request or a reply, for reading (`"out"`) or writing (`"in"`). */
export type ValueOf<Part, Side extends "out" | "in"> = [Part] extends [Typed] ? Part["~types"][Side] : Part;

// An editor shows one type where reading and writing have the same.
type Both<Out, In> = (<T>() => T extends Out ? 1 : 2) extends <T>() => T extends In ? 1 : 2 ? Out : Typed<Out, In>;

type Value<T, Side extends "out" | "in", None> = T extends typeof Message
  ? Message
  : T extends Typed
    ? T["~types"][Side]
    : T extends Members
      ? ObjectOf<T, Side>
      : None;

type Result<Output, Outs, Side extends "out" | "in"> = Outs extends Members
  ? Simplify<ObjectOf<Outs, Side> & (Output extends Typed ? ObjectOf<{ result: Output }, Side> : unknown)>
  : Value<Output, Side, void>;

/**
 * Defines an operation of a service contract, like `[OperationContract]`.
 *
 * @example
 * ```ts
 * operation({ input: { n1: t.double, n2: t.double }, output: t.double, faults: [MathFault] });
 * operation({ input: Message, output: Message, action: "*", replyAction: "*" });
 * ```
 */
export function operation<
  Input extends OperationInput | undefined = undefined,
  Output extends OperationOutput | undefined = undefined,
  Outs extends Members | undefined = undefined,
>(
  definition: OperationDefinition<Input, Output, Outs> = {},
): Operation<
  Both<Value<Input, "out", Record<string, never>>, Value<Input, "in", Record<string, never>>>,
  Both<Result<Output, Outs, "out">, Result<Output, Outs, "in">>
> {
  OPTIONS.check("operation()", definition);
  return { definition };
}

/** A fault that an operation declares. */
export interface FaultDescription {
  readonly action: string;
  readonly contract: FaultContract;
  /** The entry in the operation's `faults`, which is also the value of `FaultError.type`. */
  readonly declared: Type | FaultContract;
}

/** An operation with all defaults applied. The runtime and the metadata are built from it. */
export interface OperationDescription {
  /** The name of the method, on a client and on an implementation. */
  readonly key: string;
  readonly name: string;
  readonly action: string;
  /** The reply's action. Like `reply`, it is `undefined` for a one-way operation. */
  readonly replyAction: string | undefined;
  readonly request: MessageFormat;
  readonly reply: MessageFormat | undefined;
  readonly faults: readonly FaultDescription[];
  readonly initiating: boolean;
  readonly terminating: boolean;
  readonly transactionFlow: "not-allowed" | "allowed" | "mandatory";
  readonly definition: OperationDefinition;
}

/** The build parameter that lists an endpoint's operations, for an element that formats each one differently. */
export const endpointOperations: Key<readonly OperationDescription[]> = new Key("operations of the endpoint");

const LEVEL = option.oneOf("none", "sign", "encrypt-and-sign");
const OPTIONS = defineOptions<OperationDefinition>({
  name: option.any,
  input: option.any,
  output: option.any,
  out: option.any,
  faults: option.any,
  oneWay: option.flag,
  idempotent: option.flag,
  action: option.any,
  replyAction: option.any,
  requestElement: option.any,
  replyElement: option.any,
  initiating: option.flag,
  terminating: option.flag,
  transactionFlow: option.oneOf("not-allowed", "allowed", "mandatory"),
  messageNames: defineOptions<NonNullable<OperationDefinition["messageNames"]>>({
    request: option.text,
    reply: option.text,
    wrapped: option.flag,
  }),
  protectionLevel: defineOptions<NonNullable<OperationDefinition["protectionLevel"]>>({ request: LEVEL, reply: LEVEL }),
  web: defineOptions<WebOperation>({
    method: option.text,
    uriTemplate: option.any,
    bodyStyle: option.oneOf("bare", "wrapped", "wrapped-request", "wrapped-response"),
    requestFormat: option.oneOf("xml", "json"),
    responseFormat: option.oneOf("xml", "json"),
  }),
  documentation: option.any,
  style: option.any,
  use: option.any,
});

/** Fills in an operation's defaults from its place in a contract. */
export function describeOperation(
  key: string,
  { definition }: Operation,
  contract: string,
  namespace: string,
): OperationDescription {
  const invalid = (problem: string) => new ConfigurationError(`The operation ${contract}.${key} ${problem}`);
  if (definition === undefined) throw invalid("must be made with operation({ … }).");
  const {
    name = key,
    input,
    output,
    out,
    oneWay = false,
    faults = [],
    style,
    use,
    requestElement,
    replyElement,
    transactionFlow = "not-allowed",
  } = definition;

  if (key.startsWith("$")) throw invalid("cannot begin with $, which is kept for the client's own methods.");
  if (oneWay && (output || out || faults.length > 0))
    throw invalid("is one-way, so it can have no output, out or faults.");
  if (oneWay && transactionFlow !== "not-allowed")
    throw invalid("is one-way, so no transaction can flow to it: its caller could not know when to commit.");
  if (input instanceof MemberSpec) throw invalid("needs names for its parameters: input: { value: t.string }.");
  if (definition.action === "*" && input !== Message)
    throw invalid('has the action "*", so it must have input: Message.');
  if (out && output && !(output instanceof MemberSpec))
    throw invalid("cannot have out parameters beside a message as its output.");
  const stem = `${namespace || "urn:"}${namespace === "" || namespace.endsWith("/") ? "" : "/"}${contract}/${name}`;
  const whole = (shape: unknown): MessageFormat | undefined => {
    if (shape === Message) return untypedFormat;
    return shape instanceof MessageShape ? shape.format(namespace, definition) : undefined;
  };
  const element = (given: QName | undefined, localName: string): XmlName =>
    // A prefix keeps the default namespace free for the parts of an RPC.
    new XmlName(given?.localName ?? localName, given?.namespace ?? namespace, style === "rpc" ? "m" : undefined);
  const partsNamespace = (given: QName | undefined): string => (style === "rpc" ? "" : (given?.namespace ?? namespace));
  const results = (): MessageFormat => {
    // WCF answers a message contract with an empty body, and parameters with an empty wrapper.
    const wrapper =
      output || out || replyElement || !whole(input) ? element(replyElement, `${name}Response`) : undefined;
    const inner = partsNamespace(replyElement);
    const result =
      output instanceof MemberSpec
        ? [new Member(output.type, { ...output.traits, name: output.traits.name ?? `${name}Result` })]
        : [];
    const body = [...result.map((spec) => new Field("result", spec, inner)), ...fieldsOf(out ?? {}, inner)];
    return new PartsFormat({ wrapper, body, single: out === undefined, style, use });
  };
  const parameters = (): MessageFormat => {
    const bare = input === undefined && whole(output);
    return new PartsFormat({
      wrapper: bare ? undefined : element(requestElement, name),
      body: fieldsOf((input ?? {}) as Members, partsNamespace(requestElement)),
      style,
      use,
    });
  };
  if (output !== undefined && !(output instanceof MemberSpec) && !whole(output)) {
    throw invalid("has an output that is no type. For several results, use out: { … }.");
  }
  return {
    key,
    name,
    action: definition.action ?? stem,
    replyAction: oneWay ? undefined : (definition.replyAction ?? `${stem}Response`),
    request: whole(input) ?? parameters(),
    reply: oneWay ? undefined : (whole(output) ?? results()),
    faults: faults.map((declared) => {
      const fault = declared instanceof FaultContract ? declared : new FaultContract(declared);
      return { action: fault.options.action ?? `${stem}${fault.name}`, contract: fault, declared };
    }),
    initiating: definition.initiating ?? true,
    terminating: definition.terminating ?? false,
    transactionFlow,
    definition,
  };
}
