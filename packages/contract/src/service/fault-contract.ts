import { type BodyType, defineOptions, option } from "@indigojs/core";
import { type XmlElement, XmlName, type XmlReader, type XmlWriter } from "@indigojs/xml";
import { type ReplyPolicy, readTolerantly } from "../types/departures.ts";
import { isBuiltIn } from "../types/namespaces.ts";
import { readRoot, type Type, writeRoot } from "../types/type.ts";

/** The options of {@link faultContract}, which match the properties of `[FaultContract]`. */
export interface FaultContractOptions {
  /** The name of the detail's element, and of the fault. */
  readonly name?: string | undefined;
  readonly namespace?: string | undefined;
  readonly action?: string | undefined;
}

const FAULT_CONTRACT_OPTIONS = defineOptions<FaultContractOptions>({
  name: option.any,
  namespace: option.any,
  action: option.any,
});

// WCF names a fault after the .NET type of its detail.
const DOTNET_NAMES: Readonly<Record<string, string>> = {
  byte: "SByte",
  short: "Int16",
  int: "Int32",
  long: "Int64",
  unsignedByte: "Byte",
  unsignedShort: "UInt16",
  unsignedInt: "UInt32",
  unsignedLong: "UInt64",
  float: "Single",
  duration: "TimeSpan",
  anyURI: "Uri",
  anyType: "Object",
};

/** A fault detail with a custom element name or action. */
export class FaultContract<Out = unknown, In = Out> implements BodyType<Out, In> {
  readonly type: Type<Out, In>;
  readonly options: FaultContractOptions;
  #element: XmlName | undefined;

  constructor(type: Type<Out, In>, options: FaultContractOptions = {}) {
    FAULT_CONTRACT_OPTIONS.check("faultContract()", options);
    this.type = type;
    this.options = options;
  }

  /** The fault's name, which is the last part of its default action. */
  get name(): string {
    if (this.options.name !== undefined) return this.options.name;
    const { localName, namespace } = this.type.name;
    if (!isBuiltIn(namespace)) return `${localName}Fault`;
    return `${DOTNET_NAMES[localName] ?? localName.replace(/^./, (first) => first.toUpperCase())}Fault`;
  }

  /** The detail's element. */
  get element(): XmlName {
    const root = this.type.rootName;
    this.#element ??= new XmlName(this.options.name ?? root.localName, this.options.namespace ?? root.namespace);
    return this.#element;
  }

  write(writer: XmlWriter, value: In): void {
    writeRoot(writer, this.element, this.type, value);
  }

  read(reader: XmlReader): Out {
    return readRoot(reader, this.element, this.type) as Out;
  }

  /** Reads the detail of a fault that a client has received. */
  readDetail(entry: XmlElement, policy: ReplyPolicy): Out {
    return readTolerantly(policy, (departures) => {
      departures?.path.push(this.element.localName);
      return readRoot(entry.reader(), this.element, this.type, { watchful: true, departures }) as Out;
    });
  }
}

/**
 * Defines a fault with a custom element name or action. Otherwise, just list the detail's type in `faults`.
 *
 * @example
 * ```ts
 * const Rejected = faultContract(Problem, { action: "urn:shop/rejected" });
 * const Submit = operation({ input: { order: Order }, faults: [Rejected] });
 * ```
 */
export function faultContract<Out, In>(type: Type<Out, In>, options: FaultContractOptions): FaultContract<Out, In> {
  return new FaultContract(type, options);
}
