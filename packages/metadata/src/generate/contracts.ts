import {
  ElementMessage,
  FaultContract,
  Field,
  MemberSpec,
  type Members,
  MessageContract,
  type OperationDescription,
  type ServiceContract,
  type Type,
} from "@indigojs/contract";
import { Message } from "@indigojs/core";
import { type QName, sameName } from "@indigojs/xml";
import { defaultAction } from "../wsdl/contracts.ts";
import type { Module } from "./module.ts";
import { doc, enclose, entriesOf, key, object, quote } from "./syntax.ts";
import type { TypeWriter } from "./types.ts";

/** Writes service contracts, leaving out whatever is WCF's default. */
export class ContractWriter {
  /** Faults and sets of headers, which come ahead of the contracts. */
  readonly shared: string[] = [];
  readonly #module: Module;
  readonly #types: TypeWriter;
  readonly #sharedNames = new Map<string, string>();

  readonly #lenient: boolean;

  constructor(module: Module, types: TypeWriter, lenient = false) {
    this.#lenient = lenient;
    this.#module = module;
    this.#types = types;
  }

  /** @param callback The name of the constant that holds its callback contract. */
  contract(contract: ServiceContract, name: string, owner: ServiceContract, callback?: string): string {
    const operations = (contract === owner ? owner.operations : owner.callbacks).map(
      (operation) =>
        `${doc(operation.definition.documentation)}${key(operation.key)}: ${this.#operation(operation, owner)}`,
    );
    const entries = [
      `name: ${quote(contract.name)}`,
      contract.namespace !== "http://tempuri.org/" && `namespace: ${this.#module.namespace(contract.namespace)}`,
      contract.session !== undefined && `session: ${contract.session}`,
      this.#lenient && contract === owner && "lenient: true",
      callback && `callback: ${callback}`,
      `operations: ${enclose("{", operations, "}", ",", true)}`,
    ];
    const value = `${this.#module.use("serviceContract")}(${enclose("{", entries, "}", ",", true)})`;
    return `${doc(contract.definition.documentation)}export const ${name} = ${value};`;
  }

  element({ definition: { name, namespace, type, headers } }: ElementMessage): string {
    const spec = this.#types.expression(type.type.resolved) + (type.traits.nullable ? ".nullable()" : "");
    const entries = [
      ...this.#name({ localName: name, namespace }, "name"),
      `type: ${spec}`,
      this.#headers(headers, namespace),
    ];
    return `${this.#module.use("elementMessage")}(${object(...entries)})`;
  }

  #operation(
    { key: method, name, action, replyAction, definition }: OperationDescription,
    { name: contract, namespace }: ServiceContract,
  ): string {
    const { input, output, out, faults = [], style, use, requestElement, replyElement } = definition;
    const stem = defaultAction(namespace, contract, name);
    const inner = (element: QName | undefined): string => (style === "rpc" ? "" : (element?.namespace ?? namespace));
    const element = (option: string, given: QName | undefined, localName: string, needed = false) =>
      given &&
      (needed || !sameName(given, { localName, namespace })) &&
      `${option}: ${object(...this.#name(given, "localName"))}`;
    const request = this.#whole(input, namespace, style);
    const reply = this.#whole(output, namespace, style);
    const result = { localName: `${name}Result`, namespace: inner(replyElement) };
    const hasParameters = Object.keys(input ?? {}).length > 0 || reply !== undefined;
    const entries = [
      name !== method && `name: ${quote(name)}`,
      action !== stem && `action: ${quote(action)}`,
      replyAction !== undefined && replyAction !== `${stem}Response` && `replyAction: ${quote(replyAction)}`,
      ...entriesOf({ style, use }),
      element("requestElement", requestElement, name),
      element("replyElement", replyElement, `${name}Response`, request !== undefined && !output && !out),
      request
        ? `input: ${request}`
        : hasParameters && `input: ${this.#members((input ?? {}) as Members, inner(requestElement))}`,
      reply && `output: ${reply}`,
      output instanceof MemberSpec &&
        `output: ${this.#types.member(new Field(result.localName, output, result.namespace), result)}`,
      out && `out: ${this.#members(out, result.namespace)}`,
      faults.length > 0 &&
        `faults: ${enclose(
          "[",
          faults.map((fault) => this.#fault(fault)),
          "]",
        )}`,
      ...entriesOf({
        messageNames: definition.messageNames,
        web: definition.web,
        protectionLevel: definition.protectionLevel,
      }),
      definition.idempotent && "idempotent: true",
      definition.oneWay && "oneWay: true",
      definition.initiating === false && "initiating: false",
      definition.terminating && "terminating: true",
      definition.transactionFlow && `transactionFlow: "${definition.transactionFlow}"`,
    ];
    return `${this.#module.use("operation")}(${object(...entries).replace(/^\{\}$/, "")})`;
  }

  #name({ localName, namespace }: QName, label: string): string[] {
    return [`${label}: ${quote(localName)}`, `namespace: ${this.#module.namespace(namespace)}`];
  }

  #members(members: Members, namespace: string): string {
    return this.#types.members(
      Object.entries(members).map(([name, spec]) => new Field(name, spec, namespace)),
      namespace,
      true,
    );
  }

  /** The expression for a whole message, or `undefined` for parameters and results. */
  #whole(shape: unknown, contractNamespace: string, style: string | undefined): string | undefined {
    if (shape === Message) return this.#module.use("Message");
    if (shape instanceof ElementMessage) return this.element(shape);
    if (!(shape instanceof MessageContract)) return undefined;
    const { name, namespace = contractNamespace, wrapped, headers, body = {} } = shape.definition;
    const entries = [
      `name: ${quote(name)}`,
      namespace !== contractNamespace && `namespace: ${this.#module.namespace(namespace)}`,
      wrapped === false && "wrapped: false",
      this.#headers(headers, contractNamespace),
      Object.keys(body).length > 0 && `body: ${this.#members(body, style === "rpc" ? "" : contractNamespace)}`,
    ];
    return `${this.#module.use("messageContract")}(${object(...entries)})`;
  }

  #headers(headers: Members | undefined, namespace: string): string | undefined {
    const [first, ...others] = Object.keys(headers ?? {});
    if (!headers || first === undefined) return undefined;
    const code = this.#members(headers, namespace);
    const value = others.length === 0 && !code.includes("\n") ? code : this.#share(code, "headers", "const");
    return value === "headers" ? value : `headers: ${value}`;
  }

  #fault(fault: Type | FaultContract): string {
    if (!(fault instanceof FaultContract)) return this.#types.expression(fault);
    const { name, namespace, action } = fault.options;
    const element = name === undefined ? [] : this.#name({ localName: name, namespace: namespace ?? "" }, "name");
    const options = object(...element, ...entriesOf({ action }));
    const code = `${this.#module.use("faultContract")}(${this.#types.expression(fault.type.resolved)}, ${options})`;
    const stem = name === undefined || name === "fault" ? fault.type.name.localName : name;
    return this.#share(code, /fault$/i.test(stem) ? `${stem}Contract` : `${stem}Fault`, "export const");
  }

  #share(code: string, hint: string, keyword: string): string {
    let name = this.#sharedNames.get(code);
    if (name === undefined) {
      name = this.#module.declare(hint);
      this.#sharedNames.set(code, name);
      this.shared.push(`${keyword} ${name} = ${code};`);
    }
    return name;
  }
}
