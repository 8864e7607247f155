import { Binding } from "@indigojs/core";
import type { ConfigSection, ConfigShape } from "@indigojs/core/plugins";
import { type CarrierName, presetOptions, timeoutsIn } from "./read.ts";
import { TIMEOUTS } from "./shapes.ts";

export const VITAL: readonly string[] = ["security", "reliableSession"];

/** The section of one of WCF's standard bindings. */
export function standard(
  shape: ConfigShape,
  carrier: CarrierName,
  preset: (options: Awaited<ReturnType<typeof presetOptions>>) => Binding,
): ConfigSection<Binding> {
  return {
    shape,
    vital: VITAL,
    read: async (reader, context) => preset(await presetOptions(reader, context, carrier)),
  };
}

/** The section of a binding for MEX, by the sections of its elements. */
export function mex(encoder: string, transport: string): ConfigSection<Binding> {
  return {
    shape: TIMEOUTS,
    read: async (reader, context) =>
      new Binding([await context.read(encoder), await context.read(transport)], { name: "mex", ...timeoutsIn(reader) }),
  };
}
