import { type PresetOptions, presetBinding } from "@indigojs/bindings";
import { endpointContracts, endpointOperations } from "@indigojs/contract";
import {
  type Binding,
  type BuildContext,
  ConfigurationError,
  definedOnly,
  defineOptions,
  type EncoderElement,
  type Key,
  LayeredFactory,
  LayeredListener,
  messageVersion,
  option,
  Properties,
  type ProtocolElement,
  plainHttp,
} from "@indigojs/core";
import { type HttpTransportOptions, httpTransport, httpTransportOptions } from "@indigojs/transport-http";
import { proxyScript } from "../script/proxy.ts";
import { WebReplyChannel, WebRequestChannel } from "./channels.ts";
import { WebMessageEncoder } from "./content.ts";
import { formsOf, type WebProtocolOptions } from "./form.ts";
import { Routes } from "./routes.ts";

const MODULE = "@indigojs/web";

const offersPlainHttp = <T>(key: Key<T>): T | undefined =>
  key === (plainHttp as Key<unknown>) ? (true as T) : undefined;

const protocolOptions = () =>
  defineOptions<WebProtocolOptions>({
    script: option.flag,
    automaticFormatSelection: option.flag,
    bodyStyle: option.oneOf("bare", "wrapped", "wrapped-request", "wrapped-response"),
    requestFormat: option.oneOf("xml", "json"),
    responseFormat: option.oneOf("xml", "json"),
  });

/**
 * Maps operations to HTTP methods, URIs and bodies, as WCF's `WebHttpBehavior` does. In a custom binding, put it above
 * {@link webEncoder} and the HTTP transport.
 *
 * @example
 * ```ts
 * customBinding(webProtocol({ responseFormat: "json" }), webEncoder(), httpTransport());
 * ```
 */
export function webProtocol(options: WebProtocolOptions = {}): ProtocolElement {
  protocolOptions().check("webProtocol()", options);
  const prepare = ({ elements, parameters, transport }: BuildContext) => {
    if (
      !elements.some((element) => element.kind === "encoder" && element.get?.(plainHttp)) ||
      !transport.schemes.some((each) => /^https?$/.test(each))
    )
      throw new ConfigurationError("webProtocol() needs webEncoder() and httpTransport() below it.");
    return {
      forms: formsOf(parameters.get(endpointOperations) ?? [], options),
      below: new Properties(parameters).set(plainHttp, true),
    };
  };
  return {
    kind: "protocol",
    name: "webProtocol",
    module: MODULE,
    options,
    get: offersPlainHttp,
    shapes: (inner) => inner.filter((shape) => shape === "request-reply"),
    buildChannelFactory(shape, context) {
      const { forms, below } = prepare(context);
      return new LayeredFactory(
        context.buildInnerFactory(shape, below),
        (inner) => new WebRequestChannel(inner, forms),
      );
    },
    buildChannelListener(shape, uri, context) {
      const { forms, below } = prepare(context);
      if (forms.size === 0)
        throw new ConfigurationError("webHttp() serves only the operations of a contract. Use it with a ServiceHost.");
      const contracts = context.parameters.get(endpointContracts) ?? [];
      const routes = new Routes(forms.values(), options.script ? proxyScript(contracts, uri.pathname) : undefined);
      return new LayeredListener(
        context.buildInnerListener(shape, uri, below),
        (inner) => new WebReplyChannel(inner, routes, options, context),
      );
    },
  };
}

/**
 * Sends and receives HTTP bodies without a SOAP envelope, as WCF's `webMessageEncoding` does. It requires
 * {@link webProtocol} above it. `maxDepth` limits the nesting of received JSON and XML.
 */
export function webEncoder(options: { readonly maxDepth?: number | undefined } = {}): EncoderElement {
  defineOptions<typeof options>({ maxDepth: option.positive }).check("webEncoder()", options);
  // The layers above see SOAP, and nothing of it is sent.
  const version = messageVersion("1.1", "none");
  return {
    kind: "encoder",
    name: "webEncoder",
    module: MODULE,
    options,
    messageVersion: version,
    get: offersPlainHttp,
    createEncoder: () => new WebMessageEncoder(version, options),
  };
}

/** The options of {@link webHttp}. */
export interface WebHttpOptions
  extends WebProtocolOptions,
    Omit<PresetOptions, "encoder">,
    Omit<HttpTransportOptions, "security"> {}

/**
 * Creates a REST binding with JSON, XML or raw bodies: WCF's `WebHttpBinding` together with `WebHttpBehavior`. Each
 * operation's `web` option sets its HTTP method and URI template.
 *
 * @example
 * ```ts
 * host.addEndpoint({ address: "http://localhost:8080/api", binding: webHttp({ responseFormat: "json" }) });
 * ```
 */
export function webHttp(options: WebHttpOptions = {}): Binding {
  const { script, automaticFormatSelection, bodyStyle, requestFormat, responseFormat } = options;
  const own = { script, automaticFormatSelection, bodyStyle, requestFormat, responseFormat };
  if ([options.security].flat().some((each) => typeof each === "object" && each.kind === "protocol"))
    throw new ConfigurationError(
      "webHttp() has no envelope for message security. Use tls(), with httpAuthentication() or windows() for callers.",
    );
  return presetBinding<HttpTransportOptions>(
    {
      name: "webHttp",
      version: messageVersion("1.1", "none"),
      secureByDefault: false,
      protocols: [webProtocol(definedOnly(own))],
      encoder: ({ maxDepth }) => webEncoder(definedOnly({ maxDepth })),
      transport: (all) =>
        httpTransport(Object.fromEntries(Object.entries(all).filter(([name]) => !Object.hasOwn(own, name)))),
      options: { rules: { ...httpTransportOptions.rules, ...protocolOptions().rules } },
    },
    options,
  );
}
