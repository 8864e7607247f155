import { type Field, type MessageFormat, type OperationDescription, type ServiceContract, t } from "@indigojs/contract";
import { ConfigurationError } from "@indigojs/core";
import type { QName } from "@indigojs/xml";
import { claimName } from "../names.ts";
import { MESSAGE, MSC, WSAW } from "../namespaces.ts";
import { is, isElement, isParts } from "../walk.ts";
import { defaultMessageName } from "../wsdl/contracts.ts";
import { Prefixes, tag, textTag } from "./markup.ts";
import type { Schemas } from "./schemas.ts";

/** A request or a reply, with what a binding must say of it. */
export interface ExportedMessage {
  readonly direction: "input" | "output";
  readonly headerNames: readonly QName[];
  readonly encoded: boolean;
  /** The names of the parts that travel as attachments. */
  readonly attachments: readonly string[];
  /** Set for an RPC. */
  readonly rpcNamespace: string | undefined;
  readonly headers: readonly { readonly message: QName; readonly part: string }[];
}

export interface ExportedOperation {
  readonly name: string;
  readonly action: string;
  readonly transactionFlow: OperationDescription["transactionFlow"];
  readonly messages: readonly ExportedMessage[];
  readonly faults: readonly { readonly name: string; readonly action: string }[];
}

export interface ExportedPortType {
  readonly name: QName;
  readonly operations: readonly ExportedOperation[];
}

/** The messages and port types of one namespace. */
export class PortTypeWriter {
  readonly namespace: string;
  readonly prefixes: Prefixes;
  readonly messages: string[] = [];
  readonly portTypes: string[] = [];
  readonly #schemas: Schemas;
  readonly #names = new Set<string>();
  // Messages are named apart from port types.
  readonly #taken = new Set<string>();
  readonly #messageNames = new Map<string, string>();

  constructor(namespace: string, schemas: Schemas) {
    this.namespace = namespace;
    this.prefixes = new Prefixes(namespace);
    this.#schemas = schemas;
  }

