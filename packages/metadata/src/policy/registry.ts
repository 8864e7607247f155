import { basicHttp } from "@indigojs/bindings/basic-http";
import { netHttp } from "@indigojs/bindings/net-http";
import { netTcp } from "@indigojs/bindings/net-tcp";
import { wsHttp } from "@indigojs/bindings/ws-http";
import type { Binding, PolicyImporter } from "@indigojs/core";
import { policyImporters as duplex } from "@indigojs/duplex";
import { policyImporters as binary } from "@indigojs/encoder-binary";
import { policyImporters as text } from "@indigojs/encoder-text";
import { policyImporters as oneWay } from "@indigojs/one-way";
import { policyImporters as http } from "@indigojs/transport-http";
import { policyImporters as tcp } from "@indigojs/transport-tcp";

/** The importers of the elements that come with Indigo. */
export const DEFAULT_IMPORTERS: readonly PolicyImporter[] = [...duplex, ...oneWay, ...binary, ...text, ...http, ...tcp];

/** A function that makes a well-known stack. */
export interface Preset {
  readonly name: string;
  readonly create: (options: never) => Binding;
  /** The options that it cannot do without. */
  readonly required: object;
  /** Whether it takes the option `reliable`. */
  readonly reliable: boolean;
}

const plain = { security: "none" };

export const PRESETS: readonly Preset[] = [
  { name: "basicHttp", create: basicHttp, required: {}, reliable: false },
  { name: "wsHttp", create: wsHttp, required: plain, reliable: true },
  { name: "netHttp", create: netHttp, required: {}, reliable: true },
  { name: "netTcp", create: netTcp, required: plain, reliable: true },
];
