import { type Binding, messageVersion, type Plugin } from "@indigojs/core";
import { binaryEncoder, plugin as binaryPlugin } from "@indigojs/encoder-binary";
import {
  plugin as ipcPlugin,
  type NamedPipeTransportOptions,
  namedPipeTransport,
  namedPipeTransportOptions,
} from "@indigojs/transport-ipc";
import { mex, standard } from "./config/sections.ts";
import { pipeShape } from "./config/shapes.ts";
import { type PresetOptions, type PresetSecurity, presetBinding, type TransactionsOption } from "./preset.ts";

/** The options of {@link netPipe}. */
export interface NetPipeOptions extends PresetOptions, TransactionsOption, Omit<NamedPipeTransportOptions, "security"> {
  /** Required, because WCF secures this binding by default. Pass `"none"` for no security. */
  readonly security: PresetSecurity;
}

/**
 * Returns WCF's `NetNamedPipeBinding`: SOAP 1.2 with WS-Addressing, as binary XML over a Windows named pipe.
 *
 * @example
 * ```ts
 * host.addEndpoint({ address: "net.pipe://localhost/orders", binding: netPipe({ security: windows() }) });
 * ```
 */
export function netPipe(options: NetPipeOptions): Binding {
  return presetBinding<NamedPipeTransportOptions>(
    {
      name: "netPipe",
      version: messageVersion("1.2", "1.0"),
      secureByDefault: true,
      encoder: binaryEncoder,
      transport: namedPipeTransport,
      options: namedPipeTransportOptions,
    },
    options,
  );
}

/** Adds this preset and its elements to metadata import and configuration files. */
export const plugin: Plugin = /* @__PURE__ */ (() => ({
  name: "netPipe",
  includes: [binaryPlugin, ipcPlugin],
  presets: [
    {
      name: "netPipe",
      module: "@indigojs/bindings/net-pipe",
      create: netPipe,
      required: { security: "none" },
      takes: ["transactions"],
    },
  ],
  sections: {
    bindings: {
      netNamedPipeBinding: standard(pipeShape(), "namedPipeTransport", netPipe),
      mexNamedPipeBinding: mex("binaryMessageEncoding", "namedPipeTransport"),
    },
  },
}))();
