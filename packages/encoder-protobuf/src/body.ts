import { Field, PartsFormat, SerializationError, Type } from "@indigojs/contract";
import {
  type BodyType,
  type Charge,
  ConfigurationError,
  IndigoError,
  MessageBody,
  type TypedValue,
} from "@indigojs/core";
import { DEFAULT_XML_LIMITS, type QName, type XmlLimits, type XmlWriter } from "@indigojs/xml";
import type { Writer } from "protobufjs/minimal.js";
import { protobuf } from "../protobuf.cjs";
import { agree } from "./agreement.ts";
import { UNFIT } from "./codec.ts";
import { type Description, malformed, nameLengths, parseDescription } from "./description.ts";
import type { RecordCodec } from "./messages.ts";
import { mirrorOf } from "./mirror.ts";
import { hasProtobufForm, Schema } from "./schema.ts";

const MAX_RECENT = 1024 * 1024;
const VALUE_COST = 200;

type Meter = Pick<Charge, "add">;

/** Keeps what was worked out from the last few descriptions. Peers choose them, so it is bounded. */
class Recent<T> {
  readonly #outcomes = new Map<string, { readonly value: T } | { readonly thrown: unknown }>();
  #size = 0;

  get(text: string, make: (text: string) => T): T {
    const outcome = this.#outcomes.get(text) ?? this.#learn(text, make);
    if ("thrown" in outcome) throw outcome.thrown;
    return outcome.value;
  }

  // A failure is kept too, since a session can name a long description again with two bytes.
  #learn(text: string, make: (text: string) => T): { readonly value: T } | { readonly thrown: unknown } {
    let outcome: { readonly value: T } | { readonly thrown: unknown };
    try {
      outcome = { value: make(text) };
    } catch (thrown) {
      outcome = { thrown };
    }
    if (this.#outcomes.size >= 64 || this.#size + text.length > MAX_RECENT) {
      this.#outcomes.clear();
      this.#size = 0;
    }
    if (text.length <= MAX_RECENT) this.#outcomes.set(text, outcome);
    this.#size += text.length;
    return outcome;
  }
}

/** How one type of body is written and read. */
class Plan {
  readonly format: PartsFormat;
  readonly text: string;
  /** Whether the body is a type on its own, which is then the format's one part. */
  readonly #bare: boolean;
  readonly #shapes: Description;
  readonly #codec: RecordCodec;
  readonly #verdicts = new Recent<boolean>();

  constructor(format: PartsFormat, bare = false) {
    const schema = new Schema();
    this.format = format;
    this.#bare = bare;
    this.#codec = schema.addBody(format).codec;
    this.#shapes = schema.shapes;
    this.text = JSON.stringify(schema.shapes);
  }

  /** Whether it can read what a sender with this description wrote. */
  reads(text: string): boolean {
    return text === this.text || this.#verdicts.get(text, () => agree(this.#shapes, parseDescription(text)));
  }

  write(writer: Writer, value: unknown): void {
    this.#codec.write(writer, this.#bare ? { value } : value, 0);
  }

  read(
    bytes: Uint8Array,
    start: number,
    limits: XmlLimits,
    values: number,
    mirrored: boolean,
    charge?: Meter,
  ): unknown {
    const reader = protobuf().Reader.create(bytes);
    reader.pos = start;
    try {
      const state = { limits, depth: 0, values, mirrored };
      const parts = this.#codec.read(reader, state);
      if (values < Infinity) charge?.add(VALUE_COST * (values - state.values));
      return this.#bare ? (parts as { value: unknown }).value : parts;
    } catch (thrown) {
      throw thrown === UNFIT || thrown instanceof IndigoError ? thrown : malformed("a value breaks off", thrown);
    }
  }
}

const plans = new WeakMap<object, Plan | null>();

function planOf(type: object): Plan | null {
  let plan = plans.get(type);
  if (plan !== undefined) return plan;
  const bare = type instanceof Type;
  const root = bare ? new Field("value", type.named(type.rootName.localName), type.rootName.namespace) : undefined;
  const format = root ? new PartsFormat({ wrapper: undefined, body: [root] }) : type;
  plan = format instanceof PartsFormat && hasProtobufForm(format) ? new Plan(format, bare) : null;
  plans.set(type, plan);
  return plan;
}

/** Writes a value behind its length, and gives its description. With `undefined`, the writer is spoilt and XML must serve. */
export function writeValue(writer: Writer, { type, value }: TypedValue): string | undefined {
  const plan = planOf(type);
  try {
    if (value === null || value === undefined) return undefined;
    plan?.write(writer, value);
    return plan?.text;
  } catch (thrown) {
    if (thrown === UNFIT || thrown instanceof IndigoError) return undefined;
    throw thrown;
  }
}

const mirrors = new Recent<{ readonly plan: Plan; readonly weight: number }>();

function mirror(text: string): { plan: Plan; weight: number } {
  const shapes = parseDescription(text);
  // In XML each value repeats its names.
  const longest = shapes.flatMap(nameLengths).reduce((a, b) => Math.max(a, b), 1);
  try {
    return { plan: new Plan(mirrorOf(shapes)), weight: Math.ceil(longest / 256) };
  } catch (thrown) {
    const unusable = thrown instanceof ConfigurationError || thrown instanceof RangeError;
    throw unusable ? malformed("its schema is no contract's", thrown) : thrown;
  }
}

/** A body as protobuf bytes, with the description that its sender gave. */
export class ProtobufBody extends MessageBody {
  readonly description: string;
  readonly #bytes: Uint8Array;
  readonly #start: number;
  readonly #end: number;
  readonly #limits: XmlLimits;
  #charge: Meter | undefined;

  /** @param start Where the body's length stands. */
  constructor(description: string, bytes: Uint8Array, start: number, end: number, limits: XmlLimits) {
    super();
    this.description = description;
    this.#bytes = bytes;
    this.#start = start;
    this.#end = end;
    this.#limits = limits;
  }

  /** Its bytes, behind their length. */
  get delimited(): Uint8Array {
    return this.#bytes.subarray(this.#start, this.#end);
  }

  override get isCaptured(): boolean {
    return true;
  }

  override get size(): number {
    return this.#end - this.#start;
  }

  override chargeTo(charge: Meter): void {
    this.#charge = charge;
  }

  override get firstElement(): QName | undefined {
    return mirrors.get(this.description, mirror).plan.format.wrapper ?? super.firstElement;
  }

  override read<Out>(type: Pick<BodyType<Out>, "read">): Out {
    const plan = planOf(type);
    if (plan?.reads(this.description)) {
      try {
        return plan.read(
          this.#bytes,
          this.#start,
          this.#limits,
          this.#limits.maxElements ?? DEFAULT_XML_LIMITS.maxElements,
          false,
          this.#charge,
        ) as Out;
      } catch (thrown) {
        if (thrown !== UNFIT && !(thrown instanceof SerializationError)) throw thrown;
      }
    }
    return super.read(type);
  }

  write(writer: XmlWriter): void {
    const { plan, weight } = mirrors.get(this.description, mirror);
    const { maxTreeNodes = DEFAULT_XML_LIMITS.maxTreeNodes } = this.#limits;
    try {
      const parts = plan.read(this.#bytes, this.#start, this.#limits, maxTreeNodes / weight, true);
      plan.format.write(writer, parts as Record<string, unknown>);
    } catch (thrown) {
      throw thrown === UNFIT ? malformed("the body does not fit its own schema") : thrown;
    }
  }
}
