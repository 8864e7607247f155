// Failures as problem details (RFC 9457). A status of 4xx is the caller's to fix, and one of 5xx is not.
import { jsonOfReceived, type OperationDescription } from "@indigojs/contract";
import { ADDRESSING_NAMESPACES, CommunicationError, type Fault, FaultError, TimeoutError } from "@indigojs/core";

const TITLES: Readonly<Record<number, string>> = {
  400: "Bad Request",
  403: "Forbidden",
  404: "Not Found",
  405: "Method Not Allowed",
  410: "Gone",
  413: "Content Too Large",
  415: "Unsupported Media Type",
  422: "Unprocessable Content",
  500: "Internal Server Error",
  502: "Bad Gateway",
  503: "Service Unavailable",
  504: "Gateway Timeout",
};

export const PROBLEM_JSON = "application/problem+json";

/** The `type` of a declared fault's problem. */
export const faultType = (name: string): string => `urn:indigo:fault:${encodeURIComponent(name)}`;

/** A failure that the caller is told of. */
export class Problem extends Error {
  readonly status: number;
  readonly members: object;
  readonly headers: Record<string, string>;

  constructor(status: number, detail: string, members: object = {}, headers: Record<string, string> = {}) {
    super(detail);
    this.status = status;
    this.members = members;
    this.headers = headers;
  }

  toResponse(): Response {
    const { status, message: detail, members, headers } = this;
    const body = { type: "about:blank", title: TITLES[status], status, detail, ...members };
    return Response.json(body, { status, headers: { "content-type": PROBLEM_JSON, ...headers } });
  }
}

// These blame the sender too, and that is the gateway: its binding or its credentials.
function isOfTheStack({ subcodes }: Fault): boolean {
  const addressing: string[] = Object.values(ADDRESSING_NAMESPACES);
  const protocols =
    /^http:\/\/(?:docs\.oasis-open\.org\/ws|schemas\.xmlsoap\.org\/ws\/|schemas\.microsoft\.com\/(?:ws|net)\/)/;
  return subcodes.some(({ namespace }) => addressing.includes(namespace) || protocols.test(namespace));
}

/** What the caller learns of a failed call. `report` gets the errors whose text may show the inside of the network. */
export async function problemOf(
  error: Error,
  { faults }: Pick<OperationDescription, "faults">,
  report: (error: Error) => void,
): Promise<Problem> {
  if (error instanceof FaultError) {
    const { fault } = error;
    const isCallers = fault.code === "Sender" && !isOfTheStack(fault);
    const code = fault.subcodes[0]?.localName;
    const declared =
      error.type && faults.find(({ declared, contract }) => error.type === declared || error.is(contract));
    if (declared) {
      const { name } = declared.contract;
      const members = { type: faultType(name), title: name, code, data: await jsonOfReceived(error.detail) };
      return new Problem(isCallers ? 422 : 502, error.message, members);
    }
    if (isCallers) return new Problem(422, error.message, { code });
  }
  report(error);
  const code = error instanceof CommunicationError ? error.code : undefined;
  if (code === "SERVER_TOO_BUSY" || (error instanceof FaultError && error.fault.hasSubcode("ServerTooBusy")))
    return new Problem(503, "The service is too busy, and has not processed the call.");
  if (error instanceof TimeoutError)
    return new Problem(504, "The service did not answer in time. It may have processed the call.");
  if (code === "ENDPOINT_NOT_FOUND" || code === "CONNECTION_FAILED")
    return new Problem(502, "The service cannot be reached, and has not processed the call.");
  return new Problem(
    502,
    "The call failed at the service, which may have processed it. The gateway's log has the cause.",
  );
}