  add(contract: ServiceContract): ExportedPortType {
    const name = claimName(this.#names, contract.name);
    // As in WCF, an operation that takes every action is not described.
    const written = [...contract.operations, ...contract.callbacks]
      .filter(({ action }) => action !== "*")
      .map((operation) => this.#operation(contract, name, operation));
    const session =
      contract.session === undefined ? {} : { [this.#attribute("usingSession", MSC, "msc")]: contract.session };
    const documentation = textTag("wsdl:documentation", contract.definition.documentation);
    this.portTypes.push(
      tag("wsdl:portType", { name, ...session }, [documentation, ...written.map(({ markup }) => markup)]),
    );
    return { name: { localName: name, namespace: this.namespace }, operations: written };
  }

  #attribute(localName: string, namespace: string, prefix: string): string {
    return this.prefixes.qualify({ localName, namespace }, prefix);
  }

  #operation(
    contract: ServiceContract,
    owner: string,
    operation: OperationDescription,
  ): ExportedOperation & { markup: string } {
    const { name, action, replyAction, request, reply } = operation;
    const callback = contract.callbacks.includes(operation);
    const stem = `${owner}_${name}`;
    const abstract = (kind: string, message: QName, its: string | undefined, faultName?: string) =>
      tag(`wsdl:${kind}`, {
        name: faultName,
        message: this.prefixes.qualify(message),
        [this.#attribute("Action", WSAW, "wsaw")]: its === "*" ? undefined : its,
      });
    const messages = [request, ...(reply ? [reply] : [])].map((format, index) => {
      const direction = (index === 0) === callback ? "output" : "input";
      const attachments = isParts(format)
        ? format.body.flatMap((field) => (field.isMimePart ? field.name.localName : []))
        : [];
      const message = this.#message(
        operation.definition.messageNames?.[index === 0 ? "request" : "reply"] ??
          defaultMessageName(owner, name, index === 0, callback),
        [
          ...this.#body(format, operation.definition.messageNames?.wrapped),
          ...attachments.map((part) => tag("wsdl:part", { name: part, type: this.prefixes.qualify(t.bytes.name) })),
        ],
      );
      const headerFields = isParts(format) || isElement(format) ? format.headers : [];
      const holder =
        headerFields.length > 0 && this.#message(`${message.localName}_Headers`, this.#elementParts(headerFields));
      return {
        direction,
        attachments,
        headerNames: headerFields.map((field) => field.name),
        markup: abstract(direction, message, index === 0 ? action : replyAction),
        encoded: (isParts(format) || isElement(format)) && format.use === "encoded",
        rpcNamespace: isParts(format) && format.style === "rpc" ? format.wrapper?.namespace : undefined,
        headers: holder ? partNames(headerFields).map((part) => ({ message: holder, part })) : [],
      } as const;
    });
    const faultNames = new Set<string>();
    const faults = operation.faults.map(({ contract: fault, action: its }) => {
      const faultName = claimName(faultNames, fault.name);
      this.#schemas.global("element", fault.element, { type: fault.type, traits: { nullable: true } });
      const part = tag("wsdl:part", { name: "detail", element: this.prefixes.qualify(fault.element) });
      return abstract("fault", this.#message(`${stem}_${faultName}_FaultMessage`, [part]), its, faultName);
    });
    const session = contract.session && {
      [this.#attribute("isInitiating", MSC, "msc")]: operation.initiating,
      [this.#attribute("isTerminating", MSC, "msc")]: operation.terminating,
    };
    const documentation = textTag("wsdl:documentation", operation.definition.documentation);
    const markup = tag("wsdl:operation", { name, ...session }, [
      documentation,
      ...messages.map((message) => message.markup),
      ...faults,
    ]);
    return {
      name,
      action,
      transactionFlow: operation.transactionFlow,
      messages,
      faults: [...faultNames].map((each, index) => ({ name: each, action: operation.faults[index]?.action ?? "" })),
      markup,
    };
  }

  #message(hint: string, parts: readonly string[]): QName {
    // Operations that take the same message contract share its message.
    const key = `${hint}\n${parts.join("")}`;
    const known = this.#messageNames.get(key);
    if (known !== undefined) return { localName: known, namespace: this.namespace };
    const localName = claimName(this.#taken, hint);
    this.#messageNames.set(key, localName);
    this.messages.push(tag("wsdl:message", { name: localName }, parts));
    return { localName, namespace: this.namespace };
  }

  #elementParts(fields: readonly Field[]): string[] {
    const names = partNames(fields);
    return fields.map((field, index) => {
      this.#schemas.global("element", field.name, field);
      return tag("wsdl:part", { name: names[index], element: this.prefixes.qualify(field.name) });
    });
  }

  #wrapperPart(name: QName, fields: readonly Field[]): string {
    const schema = this.#schemas.of(name.namespace);
    const content = tag("xs:complexType", {}, [tag("xs:sequence", {}, schema.particles(fields))]);
    schema.declare("element", name.localName, tag("xs:element", { name: name.localName }, [content]));
    return tag("wsdl:part", { name: "parameters", element: this.prefixes.qualify(name) });
  }

  #body(format: MessageFormat, wrapped = false): string[] {
    if (isElement(format)) {
      const { name, type } = format.element;
      const isRecord = wrapped && is(type, "dataContract") && type.fields.every(({ role }) => role === "element");
      return isRecord && this.#schemas.claimWrapper(name)
        ? [this.#wrapperPart(name, type.fields)]
        : this.#elementParts([format.element]);
    }
    if (format.kind === "untyped") {
      const any = tag("xs:any", { minOccurs: 0, maxOccurs: "unbounded", namespace: "##any", processContents: "lax" });
      this.#schemas
        .of(MESSAGE)
        .declare(
          "type",
          "MessageBody",
          tag("xs:complexType", { name: "MessageBody" }, [tag("xs:sequence", {}, [any])]),
        );
      return [
        tag("wsdl:part", {
          name: "message",
          type: this.prefixes.qualify({ localName: "MessageBody", namespace: MESSAGE }),
        }),
      ];
    }
    if (!isParts(format))
      throw new ConfigurationError(`A message of the kind "${format.kind}" cannot be described in WSDL.`);
    const { wrapper } = format;
    const body = format.body.filter((field) => !field.isMimePart);
    if (!wrapper) return this.#elementParts(body);
    if (format.style === "rpc") {
      return body.flatMap((field) =>
        field.name.namespace === ""
          ? tag("wsdl:part", { name: field.name.localName, type: this.prefixes.qualify(this.#schemas.use(field.type)) })
          : this.#elementParts([field]),
      );
    }
    return [this.#wrapperPart(wrapper, body)];
  }
}

function partNames(fields: readonly Field[]): string[] {
  const taken = new Set<string>();
  return fields.map(({ name }) => claimName(taken, name.localName));
}
