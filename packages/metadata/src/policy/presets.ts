import type { ServiceContract } from "@indigojs/contract";
import {
  type Binding,
  type BindingElement,
  ConfigurationError,
  type Shape,
  type TransportElement,
} from "@indigojs/core";
import { dialogs } from "@indigojs/core/dialogs";
import type { Preset } from "@indigojs/core/plugins";
import { messageProtection, type TransportSecurityOption } from "@indigojs/core/security";
import { transactionCarrier } from "@indigojs/core/transactions";
import { implement, ServiceHost } from "@indigojs/service-model";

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
    (_key, value) => {
      if (value?.kind === "transport-security") return [value.name, value.options];
      return value?.constructor === Object ? Object.fromEntries(Object.entries(value).sort()) : value;
    },
  );
}

/** A preset, and the options with which it creates a binding. */
export interface PresetCall {
  readonly preset: Preset;
  readonly options: object;
}

/** The preset that makes the same stack as a binding. One that needs no other encoder comes first. */
export function findPreset(
  binding: Binding,
  contract: ServiceContract,
  known: readonly Preset[],
): PresetCall | undefined {
  const shape = shapeOf(contract, binding);
  const wanted = signature(binding, shape);
  const protocols = binding.elements.filter(({ kind }) => kind === "protocol");
  const below = [(transportFor(binding, shape).options as TransportSecurityOption | undefined)?.security ?? []].flat();
  // A preset's own protocols lie below those that it is given: first the reliable session, and then security.
  const reliable = protocols.find((element) => element.get?.(dialogs));
  const transactions = protocols.find((element) => element.get?.(transactionCarrier));
  const values = [...protocols.filter((element) => element.get?.(messageProtection)), ...below];
  const security = values.length > 0 ? { security: values.length > 1 ? values : values[0] } : {};
  const streaming = binding.transport.streams ? { streamed: true } : {};
  const standards = binding.get(messageProtection)?.standards;
  const presets = new Set([...known.filter((preset) => standards && preset.standards === standards), ...known]);
  for (const encoder of [{}, { encoder: binding.encoder }]) {
    for (const preset of presets) {
      for (const session of preset.takes?.includes("reliable") && reliable ? [{}, { reliable }] : [{}]) {
        const options = {
          ...preset.required,
          ...(preset.takes?.includes("transactions") && transactions && { transactions }),
          ...security,
          ...streaming,
          ...session,
          ...encoder,
        };
        try {
          const own = preset.create({ ...options, encoder: undefined } as never);
          // A preset stands for its SOAP and addressing versions, whatever its encoder.
          if (JSON.stringify(own.messageVersion) !== JSON.stringify(binding.messageVersion)) continue;
          const made = preset.create(options as never);
          // netHttp takes a WebSocket only for a contract that needs one.
          if (signature(made, shape) === wanted && shapeOf(contract, made) === shape) return { preset, options };
        } catch (thrown) {
          if (!(thrown instanceof ConfigurationError)) throw thrown;
        }
      }
    }
  }
  return undefined;
}
