import type { XmlElement } from "@indigojs/xml";
import type { TransportElement } from "../binding/element.ts";
import { ConfigurationError } from "../errors.ts";
import type { HttpAuthentication } from "./http-authentication.ts";
import type { StreamUpgrade } from "./stream-upgrade.ts";

/** The implementation of a security mode for byte stream transports, such as net.tcp. */
export interface StreamSecurity {
  readonly upgrade: StreamUpgrade;
  /** The assertion that represents it in the policy's `TransportToken`. */
  readonly transportToken?: XmlElement | undefined;
}

/** The implementation of a security mode for HTTP and WebSockets. */
export interface HttpSecurity {
  /** Set if addresses must use https. It says whether TLS requires a client certificate. */
  readonly tls?: "anonymous" | "certificate" | undefined;
  readonly authentication?: HttpAuthentication | undefined;
  /** The policy assertion that names the authentication. */
  readonly assertion?: XmlElement | undefined;
}

/**
 * Security that a transport applies, such as `tls()` or `windows()`. It holds no secrets. Each transport uses the part
 * that applies to it, and throws if there is none.
 */
export interface TransportSecurity {
  readonly kind: "transport-security";
  /** The name of the function that creates it. */
  readonly name: string;
  /** The module that exports that function. Tools use it with `name` and `options` to generate code for the value. */
  readonly module?: string | undefined;
  readonly options?: object | undefined;
  readonly stream?: StreamSecurity | undefined;
  readonly http?: HttpSecurity | undefined;
}

/** The `security` option of a transport. */
export interface TransportSecurityOption {
  /** The transport's security, such as `tls()` or `windows()`. HTTP can combine several: `[windows(), tls()]`. */
  readonly security?: TransportSecurity | readonly TransportSecurity[] | undefined;
}

/** Returns the parts of a `security` option that apply to one kind of transport. */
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

/** Returns whether an address's scheme implies TLS, as `https` and `wss` do. */
export function isTlsAddress(address: string | URL | undefined): boolean {
  return /^(?:https|wss):/i.test(`${address}`);
}

/** Returns whether a transport encrypts messages, because of its own security or the address's scheme. */
export function isConfidential(transport: TransportElement, address?: string | URL): boolean {
  if (isTlsAddress(address)) return true;
  const values = [(transport.options as TransportSecurityOption | undefined)?.security ?? []].flat();
  const overHttp = transport.schemes.includes("https");
  return values.some(({ http, stream }) => (overHttp ? http?.tls !== undefined : stream?.upgrade.confidential));
}
