import { fromJson, type OperationDescription, parseJson } from "@indigojs/contract";
import { ConfigurationError, IndigoError, MessageHeader } from "@indigojs/core";
import type { ServiceDescription, SupportedEndpoint } from "@indigojs/metadata";
import { TextXmlReader, XmlElement } from "@indigojs/xml";
import type { CallRequest } from "./api.ts";

/** A call as the user has typed it, checked. */
export interface Draft {
  readonly typed: CallRequest;
  readonly endpoint: SupportedEndpoint;
  readonly operation: OperationDescription;
  readonly input: unknown;
  readonly httpHeaders: Record<string, string>;
  readonly soapHeaders: MessageHeader[];
}

export function operationIn(
  description: ServiceDescription,
  choice: Pick<CallRequest, "endpoint" | "operation">,
): Pick<Draft, "endpoint" | "operation"> {
  const endpoint = description.endpoint({ endpoint: choice.endpoint, operation: choice.operation });
  const operation = endpoint.contract.operations.find(({ key }) => key === choice.operation);
  return { endpoint, operation: operation as OperationDescription };
}

function httpHeadersIn(text: string): Record<string, string> {
  const entries = text.split(/\r?\n/).flatMap((line, index) => {
    if (line.trim() === "") return [];
    const [, name, value] = /^([\w!#$%&'*+.^`|~-]+):\s*(.*)$/.exec(line.trim()) ?? [];
    if (!name) throw new ConfigurationError(`Line ${index + 1} of the HTTP headers must have the form Name: value.`);
    return [[name.toLowerCase(), value]];
  });
  return Object.fromEntries(entries);
}

function soapHeadersIn(text: string, { binding }: SupportedEndpoint): MessageHeader[] {
  try {
    return XmlElement.parse(`<headers>${text}</headers>`).children.flatMap((child) => {
      if (child instanceof XmlElement)
        return MessageHeader.read(new TextXmlReader(`${child}`), binding.messageVersion.soap);
      if (typeof child === "string" && child.trim() !== "")
        throw new ConfigurationError("There is text outside an element.");
      return [];
    });
  } catch (cause) {
    if (!(cause instanceof IndigoError)) throw cause;
    throw new ConfigurationError(`The SOAP headers are not valid XML. ${cause.message}`, { cause });
  }
}

/** Throws an error that says what does not fit. */
export function draftOf(description: ServiceDescription, typed: CallRequest): Draft {
  const { endpoint, operation } = operationIn(description, typed);
  return {
    typed,
    endpoint,
    operation,
    input: fromJson(operation.request, parseJson(typed.input)),
    httpHeaders: httpHeadersIn(typed.httpHeaders),
    soapHeaders: soapHeadersIn(typed.soapHeaders, endpoint),
  };
}
