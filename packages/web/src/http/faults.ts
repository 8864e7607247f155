// Faults as statuses and bodies.
import {
  copyValue,
  DataContract,
  type FaultDescription,
  type OperationDescription,
  type Type,
} from "@indigojs/contract";
import { ConfigurationError, Fault, FaultError, IndigoError } from "@indigojs/core";
import { type QName, sameName, XmlElement } from "@indigojs/xml";
import { memberName, quoted } from "../json/forms.ts";
import { CONTENT_TYPES, Content, type WebFormat } from "./content.ts";
import { readBare, textOf, writeBare } from "./payload.ts";

const WEB_FAULT = "http://schemas.microsoft.com/2009/WebFault";

interface Answer {
  readonly status: number;
  readonly type?: Type | undefined;
  readonly detail?: unknown;
}

// By the fault's subcode, which is the one object that each copy of a fault keeps.
const answers = new WeakMap<QName, Answer>();

const phraseOf = (status: number): string =>
  process.getBuiltinModule("node:http").STATUS_CODES[status] ?? `Status ${status}`;

function codeOf(status: number): { faultCode: "Sender" | "Receiver"; subcodes: [QName] } {
  const subcode = { localName: phraseOf(status).replace(/\W/g, ""), namespace: WEB_FAULT };
  return { faultCode: status < 500 ? "Sender" : "Receiver", subcodes: [subcode] };
}

/**
 * Creates a fault that sets the HTTP status of the response, like WCF's `WebFaultException`. The detail, if given, becomes
 * the response body. A SOAP endpoint sends it as an ordinary SOAP fault.
 *
 * @example
 * ```ts
 * throw webFault(404, { type: Problem, detail: { Text: "No such order" } });
 * ```
 */
export function webFault<Out, In>(
  status: number,
  body?: { readonly type: Type<Out, In>; readonly detail: NoInfer<In> },
): FaultError<Out, In> {
  if (!Number.isInteger(status) || status < 200 || status > 599)
    throw new ConfigurationError(`webFault() needs a status from 200 to 599, not ${status}.`);
  const code = codeOf(status);
  answers.set(code.subcodes[0], { status, type: body?.type as Type | undefined, detail: copyValue(body?.detail) });
  return new FaultError<Out, In>(phraseOf(status), { ...body, ...code });
}

export function textContent(text: string): Content {
  return new Content(`${text}\n`, "text/plain; charset=utf-8");
}

function answerOf(fault: Fault, { faults }: OperationDescription): Answer {
  const own = fault.subcodes[0] && answers.get(fault.subcodes[0]);
  if (own) return own;
  const status = fault.code === "Receiver" ? 500 : fault.hasSubcode("FailedAuthentication") ? 403 : 400;
  const [entry] = fault.detail;
  const contract = entry && faults.find((each) => sameName(each.contract.element, entry))?.contract;
  return { status, type: contract?.type, detail: entry && contract?.read(entry.reader()) };
}

export function writeFault(
  fault: Fault,
  operation: OperationDescription,
  format: WebFormat,
): { status: number; content: Content } {
  const { status, type, detail } = answerOf(fault, operation);
  const isBare = fault.subcodes[0]?.namespace === WEB_FAULT;
  return {
    status,
    content: type ? writeBare(type, detail, format) : isBare ? new Content() : textContent(fault.reason),
  };
}

/** A fault as ASP.NET's scripts expect it, beside the status 500 and the header `jsonerror`. */
export function writeScriptFault({ reason }: Fault): Content {
  return new Content(
    `{"ExceptionDetail":null,"ExceptionType":null,"Message":${quoted(reason)},"StackTrace":null}`,
    CONTENT_TYPES.json,
  );
}

function attempt<T>(read: () => T): T | undefined {
  try {
    return read();
  } catch (thrown) {
    if (thrown instanceof IndigoError || thrown instanceof SyntaxError) return undefined;
    throw thrown;
  }
}

/** The fault for a response that is no success. Its detail is that of the declared fault that fits it best. */
export function readFault(
  status: number,
  content: Content,
  { faults }: OperationDescription,
  isScript: boolean,
): Fault {
  const said = isScript
    ? attempt(() => JSON.parse(textOf(content))?.Message)
    : content.type === "text/plain" && attempt(() => textOf(content));
  const reason =
    typeof said === "string" && said.trim()
      ? said.trim().slice(0, 2000)
      : `The service answered ${status} ${phraseOf(status)}.`;
  const { faultCode: code, subcodes } = codeOf(status);
  // JSON does not say its type, and a contract whose members may all be absent reads any object.
  const keys = faults.length > 1 ? Object.keys(attempt(() => JSON.parse(textOf(content))) ?? {}) : [];
  const fit = ({ contract: { type } }: FaultDescription): number =>
    type instanceof DataContract ? type.fields.filter((field) => keys.includes(memberName(field))).length : 0;
  for (const { contract } of isScript ? [] : faults.toSorted((a, b) => fit(b) - fit(a))) {
    const detail = attempt(() =>
      XmlElement.build((writer) => contract.write(writer, readBare(contract.type, content))),
    );
    if (detail) return new Fault(reason, { code, subcodes, detail });
  }
  return new Fault(reason, { code, subcodes });
}
