// --binding and --security, which stand in for a policy that is missing or wrong.
import type { PresetSecurity } from "@indigojs/bindings";
import type { Binding } from "@indigojs/core";
import type { BindingChooser, ImportOptions, ServiceDescription } from "@indigojs/metadata";
import { type Command, type Flags, type Terminal, textFlag, UsageError } from "./command.ts";
import { importOptions, load } from "./sources.ts";

type Port = Parameters<BindingChooser>[0];

const PRESETS = ["basicHttp", "wsHttp", "ws2007Http", "netTcp", "netHttp"] as const;
const MODES =
  "none tls certificate basic digest bearer windows username-token message-username message-certificate message-windows".split(
    " ",
  );
const MODIFIERS = ["no-timestamp", "digest", "insecure"];

export const STAND_IN_OPTIONS: Command["options"] = {
  binding: { value: "NAME", help: `Overrides the WSDL's policy: ${PRESETS.join(", ")}` },
  security: {
    value: "MODE",
    help: `Overrides the WSDL's policy: ${MODES.join(", ")}. username-token can be followed by ,${MODIFIERS.join(" ,")}`,
  },
};

function choice<T extends string>(flag: string, given: string, known: readonly T[]): T {
  if (known.includes(given as T)) return given as T;
  throw new UsageError(`--${flag} must be one of ${known.join(", ")}, not ${JSON.stringify(given)}.`);
}

/** Gives the security of a mode, for an address that has TLS or not. */
async function securityOf(text: string): Promise<(overTls: boolean) => PresetSecurity> {
  const [first = "", ...modifiers] = text.split(",");
  const mode = choice("security", first, MODES);
  if (modifiers.length > 0 && mode !== "username-token")
    throw new UsageError(`--security ${mode} accepts no modifiers after a comma. Only username-token does.`);
  const has = new Set(modifiers.map((each) => choice("security username-token,…", each, MODIFIERS)));
  if (mode === "none") return () => "none";
  const { httpAuthentication, tls } = await import("@indigojs/transport-security");
  if (mode === "tls") return () => tls();
  if (mode === "certificate") return () => tls({ client: mode });
  if (mode === "basic" || mode === "digest" || mode === "bearer")
    return (overTls) => (overTls ? tls({ client: mode }) : httpAuthentication(mode));
  if (mode === "windows") {
    const { windows } = await import("@indigojs/security-windows");
    return (overTls) => (overTls ? [windows(), tls()] : windows());
  }
  const { messageCredential, messageSecurity } = await import("@indigojs/security");
  if (mode !== "username-token") return () => messageSecurity(mode.slice("message-".length) as "username");
  const token = messageCredential("username", {
    // Few services outside WCF answer with a Security header, and here one would hold no signature.
    allowUnsecuredReplies: true,
    ...(has.has("no-timestamp") && { timestamp: false }),
    ...(has.has("digest") && { passwordType: "digest" }),
    ...(has.has("insecure") && { allowInsecureTransport: true }),
  });
  return () => (has.has("insecure") ? token : [token, tls()]);
}

/** What stands in for policies, and the ports that it has been used for, the best suited first. */
export interface StandIn {
  readonly choose: BindingChooser;
  readonly ports: readonly string[];
}

export async function standInFor(flags: Flags): Promise<StandIn | undefined> {
  const [named, mode] = [textFlag(flags, "binding"), textFlag(flags, "security")];
  if (named === undefined && mode === undefined) return undefined;
  const preset = named === undefined ? undefined : choice("binding", named, PRESETS);
  if (mode === undefined && preset !== "basicHttp" && preset !== "netHttp")
    throw new UsageError(
      `--binding ${preset} needs --security too, since WCF's default for it is secure. For none, pass --security none.`,
    );
  const security = await securityOf(mode ?? "none");
  const presets = {
    ...(await import("@indigojs/bindings/basic-http")),
    ...(await import("@indigojs/bindings/ws-http")),
    ...(await import("@indigojs/bindings/ws2007-http")),
    ...(await import("@indigojs/bindings/net-tcp")),
    ...(await import("@indigojs/bindings/net-http")),
  };
  const { textEncoder } = await import("@indigojs/encoder-text");
  const ports: string[] = [];
  let suited = 0;
  const bindingFor = ({ address: given, soap, addressed, described }: Port): Binding | undefined => {
    const address = textFlag(flags, "address") ?? given ?? "";
    const isTcp = /^net\.tcp:/i.test(address);
    if (
      /^[\w.]+:\/\//.test(address) &&
      (preset === undefined ? !isTcp && !/^https?:/i.test(address) : isTcp !== (preset === "netTcp"))
    )
      return undefined;
    const options = { security: security(/^https:/i.test(address)) };
    if (preset !== undefined || isTcp) return presets[preset ?? "netTcp"](options);
    // Only the security was in doubt, so the encoding and the versions stay.
    const addressing = described?.messageVersion.addressing ?? (addressed ? "1.0" : "none");
    const isUsual =
      (described?.encoder.name ?? "textEncoder") === "textEncoder" && addressing === (soap === "1.1" ? "none" : "1.0");
    const encoder = isUsual ? undefined : (described?.encoder ?? textEncoder({ soap, addressing }));
    return presets[soap === "1.2" && addressing !== "none" ? "wsHttp" : "basicHttp"]({ ...options, encoder });
  };
  return {
    ports,
    choose(port) {
      const binding = bindingFor(port);
      if (binding?.messageVersion.soap === port.soap) ports.splice(suited++, 0, port.name);
      else if (binding) ports.push(port.name);
      return binding;
    },
  };
}

/** Imports the sources, with the binding that `--binding` and `--security` choose in place of their policies. */
export async function loadWithStandIn(
  sources: readonly string[],
  flags: Flags,
  terminal: Terminal,
): Promise<{ description: ServiceDescription; options: ImportOptions; standIn: StandIn | undefined }> {
  const standIn = await standInFor(flags);
  const options = await importOptions(flags, terminal);
  const description = await load(sources, flags, terminal, { ...options, binding: standIn?.choose });
  return { description, options, standIn };
}

/** The names of the ports that a stand-in serves. It throws when there is none, since the flags would then do nothing. */
export function portsOf({ ports }: StandIn): readonly string[] {
  if (ports.length > 0) return ports;
  throw new UsageError(
    "No endpoint has an address that suits --binding and --security. Name another binding, or call with --address.",
  );
}
