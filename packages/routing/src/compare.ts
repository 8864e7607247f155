import type { ElementFormat, MessageFormat, OperationDescription, PartsFormat } from "@indigojs/contract";
import { IndigoError, type Message } from "@indigojs/core";
import { formatName, sameName, type XmlElement } from "@indigojs/xml";
import { type Plain, PlainValues, plainElements } from "./plain-values.ts";

/** One difference between two replies. */
export interface Difference {
  /** The path of the value, such as `result.Lines[2].Price` or `fault.reason`. Empty for the reply as a whole. */
  readonly path: string;
  /**
   * The old value: a string, number or boolean, `null` if nil, or `undefined` if absent. A record or list is
   * summarised.
   */
  readonly old: unknown;
  readonly new: unknown;
}

/** The options of {@link compareReplies}. */
export interface CompareOptions {
  /** If set, the replies are compared as this operation's typed values. Otherwise they are compared as XML. */
  readonly operation?: OperationDescription | undefined;
  /**
   * Paths to ignore, including everything below them. Indexes are optional, `*` matches one segment, and `**` any
   * number.
   */
  readonly ignore?: readonly string[] | undefined;
}

const MAX_DIFFERENCES = 100;

const stepsOf = (path: string): string[] => path.match(/\[(?:"(?:[^"\\]|\\.)*"|[^\]]*)\]|[^.[]+/g) ?? [];
const pathOf = (steps: readonly string[]): string =>
  steps.map((step, index) => (index === 0 || step[0] === "[" ? step : `.${step}`)).join("");

function matches(pattern: readonly string[], steps: readonly string[]): boolean {
  const [wanted, ...rest] = pattern;
  if (wanted === undefined) return true;
  if (wanted === "**") return steps.some((_, index) => matches(rest, steps.slice(index)));
  const [step, ...others] = steps;
  if (step === undefined) return false;
  const isIndex = step[0] === "[";
  const fits =
    wanted === step || wanted === "*" || (isIndex && (wanted === "[*]" || wanted === "[]" || step === `["${wanted}"]`));
  return (fits && matches(rest, others)) || (isIndex && matches(pattern, others));
}

function shown(value: Plain): unknown {
  if (Array.isArray(value)) return `a list of ${value.length}`;
  return value instanceof Map ? "a record" : value;
}

function differencesIn(before: Plain, after: Plain, ignore: readonly string[]): Difference[] {
  const patterns = ignore.map(stepsOf).filter((steps) => steps.length > 0);
  const found: Difference[] = [];
  const open = new Set<Plain>();
  const steps: string[] = [];
  // References may lead to one record by countless paths. Where it has no difference, it is looked at once.
  const equal = new Map<Plain, Plain>();
  const visit = (step: string | undefined, a: Plain, b: Plain): void => {
    if (
      a === b ||
      Object.is(a, b) ||
      found.length >= MAX_DIFFERENCES ||
      open.has(a) ||
      (equal.has(a) && equal.get(a) === b)
    )
      return;
    if (step !== undefined) steps.push(step);
    const count = found.length;
    if (!patterns.some((pattern) => matches(pattern, steps))) {
      if (a instanceof Map && b instanceof Map) {
        open.add(a);
        for (const key of new Set([...a.keys(), ...b.keys()])) visit(key, a.get(key), b.get(key));
        open.delete(a);
        if (found.length === count) equal.set(a, b);
      } else if (Array.isArray(a) && Array.isArray(b)) {
        for (let index = 0; index < Math.max(a.length, b.length); index++) visit(`[${index}]`, a[index], b[index]);
      } else found.push({ path: pathOf(steps), old: shown(a), new: shown(b) });
    }
    if (step !== undefined) steps.pop();
  };
  visit(undefined, before, after);
  return found;
}

function namesIn(elements: readonly XmlElement[], into: Set<string> = new Set()): Set<string> {
  for (const element of elements) namesIn(element.elements(), into.add(element.localName));
  return into;
}

/** A reply's value, as a call would give it. */
function typedReply(
  format: MessageFormat,
  hasOuts: boolean,
  message: Message,
): { tree: Map<string, Plain>; unread: string[] } {
  const value = format.fromMessage(message);
  const values = new PlainValues();
  const { element, headers } = format as ElementFormat;
  const { body = [], single } = format as PartsFormat;
  const whole = element
    ? values.of(element.type, value)
    : single
      ? body[0] && values.member(body[0], value)
      : values.members([...body, ...headers], value as never);
  const read = namesIn(format.toMessage(value).body.elements());
  return {
    tree: hasOuts && whole instanceof Map ? whole : new Map([["result", whole]]),
    unread: [...namesIn(message.body.elements().flatMap((each) => each.elements()))].filter((name) => !read.has(name)),
  };
}

function faultOf({ fault }: Message, operation: OperationDescription | undefined): Plain {
  if (!fault) return undefined;
  const [first] = fault.detail;
  const declared = first && operation?.faults.find(({ contract }) => sameName(contract.element, first))?.contract;
  const typed = declared && attempt(() => new PlainValues().of(declared.type.resolved, declared.read(first.reader())));
  const parts: [string, Plain][] = [
    // SOAP 1.1 has room for one code, so only the most specific counts.
    ["code", fault.subcodes.map(formatName)[0] ?? fault.code],
    ["reason", fault.reason],
    ["detail", declared && !(typed instanceof Error) ? typed : plainElements(fault.detail)],
  ];
  return new Map([["fault", new Map(parts)]]);
}

function attempt<T>(work: () => T): T | Error {
  try {
    return work();
  } catch (thrown) {
    if (thrown instanceof IndigoError) return thrown;
    throw thrown;
  }
}

/**
 * Returns up to 100 differences between an old service's reply and a new service's. The replies can come from different
 * bindings.
 */
export function compareReplies(
  before: Message,
  after: Message,
  { operation, ignore = [] }: CompareOptions = {},
): Difference[] {
  if (before.fault && after.fault) return differencesIn(faultOf(before, operation), faultOf(after, operation), ignore);
  if (before.fault || after.fault) {
    const [old, fresh] = [before, after].map(({ fault }) => (fault ? `the fault "${fault.reason}"` : "a result"));
    return [{ path: "", old, new: fresh }];
  }
  const asXml = () =>
    differencesIn(plainElements(before.body.elements()), plainElements(after.body.elements()), ignore);
  const format = operation?.reply;
  if (!format || format.kind === "untyped" || format.buffer) return asXml();
  const [old, fresh] = [before, after].map((message) =>
    attempt(() => typedReply(format, operation.definition.out !== undefined, message)),
  );
  if (!old || !fresh || old instanceof Error) return asXml();
  if (fresh instanceof Error)
    return [{ path: "", old: "a result", new: `a reply that does not fit the contract: ${fresh.message}` }];
  // What the contract lacks is passed over when a reply is read, and must not go missing unseen.
  for (const side of [old, fresh])
    side.tree.set(
      "unknown",
      side.tree.get("unknown") ?? new Map(side.unread.map((name) => [name, "an element that the contract lacks"])),
    );
  return differencesIn(old.tree, fresh.tree, ignore);
}
