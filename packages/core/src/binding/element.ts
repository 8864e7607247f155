import type { QName, XmlElement } from "@indigojs/xml";
import type { CommunicationObject, Timeouts } from "../channel/life-cycle.ts";
import type { ChannelFactory, ChannelListener, ClientChannels, ServiceChannels, Shape } from "../channel/shapes.ts";
import { defineOptions, type OptionsDefinition, option } from "../element/options.ts";
import type { MessageVersion } from "../message/version.ts";
import { Key, type Properties } from "../properties.ts";
import { type Credentials, credentialsOptions } from "./credentials.ts";
import type { EncoderOptions, MessageEncoder } from "./encoder.ts";

/** What the builder of a stack hands to its elements. */
export interface BuildOptions {
  readonly credentials?: Credentials | undefined;
  /** Values for the elements, by keys that they publish. */
  readonly parameters?: Properties | undefined;
  /** Hears of failures that no caller is waiting for, such as a connection that sent rubbish. */
  readonly onError?: ((error: Error) => void) | undefined;
}

/** The rules of those options. */
export const buildOptions: OptionsDefinition<BuildOptions> = defineOptions({
  credentials: credentialsOptions,
  parameters: option.any,
  onError: option.hook,
});

/** What an element sees of the stack while it builds. */
export interface BuildContext {
  readonly timeouts: Timeouts;
  readonly messageVersion: MessageVersion;
  readonly credentials: Credentials;
  readonly parameters: Properties;
  /** The whole stack, from the top, for an element that reports on it. */
  readonly elements: readonly BindingElement[];
  /** The shapes that the stack below this element can give. */
  readonly innerShapes: readonly Shape[];
  /** The URI schemes of the stack's transport. */
  readonly schemes: readonly string[];
  readonly transport: TransportElement;
  /** Reports a failure that no caller is waiting for. It never throws. */
  reportError(error: Error): void;
  createEncoder(options?: EncoderOptions): MessageEncoder;
  /** Builds the client's side of the stack below. `parameters` replace the present ones for those elements. */
  buildInnerFactory<S extends Shape>(shape: S, parameters?: Properties): ChannelFactory<ClientChannels[S]>;
  /** Builds the service's side of the stack below. */
  buildInnerListener<S extends Shape>(
    shape: S,
    uri: URL | string,
    parameters?: Properties,
  ): ChannelListener<ServiceChannels[S]>;
}

/** What an element sees of the stack while it describes itself. */
export interface PolicyExportContext {
  readonly messageVersion: MessageVersion;
  /** The address that clients are given. */
  readonly address?: string | undefined;
  /** The shape that the endpoint uses at the top of the stack. */
  readonly shape: Shape;
}

/** A message of an operation, as a subject of policy. */
export interface PolicyMessage {
  /** The action of the operation's request. */
  readonly action: string;
  readonly kind: "request" | "reply" | "fault";
  /** A fault's own action, where the description gives one. */
  readonly faultAction?: string | undefined;
  /** The headers that its contract gives it. */
  readonly headers?: readonly QName[] | undefined;
}

/** What every element has. */
export interface ElementBase {
  /** The name of the function that makes it, such as `tcpTransport`. */
  readonly name: string;
  /** The module that exports that function. With `name` and `options`, it lets tools write the element as code. */
  readonly module?: string | undefined;
  /**
   * Whether a `StreamedBody` can pass it. A protocol that must see a whole body, or may send it again, leaves this out,
   * and the streams of its stack are then collected.
   */
  readonly streams?: boolean | undefined;
  /**
   * Whether it keeps copies of messages and may deliver them much later. What must reach the peer unchanged and soon,
   * such as a signature, is then refused above it.
   */
  readonly resends?: boolean | undefined;
  /** What it offers to the binding's users and to other elements. */
  get?<T>(key: Key<T>): T | undefined;
  /** The capabilities of the layers below that it cannot pass on. */
  readonly hides?: readonly Key<unknown>[] | undefined;
  /** Its capabilities that must reach the top of the stack. A binding refuses an element above it that hides one. */
  readonly insistsOn?: readonly Key<unknown>[] | undefined;
  /** The options that it was made with. */
  readonly options?: object | undefined;
  /** Its function's arguments, when they are not just `options`. */
  readonly arguments?: readonly unknown[] | undefined;
  /** The assertions that it attaches to one message of an operation. */
  exportMessagePolicy?(message: PolicyMessage, context: PolicyExportContext): readonly XmlElement[];
  /** The WS-Policy assertions that tell a client to use this element. */
  exportPolicy?(context: PolicyExportContext): readonly XmlElement[];
}

/** An element that makes channels. It is asked only for shapes that it has said it can give. */
export interface ChannelElement extends ElementBase {
  /** The shapes that it can give on top of those below it. A transport is given none. */
  shapes(inner: readonly Shape[]): readonly Shape[];
  buildChannelFactory(shape: Shape, context: BuildContext): ChannelFactory<CommunicationObject>;
  buildChannelListener(shape: Shape, uri: URL, context: BuildContext): ChannelListener<CommunicationObject>;
}

/** An element that wraps the channel below it. */
export interface ProtocolElement extends ChannelElement {
  readonly kind: "protocol";
  /** The same element with a preset's defaults for the options that it was not given. */
  withDefaults?(preset: PresetDefaults): ProtocolElement;
}

