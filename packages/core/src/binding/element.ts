import type { QName, XmlElement } from "@indigojs/xml";
import type { CommunicationObject, Timeouts } from "../channel/life-cycle.ts";
import type { ChannelFactory, ChannelListener, ClientChannels, ServiceChannels, Shape } from "../channel/shapes.ts";
import { defineOptions, type OptionsDefinition, option } from "../element/options.ts";
import type { MessageVersion } from "../message/version.ts";
import { Key, type Properties } from "../properties.ts";
import { type Credentials, credentialsOptions } from "./credentials.ts";
import type { EncoderOptions, MessageEncoder } from "./encoder.ts";

/** The options for building a channel factory or listener from a binding. */
export interface BuildOptions {
  readonly credentials?: Credentials | undefined;
  /** Extra values for the binding's elements, under the keys that those elements export. */
  readonly parameters?: Properties | undefined;
  /** Called with errors that no pending call can report, such as a connection that sent invalid data. */
  readonly onError?: ((error: Error) => void) | undefined;
}

/** Validates {@link BuildOptions}. */
export const buildOptions: OptionsDefinition<BuildOptions> = defineOptions({
  credentials: credentialsOptions,
  parameters: option.any,
  onError: option.hook,
});

/** The context passed to an element when it builds a channel factory or listener. */
export interface BuildContext {
  readonly timeouts: Timeouts;
  readonly messageVersion: MessageVersion;
  readonly credentials: Credentials;
  readonly parameters: Properties;
  /** All the binding's elements, from the top, for an element that reports on them. */
  readonly elements: readonly BindingElement[];
  /** The channel shapes that the elements below this one support. */
  readonly innerShapes: readonly Shape[];
  /** The URI schemes of the stack's transport. */
  readonly schemes: readonly string[];
  readonly transport: TransportElement;
  /** Reports an error that no pending call can report. It never throws. */
  reportError(error: Error): void;
  createEncoder(options?: EncoderOptions): MessageEncoder;
  /** Builds the channel factory of the elements below. If given, `parameters` replaces the current ones for them. */
  buildInnerFactory<S extends Shape>(shape: S, parameters?: Properties): ChannelFactory<ClientChannels[S]>;
  /** Builds the channel listener of the elements below. */
  buildInnerListener<S extends Shape>(
    shape: S,
    uri: URL | string,
    parameters?: Properties,
  ): ChannelListener<ServiceChannels[S]>;
}

/** The context passed to an element when it exports its WS-Policy assertions. */
export interface PolicyExportContext {
  readonly messageVersion: MessageVersion;
  /** The address that is published to clients. */
  readonly address?: string | undefined;
  /** The shape that the endpoint uses at the top of the stack. */
  readonly shape: Shape;
}

/** Identifies the message of an operation that a policy is attached to. */
export interface PolicyMessage {
  /** The action of the operation's request. */
  readonly action: string;
  readonly kind: "request" | "reply" | "fault";
  /** The fault's own action, if the description specifies one. */
  readonly faultAction?: string | undefined;
  /** The headers that the contract declares for the message. */
  readonly headers?: readonly QName[] | undefined;
}

/** The members common to all binding elements. */
export interface ElementBase {
  /** The name of the function that creates the element, such as `tcpTransport`. */
  readonly name: string;
  /** The module that exports that function. Tools use it with `name` and `options` to generate code for the element. */
  readonly module?: string | undefined;
  /**
   * Whether a `StreamedBody` can pass through the element. Leave it unset in a protocol that needs the whole body or
   * may resend it; the binding then buffers streams.
   */
  readonly streams?: boolean | undefined;
  /**
   * Whether the element keeps copies of messages and may deliver them much later. If so, elements whose output must
   * arrive promptly and unchanged, such as signatures, are not allowed above it.
   */
  readonly resends?: boolean | undefined;
  /** Returns a capability that the element offers to the binding's users and to other elements. */
  get?<T>(key: Key<T>): T | undefined;
  /** The capabilities of lower layers that this element cannot pass through. */
  readonly hides?: readonly Key<unknown>[] | undefined;
  /** This element's capabilities that must be visible at the top of the stack. An element above cannot hide them. */
  readonly insistsOn?: readonly Key<unknown>[] | undefined;
  /** The options that the element was created with. */
  readonly options?: object | undefined;
  /** The arguments that the element was created with, if they are not just `options`. */
  readonly arguments?: readonly unknown[] | undefined;
  /** Returns the WS-Policy assertions to attach to one message of an operation. */
  exportMessagePolicy?(message: PolicyMessage, context: PolicyExportContext): readonly XmlElement[];
  /** Returns the WS-Policy assertions that tell a client to use this element. */
  exportPolicy?(context: PolicyExportContext): readonly XmlElement[];
}

/** An element that creates channels. It is only asked to build the shapes that `shapes` returns. */
export interface ChannelElement extends ElementBase {
  /**
   * Returns the shapes that the element supports, given those of the layers below. For a transport, `inner` is empty.
   */
  shapes(inner: readonly Shape[]): readonly Shape[];
  buildChannelFactory(shape: Shape, context: BuildContext): ChannelFactory<CommunicationObject>;
  buildChannelListener(shape: Shape, uri: URL, context: BuildContext): ChannelListener<CommunicationObject>;
}

