import type { ServiceContract } from "@indigojs/contract";
import { type Binding, ConfigurationError } from "@indigojs/core";
import { isConfidential, messageProtection, type TransportSecurityOption } from "@indigojs/core/security";

/**
 * Throws unless a binding gives a contract's operations the protection that they ask for, as WCF does.
 *
 * @param address Where clients reach the service. A proxy there may supply the TLS.
 */
export function checkProtection(contract: ServiceContract, binding: Binding, address: string | URL): void {
  const demands = [...contract.operations, ...contract.callbacks].flatMap(({ key, action, definition }) =>
    (["request", "reply"] as const).flatMap((kind) => {
      const level = definition.protectionLevel?.[kind];
      return level ? { key, action, kind, level } : [];
    }),
  );
  if (demands.length === 0) return;
  const protection = binding.get(messageProtection);
  if (protection?.signs) {
    const { levelOf } = protection;
    if (!levelOf) return;
    // The other side follows the contract, so more protection than it says fails as surely as less.
    const unmet = demands.find(({ action, kind, level }) => levelOf(action, kind) !== level);
    if (!unmet) return;
    const levels: Record<string, Record<string, string>> = Object.create(null);
    for (const { action, kind, level } of demands)
      levels[action] = {
        request: levelOf(action, "request"),
        reply: levelOf(action, "reply"),
        ...levels[action],
        [kind]: level,
      };
    throw new ConfigurationError(
      `The ${unmet.kind} of ${contract.name}.${unmet.key} has the protection level "${unmet.level}", and the binding gives it another. Give its message security the option protectionLevels: ${JSON.stringify(levels)}`,
    );
  }
  const security = [(binding.transport.options as TransportSecurityOption | undefined)?.security ?? []].flat();
  const signs = !binding.transport.schemes.includes("https") && security.some(({ stream }) => stream?.upgrade.signs);
  if (isConfidential(binding.transport, address)) return;
  const unmet = demands.find(({ level }) => level === "encrypt-and-sign" || (level === "sign" && !signs));
  if (unmet) {
    throw new ConfigurationError(
      `The ${unmet.kind} of ${contract.name}.${unmet.key} has the protection level "${unmet.level}", which the binding cannot give. Use TLS, Windows security or message security.`,
    );
  }
}