/** What the protocols of one of WCF's standard bindings do unless told otherwise. */
export interface PresetDefaults {
  /** The edition of WS-Trust, WS-SecureConversation and WS-ReliableMessaging. */
  readonly standards: "2005" | "oasis";
  /** Whether message security keeps to the Basic Security Profile: WS-Security 1.0, with no negotiation or session. */
  readonly basicSecurity: boolean;
}

/** The element that turns messages into bytes. */
export interface EncoderElement extends ElementBase {
  readonly kind: "encoder";
  readonly messageVersion: MessageVersion;
  createEncoder(options?: EncoderOptions): MessageEncoder;
  /** The same encoder for another version. A preset uses it to give its own version to an encoder that names none. */
  withDefaultVersion?(version: MessageVersion): EncoderElement;
}

/** The element that moves bytes. */
export interface TransportElement extends ChannelElement {
  readonly kind: "transport";
  /** The URI schemes that it serves, the usual one first. */
  readonly schemes: readonly string[];
  /** Whether it carries a request's action itself, so that messages can do without WS-Addressing. */
  readonly carriesAction?: boolean | undefined;
  /** Whether its received messages each have a `receiveContext`, by which they must be settled. */
  readonly queued?: boolean | undefined;
  /** Its `transport` URI in a WSDL's SOAP binding. */
  readonly transportUri?: string | undefined;
  /** Why it cannot run on this system, if it cannot. It can still be described, in metadata and in generated code. */
  readonly unavailable?: string | undefined;
  /** The same transport with some options changed. Tools use it to add a proxy, and to serve MEX without security. */
  withOptions?(changes: object): TransportElement;
  /** For a transport that joins several: the one that serves an endpoint of this shape. Metadata describes that one. */
  forShape?(shape: Shape): TransportElement;
}

/** One layer of a stack. */
export type BindingElement = ProtocolElement | EncoderElement | TransportElement;

/** One alternative of an endpoint's policy, while importers claim its assertions. */
export interface PolicyImportContext {
  /** The `transport` URI of the WSDL's SOAP binding. */
  readonly transportUri: string;
  readonly address: string | undefined;
  readonly messageVersion: MessageVersion;
  /** Every message of the endpoint, with the assertions that are attached to it, to its operation or to the endpoint. */
  readonly messages?: readonly (PolicyMessage & { readonly assertions: readonly XmlElement[] })[] | undefined;
  /** Gives an unclaimed assertion, and leaves it unclaimed. */
  find(localName: string, namespace: string): XmlElement | undefined;
  /** Removes an assertion from those still unclaimed, and gives it. */
  claim(localName: string, namespace: string): XmlElement | undefined;
}

/**
 * Recognises an element in a service's policy. The first encoder and the first transport that answer are used. Every
 * protocol that answers is stacked in the order of the assertions that it has claimed, from the top.
 */
export interface PolicyImporter {
  /** Importers of transport security are asked first, and give no element. See `transportSecurityImporter`. */
  readonly kind: BindingElement["kind"] | "transport-security";
  /** It is asked only when the others of its kind have been. */
  readonly fallback?: boolean | undefined;
  /** For a protocol whose assertions lie on operations, and so have no place in the order: it goes on top. */
  readonly onTop?: boolean | undefined;
  /** For a protocol: it lies below each one that has one of these capabilities, whatever the policy's order. */
  readonly below?: readonly Key<unknown>[] | undefined;
  /** Of two importers that could claim the same assertion, the one with the lower number is asked first. Default 0. */
  readonly order?: number | undefined;
  import(context: PolicyImportContext): BindingElement | undefined;
}

/** A request for a document at an endpoint's address, such as a browser's GET. */
export interface DocumentRequest {
  /** The address as the requester named it. */
  readonly url: URL;
  readonly headers: Readonly<Record<string, string | string[] | undefined>>;
}

/** A document to serve. */
export interface ServedDocument {
  readonly contentType: string;
  readonly body: string | Uint8Array;
}

/** Gives the document for a request, or `undefined` when there is none. */
export type DocumentProvider = (request: DocumentRequest) => ServedDocument | undefined;

/** The listener parameter by which a transport that can serve documents is given them. */
export const documentProvider: Key<DocumentProvider> = new Key("document provider");

/** The listener parameter that tells whether a `To` names this listener, for an element that answers a message itself. */
export const addressFilter: Key<(to: string) => boolean> = new Key("address filter");

/** The listener parameter that resolves when the listener's owner has ended. Until then its address is busy, not unknown. */
export const ownerEnded: Key<Promise<unknown>> = new Key("end of the owner");

/** The listener parameter with the addresses that its endpoints go by, or `"any"` when one of them takes every `To`. */
export const endpointAddresses: Key<readonly URL[] | "any"> = new Key("addresses of the endpoints");

/** The build parameter with the request actions of an endpoint's operations and callbacks, for options that name them. */
export const operationActions: Key<readonly string[]> = new Key("actions of the operations");

/** The factory parameter of a client that keeps no state in its session, so that a new one may stand in for it. */
export const statelessClient: Key<true> = new Key("stateless client");
