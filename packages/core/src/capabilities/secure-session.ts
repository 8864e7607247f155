import type { XmlElement } from "@indigojs/xml";
import type { Credentials } from "../binding/credentials.ts";
import type { PresetDefaults } from "../binding/element.ts";
import type { EndpointIdentity } from "../message/address.ts";
import { Key } from "../properties.ts";

/** What a protocol that secures messages tells the tools. */
export interface MessageProtection {
  /** Whether it signs each message, so that safety does not rest on the transport. */
  readonly signs: boolean;
  readonly standards: PresetDefaults["standards"];
  /** The protection that it gives the request or the reply of an operation, by the request's action. */
  readonly levelOf?: (action: string, kind: "request" | "reply") => "none" | "sign" | "encrypt-and-sign";
  /** What metadata says of a service with these credentials, given the identity that its endpoint names. */
  identityOf(credentials: Credentials, named: EndpointIdentity | undefined): EndpointIdentity | undefined;
}

/** An element has it when it puts credentials or signatures into messages. */
export const messageProtection: Key<MessageProtection> = new Key("message protection");

/** A security context that outlives a message, to which a layer above can bind its own session. */
export interface SecurityContext {
  /** It stays the same when the key is renewed. */
  readonly id: string;
  /** The `SecurityTokenReference` that names it in a message's body. */
  readonly reference: XmlElement;
}

/** The context that a received message was proved to belong to. */
export const securityContext: Key<SecurityContext> = new Key("security context");

/** A client channel's hold on a security context. */
export interface SecureSession {
  /** Present once the channel is open. */
  readonly context: SecurityContext | undefined;
  /** Before the channel opens: goes on under a broken channel's context, unless the service has disowned that. */
  inherit(broken: SecureSession): void;
}

/** A client's channel has it when it has a security context. */
export const secureSession: Key<SecureSession> = new Key("secure session");

/** The build parameter with the actions of the faults that an endpoint's operations declare, for options that name them. */
export const faultActions: Key<readonly string[]> = new Key("actions of the faults");