/** An element that wraps the channel below it. */
export interface ProtocolElement extends ChannelElement {
  readonly kind: "protocol";
  /** Returns a copy of the element that uses a preset's defaults for any options that were not set. */
  withDefaults?(preset: PresetDefaults): ProtocolElement;
}

/** The default protocol settings of one of WCF's standard bindings. */
export interface PresetDefaults {
  /** The version of WS-Trust, WS-SecureConversation and WS-ReliableMessaging. */
  readonly standards: "2005" | "oasis";
  /** Whether message security follows the Basic Security Profile: WS-Security 1.0, with no negotiation or session. */
  readonly basicSecurity: boolean;
}

/** The element that converts messages to and from bytes. */
export interface EncoderElement extends ElementBase {
  readonly kind: "encoder";
  readonly messageVersion: MessageVersion;
  createEncoder(options?: EncoderOptions): MessageEncoder;
  /** Returns a copy of the encoder with a different default version. A preset uses it on an encoder that sets none. */
  withDefaultVersion?(version: MessageVersion): EncoderElement;
}

/** The element that sends and receives bytes. */
export interface TransportElement extends ChannelElement {
  readonly kind: "transport";
  /** The URI schemes that the transport supports, with the default first. */
  readonly schemes: readonly string[];
  /** Whether the transport itself carries a request's action, so that messages do not need WS-Addressing. */
  readonly carriesAction?: boolean | undefined;
  /** Whether each received message has a `receiveContext`, through which it must be settled. */
  readonly queued?: boolean | undefined;
  /** Its `transport` URI in a WSDL's SOAP binding. */
  readonly transportUri?: string | undefined;
  /**
   * The reason why the transport cannot run on this system, if any. Metadata and generated code can still describe it.
   */
  readonly unavailable?: string | undefined;
  /** Returns a copy with some options changed. Tools use it to add a proxy, and to serve MEX without security. */
  withOptions?(changes: object): TransportElement;
  /**
   * For a composite transport: returns the transport that serves this shape, which is the one that metadata describes.
   */
  forShape?(shape: Shape): TransportElement;
}

/** One layer of a binding: a protocol, an encoder or a transport. */
export type BindingElement = ProtocolElement | EncoderElement | TransportElement;

/** One alternative of an endpoint's policy. Importers claim the assertions in it that they understand. */
export interface PolicyImportContext {
  /** The `transport` URI of the WSDL's SOAP binding. */
  readonly transportUri: string;
  readonly address: string | undefined;
  readonly messageVersion: MessageVersion;
  /** Every message of the endpoint, with the assertions that are attached to it, to its operation or to the endpoint. */
  readonly messages?: readonly (PolicyMessage & { readonly assertions: readonly XmlElement[] })[] | undefined;
  /** Returns an unclaimed assertion without claiming it. */
  find(localName: string, namespace: string): XmlElement | undefined;
  /** Returns an unclaimed assertion and marks it as claimed. */
  claim(localName: string, namespace: string): XmlElement | undefined;
}

/**
 * Creates a binding element from a service's policy. The first encoder and the first transport returned by an importer
 * are used. All returned protocols are stacked from the top, in the order of the assertions that they claimed.
 */
export interface PolicyImporter {
  /**
   * The kind of element. Transport security importers run first and return no element: see `transportSecurityImporter`.
   */
  readonly kind: BindingElement["kind"] | "transport-security";
  /** Runs this importer after all others of its kind. */
  readonly fallback?: boolean | undefined;
  /** Puts the protocol at the top of the stack. Use it if its assertions are on operations, and so have no position. */
  readonly onTop?: boolean | undefined;
  /** Puts the protocol below every protocol that has one of these capabilities, regardless of the policy's order. */
  readonly below?: readonly Key<unknown>[] | undefined;
  /** If two importers can claim the same assertion, the one with the lower number runs first. Default 0. */
  readonly order?: number | undefined;
  import(context: PolicyImportContext): BindingElement | undefined;
}

/** A request for a document at an endpoint's address, such as a browser's GET. */
export interface DocumentRequest {
  /** The URL as the requester sent it. */
  readonly url: URL;
  readonly headers: Readonly<Record<string, string | string[] | undefined>>;
}

/** A document to serve. */
export interface ServedDocument {
  readonly contentType: string;
  readonly body: string | Uint8Array;
}

/** Returns the document for a request, or `undefined` if there is none. */
export type DocumentProvider = (request: DocumentRequest) => ServedDocument | undefined;

/** The listener parameter that supplies documents to a transport that can serve them. */
export const documentProvider: Key<DocumentProvider> = new Key("document provider");

/**
 * The listener parameter that tests whether a `To` address matches this listener, for elements that reply themselves.
 */
export const addressFilter: Key<(to: string) => boolean> = new Key("address filter");

/**
 * The listener parameter that resolves when the listener's owner has ended. Until then, its address is reported as busy
 * rather than not found.
 */
export const ownerEnded: Key<Promise<unknown>> = new Key("end of the owner");

/** The listener parameter that lists its endpoints' addresses. It is `"any"` if one of them accepts every `To`. */
export const endpointAddresses: Key<readonly URL[] | "any"> = new Key("addresses of the endpoints");

/**
 * The build parameter that lists the request actions of an endpoint's operations and callbacks, for options that refer
 * to them.
 */
export const operationActions: Key<readonly string[]> = new Key("actions of the operations");

/** The factory parameter that marks a client as having no session state, so that its session can be replaced. */
export const statelessClient: Key<true> = new Key("stateless client");
