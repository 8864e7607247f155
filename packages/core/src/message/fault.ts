import {
  IndigoError,
  type QName,
  XML_NAMESPACE,
  XmlElement,
  XmlName,
  type XmlReader,
  type XmlWriter,
} from "@indigojs/xml";
import { defineOptions, option } from "../element/options.ts";
import { type HttpFailure, ProtocolError } from "../errors.ts";
import { markCopy } from "../same-copy.ts";
import type { BodyType } from "./body.ts";
import type { MessageHeader } from "./header.ts";
import { type MessageVersion, SOAP_NAMESPACES } from "./version.ts";

/**
 * The standard SOAP fault codes, with their 1.2 names. In SOAP 1.1, `Sender` is `Client` and `Receiver` is `Server`.
 */
export type FaultCode = "Sender" | "Receiver" | "MustUnderstand" | "VersionMismatch" | "DataEncodingUnknown";

/** The parts of a fault other than its reason. */
export interface FaultInit {
  /** The fault code. Default `"Sender"`, as in WCF. */
  readonly code?: FaultCode | undefined;
  /** Sends the first subcode as the code in SOAP 1.2 too, as WCF's `new FaultCode(name, namespace)` does. */
  readonly customCode?: boolean | undefined;
  /** The subcodes, most general first. SOAP 1.1 sends only the first, instead of the code. */
  readonly subcodes?: readonly QName[] | undefined;
  /** The language of the reason. Default `"en-US"`. */
  readonly language?: string | undefined;
  readonly role?: string | undefined;
  readonly node?: string | undefined;
  readonly detail?: readonly XmlElement[] | undefined;
}

const INIT = defineOptions<FaultInit>({
  code: option.any,
  customCode: option.flag,
  subcodes: option.any,
  language: option.any,
  role: option.any,
  node: option.any,
  detail: option.any,
});

const CODES: ReadonlyMap<string, FaultCode> = new Map([
  ["Client", "Sender"],
  ["Server", "Receiver"],
  ...(["Sender", "Receiver", "MustUnderstand", "VersionMismatch", "DataEncodingUnknown"] as const).map(
    (code): [string, FaultCode] => [code, code],
  ),
]);
const LANG = new XmlName("lang", XML_NAMESPACE, "xml");

// A code that came with an undeclared prefix has it in its local name.
function unprefixed(localName: string): string {
  return localName.slice(localName.lastIndexOf(":") + 1);
}

/** A SOAP fault, independent of the SOAP version. */
export class Fault {
  readonly reason: string;
  readonly code: FaultCode;
  readonly customCode: boolean;
  readonly subcodes: readonly QName[];
  readonly language: string;
  readonly role: string | undefined;
  readonly node: string | undefined;
  readonly detail: readonly XmlElement[];

  constructor(reason: string, init: FaultInit = {}) {
    INIT.checkSpelling("A fault", init);
    this.reason = reason.toWellFormed();
    this.code = init.code ?? "Sender";
    this.subcodes = init.subcodes ?? [];
    this.customCode = init.customCode === true && this.subcodes.length > 0;
    this.language = init.language ?? "en-US";
    this.role = init.role;
    this.node = init.node;
    this.detail = init.detail ?? [];
  }

  /** Reads a `<Fault>`, and tolerates common deviations. The reader must be at its start tag. */
  static read(reader: XmlReader): Fault {
    const fault = XmlElement.read(reader);
    const values: XmlElement[] = fault.elements("faultcode");
    for (let level = fault.element("Code"); level; level = level.element("Subcode")) {
      values.push(...level.elements("Value"));
    }
    const names = values
      .map(({ scope, text }) => scope.resolve(text) ?? { localName: text.trim(), namespace: "" })
      .filter(({ localName }) => localName !== "");
    const reason = fault.element("faultstring") ?? fault.element("Reason")?.element("Text") ?? fault.element("Reason");
    const [first] = names;
    if (!first && !reason) throw new ProtocolError("The SOAP fault has neither a code nor a reason.");
    // Mono leaves the prefix off, and others leave it undeclared. SOAP 1.1 refines a code with a dot, as in
    // Client.Authentication.
    const isSoap = first && ["", ...Object.values(SOAP_NAMESPACES)].includes(first.namespace);
    const code = isSoap ? CODES.get(unprefixed(first.localName).split(".")[0] as string) : undefined;
    const detail = fault.element("detail") ?? fault.element("Detail");
    return new Fault(reason?.text ?? "", {
      code: code ?? (first?.localName === "InternalServiceFault" ? "Receiver" : "Sender"),
      subcodes: code && !first?.localName.includes(".") ? names.slice(1) : names,
      // In SOAP 1.1 a subcode takes the place of the code anyway.
      customCode: code === undefined && fault.element("Code") !== undefined,
      language: reason?.attribute("lang", XML_NAMESPACE),
      role: (fault.element("faultactor") ?? fault.element("Role"))?.text,
      node: fault.element("Node")?.text,
      // Some services put plain text in the detail. It is kept in the element that held it.
      detail: detail && !detail.element() && detail.text.trim() ? [detail] : detail?.elements(),
    });
  }

  /** Whether one of its subcodes has this name. */
  hasSubcode(localName: string, namespace?: string): boolean {
    return this.subcodes.some(
      (code) => code.localName === localName && (namespace ?? code.namespace) === code.namespace,
    );
  }

