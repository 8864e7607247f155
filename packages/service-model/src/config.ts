import { definedOnly } from "@indigojs/core";
import type { ConfigSections } from "@indigojs/core/plugins";

/** The behaviours that are options of a host or a client. */
export const sections: ConfigSections = {
  behaviors: {
    serviceDebug: {
      shape: {
        includeExceptionDetailInFaults: false,
        httpHelpPageEnabled: true,
        httpsHelpPageEnabled: true,
        httpHelpPageUrl: "",
        httpsHelpPageUrl: "",
        httpHelpPageBinding: "",
        httpsHelpPageBinding: "",
        httpHelpPageBindingConfiguration: "",
        httpsHelpPageBindingConfiguration: "",
      },
      read: (reader) => ({
        options: definedOnly({ includeExceptionDetail: reader.flag("includeExceptionDetailInFaults") }),
        hints: { httpHelpPage: reader.flag("httpHelpPageEnabled"), httpsHelpPage: reader.flag("httpsHelpPageEnabled") },
      }),
    },
    serviceThrottling: {
      shape: { maxConcurrentCalls: 0, maxConcurrentSessions: 0, maxConcurrentInstances: 0 },
      read(reader) {
        const names = ["maxConcurrentCalls", "maxConcurrentSessions", "maxConcurrentInstances"];
        for (const name of names) if ((reader.number(name) ?? 1) < 1) reader.refuse("It must be above 0.", name);
        return { options: definedOnly(Object.fromEntries(names.map((name) => [name, reader.number(name)]))) };
      },
    },
    clientVia: { shape: { viaUri: "" }, read: (reader) => ({ options: definedOnly({ via: reader.text("viaUri") }) }) },
  },
};
