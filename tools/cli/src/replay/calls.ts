// The calls that a log holds.
import type { OperationDescription, ServiceContract } from "@indigojs/contract";
import {
  ADDRESSING_NAMESPACES,
  IndigoError,
  Message,
  type MessageVersion,
  messageVersion,
  readEnvelope,
  SOAP_NAMESPACES,
} from "@indigojs/core";
import type { LoggedExchange } from "@indigojs/trace-viewer";
import { sameName, XmlElement } from "@indigojs/xml";

/** A logged request that can be sent again. */
export interface LoggedCall {
  readonly exchange: LoggedExchange;
  readonly contract: ServiceContract;
  readonly operation: OperationDescription;
  /** The version that the old client spoke. */
  readonly version: MessageVersion;
  readonly request: Message;
}

/** What Indigo's logs have in the place of a secret. */
export const MASK = "***";

// Headers that belonged to the old connection. The new one has its own, and no reply may be sent elsewhere.
const OF_THE_STACK =
  /^http:\/\/(?:schemas\.xmlsoap\.org\/ws\/|docs\.oasis-open\.org\/ws|www\.w3\.org\/2005\/08\/addressing|schemas\.microsoft\.com\/(?:ws\/|2004\/09\/ServiceModel\/Diagnostics|vstudio\/))|^urn:indigo:/;

/** The message in a record, or the reason why it is not whole. */
export function messageIn(record: string): Message | string {
  if (/<!--(?!Removed)|>\.\.\. stream \.\.\.</.test(record)) return "the log has only a part of it";
  try {
    const envelope = XmlElement.parse(record).element("Envelope");
    const soap = (["1.1", "1.2"] as const).find((each) => SOAP_NAMESPACES[each] === envelope?.namespace);
    if (!envelope?.element("Body") || !soap) return 'the log has no body for it (in WCF, set logEntireMessage="true")';
    if (envelope.element("Body")?.element("EncryptedData"))
      return "it is encrypted (log messages at the service level)";
    const header = envelope.element("Header");
    const addressing =
      (["1.0", "2004/08"] as const).find((each) => header?.element("Action", ADDRESSING_NAMESPACES[each])) ?? "none";
    const own = header
      ?.elements()
      .filter(
        ({ namespace, localName }) => !OF_THE_STACK.test(namespace) && !/^trace(?:parent|state)$/.test(localName),
      );
    header?.children.splice(0, Infinity, ...(own ?? []));
    return readEnvelope(() => envelope.reader(), messageVersion(soap, addressing));
  } catch (thrown) {
    if (thrown instanceof IndigoError) return "its record is damaged";
    throw thrown;
  }
}

/** The call of a logged request, or the reason why there is none. */
export function callOf(
  exchange: LoggedExchange,
  contracts: readonly ServiceContract[],
): LoggedCall | { reason: string; operation?: OperationDescription | undefined } {
  const all = contracts.flatMap((contract) => contract.operations.map((operation) => ({ contract, operation })));
  const logged = messageIn(exchange.request);
  const first = typeof logged === "string" ? undefined : logged.body.firstElement;
  const fits = ({ operation: { request } }: (typeof all)[number]) =>
    first && request.bodyElement && sameName(request.bodyElement, first);
  // Without addressing, WCF's log may not have the action.
  const named = exchange.action === "" ? [] : all.filter(({ operation }) => operation.action === exchange.action);
  const found =
    named.find(fits) ??
    named[0] ??
    (exchange.action === "" ? all.find(fits) : undefined) ??
    all.find(({ operation }) => operation.action === "*");
  if (typeof logged === "string" && (found || exchange.action === ""))
    return { reason: logged, operation: found?.operation };
  if (!found || typeof logged === "string")
    return { reason: `the contract has no operation with the action ${JSON.stringify(exchange.action)}` };
  const action = found.operation.action === "*" ? exchange.action : found.operation.action;
  const request = new Message({ action, body: logged.body, headers: [...logged.headers] });
  if (`${request}`.match(/>\*\*\*<|="\*\*\*"/))
    return { reason: "the log has masked a part of it", operation: found.operation };
  return { ...found, exchange, version: logged.version, request };
}
