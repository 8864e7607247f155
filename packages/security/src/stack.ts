import { type BindingElement, type BuildContext, ConfigurationError, type Message, type Shape } from "@indigojs/core";
import { isConfidential } from "@indigojs/core/security";
import { isSequenceAction, SEQUENCE_NAMESPACES } from "./names.ts";
import type { Settings } from "./settings.ts";

// What each shape of a secure conversation can be built on, the best first.
const CARRIERS: Partial<Record<Shape, readonly Shape[]>> = {
  "request-reply-session": ["request-reply", "request-reply-session"],
  "duplex-session": ["duplex-session", "duplex"],
};

export function shapesOver(settings: Settings, inner: readonly Shape[]): Shape[] {
  if (settings.conversation)
    return (Object.keys(CARRIERS) as Shape[]).filter((shape) =>
      CARRIERS[shape]?.some((below) => inner.includes(below)),
    );
  // A negotiation needs answers, and a shared key needs a request or a connection to tie a service's messages to.
  return inner.filter((shape) => {
    if (shape.startsWith("one-way")) return !settings.negotiator;
    if (!shape.startsWith("duplex") || settings.protection !== "symmetric") return true;
    // A ticket's key serves one message and its reply.
    return shape === "duplex-session" && !settings.kerberos;
  });
}

export function innerShapeFor(shape: Shape, settings: Settings, { innerShapes }: BuildContext): Shape {
  return (settings.conversation && CARRIERS[shape]?.find((below) => innerShapes.includes(below))) || shape;
}

/** Throws when an element below would pass on altered or stale copies of what has been secured. */
export function checkBelow(own: BindingElement, { elements }: BuildContext): void {
  const below = elements.slice(elements.indexOf(own) + 1).find(({ resends }) => resends);
  if (below === undefined) return;
  throw new ConfigurationError(
    `${own.name}() cannot work on top of ${below.name}(), whose copies of a message would fail verification. Put ${below.name}() first.`,
  );
}

/** Throws when credentials that rely on the transport would go over one that hides nothing. */
export function checkTransport(owner: string, settings: Settings, context: BuildContext, address: string | URL): void {
  const { protection, client, conversation, allowInsecureTransport } = settings;
  if (protection !== "transport" || allowInsecureTransport || (client === "none" && !conversation)) return;
  if (isConfidential(context.transport, address)) return;
  throw new ConfigurationError(
    `${owner} relies on the transport to protect credentials, and ${address} is not protected. ` +
      `Pass security: [${owner.replace("()", "(…)")}, tls()], or behind a proxy that ends TLS the option allowInsecureTransport.`,
  );
}

/** Whether a message belongs to a reliable session, whose own rules say what answers it. */
export function isSequenced({ headers }: Message): boolean {
  return (
    isSequenceAction(headers.action ?? "") ||
    [...headers].some(({ namespace }) => SEQUENCE_NAMESPACES.includes(namespace))
  );
}
