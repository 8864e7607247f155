import { ConfigurationError, defineOptions, Key, Message, option } from "@indigojs/core";
import { type QName, XmlName } from "@indigojs/xml";
import { Field, fieldsOf, type Members } from "../types/field.ts";
import { Member, MemberSpec, type Type } from "../types/type.ts";
import type { ObjectOf, Simplify, Typed } from "../types/values.ts";
import { FaultContract } from "./fault-contract.ts";
import { type MessageFormat, type MessageStyle, PartsFormat, untypedFormat } from "./format.ts";
import { MessageShape } from "./message-contract.ts";

/** What an operation can take: parameters, a message contract, or `Message` itself. */
export type OperationInput = Members | MessageShape | typeof Message;

/** What an operation can give: a type, a message contract, or `Message` itself. */
export type OperationOutput = MemberSpec | MessageShape | typeof Message;

type Protection = "none" | "sign" | "encrypt-and-sign";

/** An operation's form on a REST endpoint, as `[WebGet]` and `[WebInvoke]` give it. */
export interface WebOperation {
  readonly method: string;
  /** Default: the operation's name. */
  readonly uriTemplate?: string | undefined;
  /** Default `"bare"`. */
  readonly bodyStyle?: "bare" | "wrapped" | "wrapped-request" | "wrapped-response" | undefined;
  readonly requestFormat?: "xml" | "json" | undefined;
  readonly responseFormat?: "xml" | "json" | undefined;
}

/** The definition of an operation. Whatever is left out defaults as in WCF. */
export interface OperationDefinition<
  Input = OperationInput | undefined,
  Output = OperationOutput | undefined,
  Outs = Members | undefined,
> extends MessageStyle {
  /** Its name on the wire, where that is not its key. */
  readonly name?: string | undefined;
  readonly input?: Input;
  readonly output?: Output;
  /** `out` parameters. One that is in `input` too is a `ref`. The result is then an object, with `output` as `result`. */
  readonly out?: Outs;
  readonly faults?: readonly (Type | FaultContract)[] | undefined;
  /** There is no reply, and so no result and no fault. */
  readonly oneWay?: boolean | undefined;
  /** Calling it twice does no harm, so `retry()` may repeat a call whose fate is not known. */
  readonly idempotent?: boolean | undefined;
  /** `"*"` takes every message that no other operation takes. */
  readonly action?: string | undefined;
  /** `"*"` leaves the reply's action to the message that is returned. */
  readonly replyAction?: string | undefined;
  /** The element around the parameters, which take its namespace. Default: the operation's name. */
  readonly requestElement?: QName | undefined;
  /** The element around the results, which take its namespace. Default: the operation's name and `Response`. */
  readonly replyElement?: QName | undefined;
  /** False forbids it as the first call of a session. */
  readonly initiating?: boolean | undefined;
  /** True ends the session after it. */
  readonly terminating?: boolean | undefined;
  /** Whether the caller's transaction comes with a call. Default `"not-allowed"`. */
  readonly transactionFlow?: "not-allowed" | "allowed" | "mandatory" | undefined;
  /** The names of its messages in a WSDL, where those are not WCF's defaults. .NET names classes after them. */
  readonly messageNames?:
    | {
        readonly request?: string | undefined;
        readonly reply?: string | undefined;
        /** Publishes an `elementMessage` of a record as .NET publishes a wrapper: a part named `parameters`, with no named type. */
        readonly wrapped?: boolean | undefined;
      }
    | undefined;
  /**
   * As `ProtectionLevel` in C#: the least protection of its request and of its reply. A binding that can give none is
   * refused.
   */
  readonly protectionLevel?:
    | { readonly request?: Protection | undefined; readonly reply?: Protection | undefined }
    | undefined;
  readonly web?: WebOperation | undefined;
  readonly documentation?: string | undefined;
}

/** An operation before it has a place in a contract. `Request` and `Reply` are its values, as {@link ValueOf} reads them. */
export interface Operation<Request = unknown, Reply = unknown> {
  readonly definition: OperationDefinition;
  /** Carries the types, and has no value. */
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
 * Defines an operation.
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
  /** What the operation lists, which is what `FaultError.type` holds. */
  readonly declared: Type | FaultContract;
}

/** An operation with every default filled in. The run time and the metadata are built from it. */
export interface OperationDescription {
  /** The name of the method, on a client and on an implementation. */
  readonly key: string;
  readonly name: string;
  readonly action: string;
  /** Absent for a one-way operation, as is `reply`. */
  readonly replyAction: string | undefined;
  readonly request: MessageFormat;
  readonly reply: MessageFormat | undefined;
  readonly faults: readonly FaultDescription[];
  readonly initiating: boolean;
  readonly terminating: boolean;
  readonly transactionFlow: "not-allowed" | "allowed" | "mandatory";
  readonly definition: OperationDefinition;
}

/** The build parameter with an endpoint's operations, for an element that gives each a form of its own. */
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
  transactionFlow: option.any,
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
  if (!["not-allowed", "allowed", "mandatory"].includes(transactionFlow))
    throw invalid(
      `has transactionFlow: ${String(transactionFlow)}. It must be "not-allowed", "allowed" or "mandatory".`,
    );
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
