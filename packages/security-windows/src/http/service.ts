import { CommunicationError } from "@indigojs/core";
import type { HttpConnection, HttpVerdict, IncomingHttpRequest } from "@indigojs/core/security";
import type { ChannelBindingRule, SecurityContext, WindowsService } from "@indigojs/spnego";
import { isNtlm, serverEndPoint } from "@indigojs/spnego";
import { TITLES, type WindowsScheme } from "./client.ts";

// A first token is GSSAPI's initial one, or NTLM's message of type 1.
function beginsExchange(token: Buffer): boolean {
  return isNtlm(token) ? token[8] === 1 : token[0] === 0x60;
}

/**
 * The service's side. A login counts for one request and not for its connection, which a proxy may go on to use for
 * another caller.
 */
export function httpService(
  service: WindowsService,
  schemes: readonly WindowsScheme[],
  rule: ChannelBindingRule,
): (request: IncomingHttpRequest) => Promise<HttpVerdict> {
  const offer = schemes.filter((scheme) => scheme !== "ntlm" || service.hasNtlm).map((scheme) => TITLES[scheme]);
  const underWay = new WeakMap<HttpConnection, SecurityContext>();
  const begin = (connection: HttpConnection): SecurityContext => {
    const certificate = rule === "never" ? undefined : connection.certificate;
    return service.accept({
      channelBinding: certificate && serverEndPoint(certificate),
      requireBinding: rule === "always",
    });
  };
  return async ({ authorization, connection }) => {
    const earlier = underWay.get(connection);
    underWay.delete(connection);
    const scheme = schemes.find((each) => each === authorization?.scheme);
    const token = Buffer.from(authorization?.token ?? "", "base64");
    const context = scheme && token.length > 0 ? (beginsExchange(token) ? begin(connection) : earlier) : undefined;
    if (context !== earlier) earlier?.dispose();
    if (!scheme || token.length === 0) return { challenges: offer };
    if (!context) {
      const message =
        "A client's Windows login continued on a different connection. A proxy must keep all requests of a login on one connection.";
      return { challenges: offer, error: new CommunicationError("ACCESS_DENIED", message) };
    }
    try {
      const next = await context.step(token);
      const challenges = next ? [`${TITLES[scheme]} ${next.toString("base64")}`] : [];
      if (context.done) return { identity: context.identity, challenges };
      underWay.set(connection, context);
      return { challenges };
    } catch (error) {
      if (error instanceof CommunicationError) return { challenges: offer, error };
      throw error;
    } finally {
      if (underWay.get(connection) !== context) context.dispose();
    }
  };
}
