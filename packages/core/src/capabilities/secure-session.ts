import type { XmlElement } from "@indigojs/xml";
import type { Credentials } from "../binding/credentials.ts";
import type { PresetDefaults } from "../binding/element.ts";
import type { EndpointIdentity } from "../message/address.ts";
import { Key } from "../properties.ts";

/** Describes a message security protocol to tools. */
export interface MessageProtection {
  /** Whether it signs each message, so that security does not depend on the transport. */
  readonly signs: boolean;
  readonly standards: PresetDefaults["standards"];
  /** Returns the protection level of an operation's request or reply. `action` is the request's action. */
  readonly levelOf?: (action: string, kind: "request" | "reply") => "none" | "sign" | "encrypt-and-sign";
  /**
   * Returns the identity to publish in metadata, given the service's credentials and the endpoint's configured
   * identity.
   */
  identityOf(credentials: Credentials, named: EndpointIdentity | undefined): EndpointIdentity | undefined;
}

/** The capability of an element that adds credentials or signatures to messages. */
export const messageProtection: Key<MessageProtection> = new Key("message protection");

/** A security context that outlives a message, to which a layer above can bind its own session. */
export interface SecurityContext {
  /** The context's id, which does not change when the key is renewed. */
  readonly id: string;
  /** The `SecurityTokenReference` that refers to the context in a message's body. */
  readonly reference: XmlElement;
}

/** The message property that holds the verified security context of a received message. */
export const securityContext: Key<SecurityContext> = new Key("security context");

/** A client channel's secure conversation. */
export interface SecureSession {
  /** The security context. It is set once the channel is open. */
  readonly context: SecurityContext | undefined;
  /** Reuses a failed channel's context, unless the service has rejected it. Call it before the channel opens. */
  inherit(broken: SecureSession): void;
}

/** The capability of a client channel that has a security context. */
export const secureSession: Key<SecureSession> = new Key("secure session");

/** The build parameter that lists the actions of an endpoint's declared faults, for options that refer to them. */
export const faultActions: Key<readonly string[]> = new Key("actions of the faults");
