import type { ServiceContract } from "@indigojs/contract";
import {
  type Binding,
  type BindingElement,
  ConfigurationError,
  type Shape,
  type TransportElement,
} from "@indigojs/core";
import { implement, ServiceHost } from "@indigojs/service-model";
import { PRESETS, type Preset } from "./registry.ts";

/** The shape that a contract uses on a binding. It throws when the binding cannot carry the contract. */
export function shapeOf(contract: ServiceContract, binding: Binding): Shape {
  const host = new ServiceHost(implement(contract, () => ({})));
  return host.addEndpoint({ address: `${binding.transport.schemes[0]}://localhost/`, binding }).shape;
}

/** The transport that carries a shape. One that joins several has one for each. */
export function transportFor({ transport }: Binding, shape: Shape): TransportElement {
  return transport.forShape?.(shape) ?? transport;
}

function signature(binding: Binding, shape: Shape): string {
  const elements: BindingElement[] = [...binding.elements.slice(0, -1), transportFor(binding, shape)];
  return JSON.stringify(
    elements.map(({ name, options, kind }) => [
      name,
      { ...options, ...(kind === "encoder" && binding.messageVersion) },
    ]),
    (_key, value) => (value?.constructor === Object ? Object.fromEntries(Object.entries(value).sort()) : value),
  );
}

/** A preset, and the options with which it makes a stack. */
export interface PresetCall {
  readonly preset: Preset;
  readonly options: object;
}

/** The preset that makes the same stack as a binding. One that needs no other encoder comes first. */
export function findPreset(binding: Binding, shape: Shape): PresetCall | undefined {
  const wanted = signature(binding, shape);
  const [top] = binding.elements;
  for (const encoder of [{}, { encoder: binding.encoder }]) {
    for (const preset of PRESETS) {
      for (const reliable of preset.reliable && top?.kind === "protocol" ? [{}, { reliable: top }] : [{}]) {
        const options = { ...preset.required, ...reliable, ...encoder };
        try {
          const own = preset.create({ ...options, encoder: undefined } as never);
          // A preset stands for its SOAP and addressing versions, whatever its encoder.
          if (JSON.stringify(own.messageVersion) !== JSON.stringify(binding.messageVersion)) continue;
          if (signature(preset.create(options as never), shape) === wanted) return { preset, options };
        } catch (thrown) {
          if (!(thrown instanceof ConfigurationError)) throw thrown;
        }
      }
    }
  }
  return undefined;
}
