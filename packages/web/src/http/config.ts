import { presetOptions, webShape } from "@indigojs/bindings";
import { Binding, definedOnly, type Plugin, plainHttp } from "@indigojs/core";
import {
  type BehaviorSettings,
  type ConfigReader,
  type ConfigSection,
  type ConfigShape,
  encodingConfig,
} from "@indigojs/core/plugins";
import { webEncoder, webHttp, webProtocol } from "./elements.ts";
import type { WebProtocolOptions } from "./form.ts";

const WEB_HTTP: ConfigShape = {
  helpEnabled: false,
  automaticFormatSelectionEnabled: false,
  defaultOutgoingResponseFormat: ["Xml", "Json"],
  faultExceptionEnabled: false,
};

function protocolIn(reader: ConfigReader, hasStyle: boolean): WebProtocolOptions {
  if (reader.flag("helpEnabled")) reader.warn("There is no page at /help.", "helpEnabled");
  if (reader.flag("faultExceptionEnabled"))
    reader.warn("A fault is a status, with its detail or its reason as the body.", "faultExceptionEnabled");
  const style = hasStyle ? reader.choice("defaultBodyStyle")?.replace(/(?<=.)R/, "-r") : undefined;
  return definedOnly({
    automaticFormatSelection: reader.flag("automaticFormatSelectionEnabled"),
    responseFormat: reader.choice("defaultOutgoingResponseFormat")?.toLowerCase(),
    bodyStyle: style?.toLowerCase(),
  }) as WebProtocolOptions;
}

/** A behaviour that sets the options of a web endpoint's protocol. A behaviour with no name meets other endpoints too. */
function behaving(options: WebProtocolOptions): BehaviorSettings {
  const rebind = (binding: Binding): Binding => {
    if (!binding.get(plainHttp)) return binding;
    const { elements, name, timeouts } = binding;
    const at = elements.findIndex((element) => element.name === "webProtocol");
    const all = at < 0 ? elements.toSpliced(-2, 0, webProtocol(options)) : elements.with(at, webProtocol(options));
    return new Binding(all, { name, ...timeouts });
  };
  return { hints: { rebind } };
}

function bindingSection(
  more: ConfigShape,
  protocol: (reader: ConfigReader) => WebProtocolOptions,
): ConfigSection<Binding> {
  return {
    shape: { ...webShape(), ...more },
    vital: ["security"],
    read: async (reader, context) =>
      webHttp({ ...(await presetOptions(reader, context, "http")), ...protocol(reader) }),
  };
}

/** The plug-in that reads `webHttpBinding`, its behaviours and its standard endpoints from configuration files. */
export const plugin: Plugin = /* @__PURE__ */ (() => ({
  name: "web",
  sections: {
    bindings: { webHttpBinding: bindingSection({}, () => ({})) },
    elements: {
      webMessageEncoding: {
        shape: {
          readerQuotas: encodingConfig.shape.readerQuotas as ConfigShape,
          writeEncoding: "utf-8",
          webContentTypeMapperType: "",
          maxReadPoolSize: 64,
          maxWritePoolSize: 16,
        },
        read(reader) {
          for (const name of ["contentTypeMapper", "webContentTypeMapperType"])
            if (reader.text(name))
              reader.warn("It is .NET code. An operation that takes a stream gets a body of any type.", name);
          if (reader.flag("crossDomainScriptAccessEnabled"))
            reader.warn("There is no JSONP, which lets any page read a reply.", "crossDomainScriptAccessEnabled");
          return webEncoder(definedOnly({ maxDepth: encodingConfig.read(reader).maxDepth }));
        },
      },
    },
    behaviors: {
      webHttp: {
        shape: { ...WEB_HTTP, defaultBodyStyle: ["Bare", "Wrapped", "WrappedRequest", "WrappedResponse"] },
        read: (reader) => behaving(protocolIn(reader, true)),
      },
      enableWebScript: { shape: {}, read: () => behaving({ script: true }) },
    },
    parts: {
      webHttpEndpoint: bindingSection(WEB_HTTP, (reader) => protocolIn(reader, false)),
      webScriptEndpoint: bindingSection({}, () => ({ script: true })),
    },
  },
}))();
