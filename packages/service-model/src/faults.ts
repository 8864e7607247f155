import {
  type DataContract,
  dataContract,
  FaultContract,
  type OperationDescription,
  type ReplyPolicy,
  t,
} from "@indigojs/contract";
import { type Fault, FaultError, type Message } from "@indigojs/core";
import { sameName, XmlElement, XSI_NAMESPACE } from "@indigojs/xml";
import { securityAdvice, WSSE } from "./security-advice.ts";

const DISPATCHER = "http://schemas.microsoft.com/net/2005/12/windowscommunicationfoundation/dispatcher";

/** The details of an unexpected error, sent by a service that has `includeExceptionDetail` enabled. */
export interface ExceptionDetail {
  HelpLink: string | null;
  InnerException: ExceptionDetail | null;
  Message: string | null;
  StackTrace: string | null;
  Type: string | null;
}

const text = t.string.nullable();

/**
 * The data contract of WCF's `ExceptionDetail`. Any operation can fail with it: test with `error.is(ExceptionDetail)`.
 */
export const ExceptionDetail: DataContract<ExceptionDetail> = dataContract({
  name: "ExceptionDetail",
  namespace: "http://schemas.datacontract.org/2004/07/System.ServiceModel",
  members: {
    HelpLink: text,
    InnerException: t.lazy(() => ExceptionDetail).nullable(),
    Message: text,
    StackTrace: text,
    Type: text,
  },
});

/** The fault from which WCF's clients make a `SecurityAccessDeniedException`. */
export function accessDenied(): FaultError {
  return new FaultError("Access is denied.", { subcodes: [{ localName: "FailedAuthentication", namespace: WSSE }] });
}

function detailOf(error: Error, depth = 0): ExceptionDetail {
  const clean = (value: unknown): string => String(value ?? "").toWellFormed();
  const inner = error.cause instanceof Error && depth < 8 ? detailOf(error.cause, depth + 1) : null;
  return {
    HelpLink: null,
    InnerException: inner,
    Message: clean(error.message),
    StackTrace: clean(error.stack),
    Type: clean(error.name),
  };
}

/** The fault for a service's own error, which says nothing about it unless told to. */
export function internalFault(error: Error, includeDetail: boolean): FaultError {
  const options = {
    faultCode: "Receiver",
    subcodes: [{ localName: "InternalServiceFault", namespace: DISPATCHER }],
    action: `${DISPATCHER}/fault`,
  } as const;
  if (includeDetail)
    return new FaultError(String(error.message), {
      ...options,
      type: ExceptionDetail,
      detail: detailOf(error),
    }) as FaultError;
  return new FaultError(
    "The service could not process the request because of an internal error. The cause was reported to the host's onError. Set includeExceptionDetail on the host to send it to clients.",
    options,
  );
}

/** The fault for a request that does not fit the contract. */
export function deserializationFault(cause: Error): FaultError {
  const subcodes = [{ localName: "DeserializationFailed", namespace: DISPATCHER }];
  return new FaultError(`The request could not be read. ${cause.message}`, {
    subcodes,
    action: `${DISPATCHER}/fault`,
    cause,
  });
}

/** The reply for a fault that an operation threw, in the element and with the action that its contract declares. */
export function faultReply(request: Message, error: FaultError, operation: OperationDescription | undefined): Message {
  const match = operation?.faults.find(
    ({ declared, contract }) => declared === error.type || contract.type === error.type,
  );
  if (!match) return request.createFault(error);
  // The detail has been written once as this type, when the error was made, so writing it again cannot fail.
  const { code, customCode, subcodes, language, role, node, reason } = error.fault;
  const declared =
    match.declared === error.type
      ? error
      : new FaultError(reason, {
          faultCode: code,
          customCode,
          subcodes,
          language,
          role,
          node,
          headers: error.headers,
          type: match.contract,
          detail: error.detail,
        });
  return request.createFault(declared, match.action);
}

/** The error for a fault that answers a call. Its detail is typed when the operation declares it. */
export function typedFault(reply: Message, operation: OperationDescription, policy?: ReplyPolicy): FaultError {
  const fault = reply.fault as Fault;
  const candidates = [
    ...operation.faults.map(({ declared, contract }) => ({ type: declared, contract })),
    { type: ExceptionDetail, contract: new FaultContract(ExceptionDetail) },
  ];
  // SOAP encoding gives the detail any name, and says its type. Such a match comes after all those by name.
  const renamed = fault.detail.flatMap((entry) => {
    const said = entry.scope.resolve(entry.attribute("type", XSI_NAMESPACE) ?? "");
    const match = operation.faults.find(({ contract: { type } }) => said && type.name && sameName(said, type.name));
    return match ? [new XmlElement(match.contract.element.localName, match.contract.element.namespace, entry)] : [];
  });
  let cause: unknown;
  for (const entry of [...fault.detail, ...renamed]) {
    for (const { type, contract } of candidates) {
      try {
        if (!sameName(entry, contract.element)) continue;
        const detail = policy ? contract.readDetail(entry, policy) : contract.read(entry.reader());
        return new FaultError(fault, { type, detail });
      } catch (thrown) {
        // The fault matters more than its detail, which stays readable in error.fault.detail.
        cause = thrown;
      }
    }
  }
  const error = new FaultError(fault, cause === undefined ? {} : { cause });
  error.message += securityAdvice(fault);
  return error;
}
