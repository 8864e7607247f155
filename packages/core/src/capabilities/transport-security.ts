import type { XmlElement } from "@indigojs/xml";
import type { TransportElement } from "../binding/element.ts";
import { ConfigurationError } from "../errors.ts";
import type { HttpAuthentication } from "./http-authentication.ts";
import type { StreamUpgrade } from "./stream-upgrade.ts";

/** How a kind of security works on a transport that is a stream of bytes, such as net.tcp. */
export interface StreamSecurity {
  readonly upgrade: StreamUpgrade;
  /** What stands for it in the policy's `TransportToken`. */
  readonly transportToken?: XmlElement | undefined;
}

/** How a kind of security works on HTTP and WebSockets. */
export interface HttpSecurity {
  /** Present when addresses must be https, with what TLS asks of the client. */
  readonly tls?: "anonymous" | "certificate" | undefined;
  readonly authentication?: HttpAuthentication | undefined;
  /** The policy assertion that names the authentication. */
  readonly assertion?: XmlElement | undefined;
}

/**
 * Security that a transport applies, such as `tls()` or `windows()`. It holds no secret. A transport takes the part
 * that suits it, and refuses a value that has none.
 */
export interface TransportSecurity {
  readonly kind: "transport-security";
  /** The name of the function that makes it. */
  readonly name: string;
  /** The module that exports that function. With `name` and `options`, it lets tools write the value as code. */
  readonly module?: string | undefined;
  readonly options?: object | undefined;
  readonly stream?: StreamSecurity | undefined;
  readonly http?: HttpSecurity | undefined;
}

/** The option by which a transport is secured. */
export interface TransportSecurityOption {
  /** Such as `tls()` or `windows()`. HTTP can join several: `[windows(), tls()]`. */
  readonly security?: TransportSecurity | readonly TransportSecurity[] | undefined;
}

/** The parts of a transport's option `security` that are for its kind of transport. */
export function securityParts<K extends "stream" | "http">(
  owner: string,
  { security }: TransportSecurityOption,
  kind: K,
): NonNullable<TransportSecurity[K]>[] {
  return [security ?? []].flat().map((value) => {
    if (value?.kind !== "transport-security") {
      throw new ConfigurationError(
        `The security of ${owner} must be a value such as tls() or windows(). Leave the option out for none.`,
      );
    }
    const part = value[kind];
    if (part) return part;
    const call = `${value.name}(${Object.keys(value.options ?? {}).length > 0 ? JSON.stringify(value.options) : ""})`;
    throw new ConfigurationError(
      `${owner} cannot use ${call}, which is for ${kind === "http" ? "net.tcp" : "HTTP"} alone. Choose other security, or another transport.`,
    );
  });
}

/** Whether a transport hides what it carries, by its own security or by the scheme of an address. */
export function isConfidential(transport: TransportElement, address?: string | URL): boolean {
  if (/^(?:https|wss):/i.test(`${address}`)) return true;
  const values = [(transport.options as TransportSecurityOption | undefined)?.security ?? []].flat();
  const overHttp = transport.schemes.includes("https");
  return values.some(({ http, stream }) => (overHttp ? http?.tls !== undefined : stream?.upgrade.confidential));
}
