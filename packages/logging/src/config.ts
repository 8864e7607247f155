import { definedOnly } from "@indigojs/core";
import type { ConfigSections } from "@indigojs/core/plugins";
import { logging } from "./element.ts";
import type { LoggingOptions } from "./settings.ts";

/** `<logging>`. WCF's `<messageLogging>` takes the same attributes beside its own. */
export const sections: ConfigSections = {
  elements: {
    logging: {
      shape: {
        mode: ["Message", "Headers", "Line"],
        send: true,
        receive: true,
        details: false,
        color: false,
        console: false,
        file: "",
        maxFileSize: 67108864,
        maxFiles: 5,
        name: "",
        mask: "",
        maxSizeOfMessageToLog: 262144,
        maxMessagesToLog: -1,
      },
      read(reader, { hints }) {
        const path = reader.path("file") ?? (hints.logFile as string | undefined);
        const [maxSize, maxFiles] = [reader.number("maxFileSize"), reader.number("maxFiles")];
        // In WCF, -1 is no limit.
        const limit = (name: string): number | undefined =>
          reader.number(name) === -1 ? Infinity : reader.number(name);
        const mode = reader.choice("mode")?.toLowerCase() as LoggingOptions["mode"];
        return logging(
          definedOnly({
            mode: mode === "message" && hints.logBodies === false ? "headers" : mode,
            send: reader.flag("send"),
            receive: reader.flag("receive"),
            details: reader.flag("details"),
            color: reader.flag("color"),
            console: reader.flag("console"),
            file: path === undefined ? undefined : { path, maxSize, maxFiles },
            name: reader.text("name"),
            mask: reader.text("mask")?.split(/[\s,]+/),
            maxMessageSize: limit("maxSizeOfMessageToLog"),
            maxMessages: limit("maxMessagesToLog"),
          }),
        );
      },
    },
  },
};
