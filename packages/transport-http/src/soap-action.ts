import {
  addressingFault,
  type ContentType,
  InvalidMessageError,
  type Message,
  type MessageVersion,
  parseContentType,
} from "@indigojs/core";

const UNFIT = /[^!#-[\]-~]+/g;

// As in WCF, what a header cannot hold travels percent-encoded.
function quoted(action: string): string {
  if (action.search(UNFIT) < 0) return `"${action}"`;
  return `"${action.replace(UNFIT, (run) => encodeURIComponent(run.toWellFormed()))}"`;
}

function unquoted(header: string | undefined): string | undefined {
  return header !== undefined && header.length > 1 && header[0] === '"' && header.endsWith('"')
    ? header.slice(1, -1)
    : header;
}

function unescaped(action: string): string {
  try {
    return action.includes("%") ? decodeURIComponent(action) : action;
  } catch {
    return action;
  }
}

/** The headers that carry a request's content type and action: `SOAPAction` in SOAP 1.1, a parameter in 1.2. */
export function actionHeaders(
  contentType: string,
  action: string | undefined,
  version: MessageVersion,
): Record<string, string> {
  if (version.soap === "1.1") return { "content-type": contentType, soapaction: quoted(action ?? "") };
  // WCF compares a binary content type whole, and finds the action in the envelope.
  const hasRoom = version.addressing === "none" || contentType.startsWith("application/soap+xml");
  return { "content-type": action && hasRoom ? `${contentType}; action=${quoted(action)}` : contentType };
}

/** Gives a received request the action from its HTTP headers, or checks that the two agree. */
export function applyHttpAction(message: Message, contentType: ContentType, soapAction: string | undefined): void {
  const { version, headers } = message;
  const raw = version.soap === "1.1" ? unquoted(soapAction) : contentType.parameters.get("action");
  if (raw === undefined) return;
  const action = unescaped(raw);
  if (version.addressing === "none") {
    if (action !== "" || headers.action === undefined) headers.action = action;
  } else if (action !== "" && headers.action !== undefined && headers.action !== action && headers.action !== raw) {
    const reason = `The message's action ${JSON.stringify(headers.action)} is not the HTTP request's, ${JSON.stringify(action)}.`;
    throw new InvalidMessageError(message, addressingFault(version, "ActionMismatch", reason, "Action"));
  }
}

const parsed = new Map<string, ContentType>();

/** Parses a `Content-Type`. A service sees few distinct ones, so the recent ones are kept. */
export function contentTypeOf(header: string): ContentType {
  let contentType = parsed.get(header);
  if (contentType === undefined) {
    if (parsed.size >= 256) parsed.clear();
    contentType = parseContentType(header);
    parsed.set(header, contentType);
  }
  return contentType;
}