  write(writer: XmlWriter, { soap }: MessageVersion): void {
    const envelope = SOAP_NAMESPACES[soap];
    const inner = soap === "1.1" ? "" : envelope;
    const element = (localName: string, content: () => void, namespace = inner): void => {
      writer.startElement(new XmlName(localName, namespace, "s"));
      content();
      writer.endElement();
    };
    const code = (localName: string, name: QName): void =>
      element(localName, () =>
        writer.text(writer.qualify({ localName: unprefixed(name.localName), namespace: name.namespace })),
      );
    const optional = (localName: string, text: string | undefined): void => {
      if (text) element(localName, () => writer.text(text));
    };
    const reason = (): void => {
      writer.attribute(LANG, this.language);
      writer.text(this.reason);
    };
    const levels = ([name, ...rest]: readonly QName[]): void => {
      code("Value", name as QName);
      if (rest.length > 0) element("Subcode", () => levels(rest));
    };
    const content = (): void => {
      if (soap === "1.1") {
        const localName = this.code === "Sender" ? "Client" : this.code === "Receiver" ? "Server" : this.code;
        const subcode = this.subcodes[0];
        code(
          "faultcode",
          subcode ? { ...subcode, namespace: subcode.namespace || envelope } : { localName, namespace: envelope },
        );
        element("faultstring", reason);
        optional("faultactor", this.role);
      } else {
        const names = this.customCode ? this.subcodes : [{ localName: this.code, namespace: "" }, ...this.subcodes];
        const [top, ...rest] = names as [QName, ...QName[]];
        element("Code", () => levels([{ ...top, namespace: top.namespace || envelope }, ...rest]));
        element("Reason", () => element("Text", reason));
        optional("Node", this.node);
        optional("Role", this.role);
      }
      if (this.detail.length === 0) return;
      element(soap === "1.1" ? "detail" : "Detail", () => {
        for (const entry of this.detail) entry.write(writer);
      });
    };
    element("Fault", content, envelope);
  }
}

/** The options of {@link FaultError}. */
export interface FaultErrorOptions<Out, In> extends Omit<FaultInit, "code" | "detail">, ErrorOptions {
  /** The type of the detail. The operation must list it in `faults` for a client to receive a typed detail. */
  readonly type?: BodyType<Out, In> | undefined;
  readonly detail?: NoInfer<In>;
  /** A standard SOAP code, or a name of your own. A .NET client finds it in `FaultException.Code`. */
  readonly faultCode?: FaultCode | QName | undefined;
  /** The fault message's action, if it differs from the contract's. */
  readonly action?: string | undefined;
  /** Headers for the fault message. */
  readonly headers?: readonly MessageHeader[] | undefined;
}

const FAULT_ERROR_OPTIONS = defineOptions<FaultErrorOptions<unknown, never>>({
  type: option.any,
  detail: option.any,
  faultCode: option.any,
  customCode: option.flag,
  action: option.any,
  headers: option.any,
  subcodes: option.any,
  language: option.any,
  role: option.any,
  node: option.any,
  cause: option.any,
});

/**
 * A SOAP fault as an error. A service throws one to send a fault, and a client's call rejects with one if the reply is
 * a fault.
 *
 * @example
 * ```ts
 * throw new FaultError("Cannot divide by zero", { type: MathFault, detail: { Problem: "n2" } });
 * // and at the client:
 * if (error instanceof FaultError && error.is(MathFault)) console.log(error.detail.Problem);
 * ```
 */
export class FaultError<Out = unknown, In = Out> extends IndigoError {
  static {
    markCopy(FaultError);
  }

  /** The underlying SOAP fault: its code, subcodes, reason and raw detail. */
  readonly fault: Fault;
  readonly type: BodyType<unknown, never> | undefined;
  /** The typed detail, or `undefined` when the fault has none that the contract declares. */
  readonly detail: Out;
  readonly action: string | undefined;
  readonly headers: readonly MessageHeader[];
  /** On a client: the HTTP response that contained the fault. */
  declare http?: HttpFailure;

  constructor(reason: string | Fault, options: FaultErrorOptions<Out, In> = {}) {
    super("FAULT", typeof reason === "string" ? reason : reason.reason, options);
    FAULT_ERROR_OPTIONS.checkSpelling("A FaultError", options as never);
    const { type, detail } = options;
    if (typeof reason === "string") {
      const elements = type && XmlElement.build((writer) => type.write(writer, detail as In));
      const { faultCode: code, subcodes = [] } = options;
      const codes = typeof code === "object" ? { customCode: true, subcodes: [code, ...subcodes] } : { code };
      this.fault = new Fault(reason, { ...options, code: undefined, ...codes, detail: elements });
    } else {
      this.fault = reason;
    }
    this.type = type;
    this.detail = detail as Out;
    this.action = options.action;
    this.headers = options.headers ?? [];
  }

  /** Returns whether the detail has this type, and narrows `detail` if so. */
  is<Detail>(type: BodyType<Detail, never>): this is FaultError<Detail> {
    // A fault contract with an element or an action of its own holds the detail's type.
    return this.type === type || (this.type as { type?: unknown } | undefined)?.type === type;
  }
}
