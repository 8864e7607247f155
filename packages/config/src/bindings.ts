import { Binding, type BindingElement, definedOnly, isSessionShape, type Shape, toError } from "@indigojs/core";
import type { ConfigShape, ElementSection } from "@indigojs/core/plugins";
import type { TransportSecurity, TransportSecurityOption } from "@indigojs/core/security";
import type { Diagnostics } from "./diagnostics.ts";
import { check, OPEN } from "./file/check.ts";
import { reportUnknown } from "./file/nearest.ts";
import { ConfigNode, obstaclesIn } from "./file/node.ts";
import { Reader } from "./file/reader.ts";
import type { Sections } from "./sections.ts";
import { WEB_KINDS } from "./web.ts";

/** A binding, or why there is none. */
export interface Built {
  readonly binding: Binding | undefined;
  readonly obstacles: readonly string[];
}

type Hints = Readonly<Record<string, unknown>>;

export const CUSTOM: ConfigShape = {
  name: "",
  openTimeout: "00:01:00",
  closeTimeout: "00:01:00",
  sendTimeout: "00:01:00",
  receiveTimeout: "00:10:00",
};

const DEFAULT_PROTOCOLS = {
  http: "basicHttpBinding",
  https: "basicHttpsBinding",
  "net.tcp": "netTcpBinding",
  "net.pipe": "netNamedPipeBinding",
  "net.uds": "unixDomainSocketBinding",
  "net.amqp": "netQueueBinding",
  "net.msmq": "netMsmqBinding",
};

/** The security that a binding's transport applies. */
export function transportSecurityOf({ transport }: Binding): TransportSecurity[] {
  const { security = [] } = (transport.options ?? {}) as TransportSecurityOption;
  return [security].flat().filter((value) => typeof value === "object");
}

/** The scheme of a binding's addresses, by which a relative one finds its base. */
export function schemeOf(binding: Binding): string {
  return binding.transport.schemes[0] ?? "";
}

/** The names in a stack from the top, with the transport's security just above the transport. */
export function stackOf(binding: Binding): string[] {
  return binding.elements.toSpliced(-1, 0, ...(transportSecurityOf(binding) as never[])).map(({ name }) => name);
}

/** The bindings of a file. Endpoints that name the same one get the same object, and so can share an address. */
export class Bindings {
  /** For each scheme, the element that names the binding of its default endpoints. */
  readonly protocols: Map<string, Reader> = new Map();
  readonly #sections: Sections;
  readonly #diagnostics: Diagnostics;
  readonly #root: ConfigNode;
  readonly #standard: ConfigNode;
  readonly #kinds: readonly string[];
  readonly #defined = new Map<string, Map<string, ConfigNode>>();
  readonly #built = new Map<ConfigNode, Map<string, Built>>();

  constructor(model: Reader, sections: Sections, diagnostics: Diagnostics) {
    this.#sections = sections;
    this.#diagnostics = diagnostics;
    this.#root = model.child("bindings").node;
    this.#standard = model.child("standardEndpoints").node;
    this.#kinds = [...sections.registry.names("bindings"), "customBinding"];
    check(this.#root, Object.fromEntries(this.#kinds.map((kind) => [kind, { binding: [OPEN] }])), sections.env);
    for (const { name: kind, children } of this.#root.children) {
      const named = this.#defined.get(kind) ?? new Map<string, ConfigNode>();
      this.#defined.set(kind, named);
      for (const node of children.filter(({ name }) => name === "binding")) {
        const name = node.raw("name") ?? "";
        if (named.has(name))
          node.report("mistake", `<${kind}> has two bindings ${name ? `named ${name}` : "with no name"}.`);
        named.set(name, node);
      }
    }
    for (const [scheme, kind] of Object.entries(DEFAULT_PROTOCOLS)) {
      const node = new ConfigNode("add", model.node).set("binding", kind);
      check(node, { binding: "" }, {});
      this.protocols.set(scheme, new Reader(node, {}));
    }
    for (const add of model.child("protocolMapping").list("add"))
      this.protocols.set(add.text("scheme")?.toLowerCase() ?? "", add);
  }

  /** Reads the bindings that nothing has asked for, so that their problems are found too. */
  async readRest(): Promise<void> {
    for (const [kind, named] of this.#defined)
      for (const node of this.#kinds.includes(kind) ? named.values() : [])
        if (!this.#built.has(node)) await this.#build(kind, node, {});
    for (const kind of WEB_KINDS)
      for (const node of this.#standard.named(kind).flatMap(({ children }) => children))
        await this.#build(kind, node, {});
  }

  /** The binding that an element names with `binding` and `bindingConfiguration`. A bad name is that element's problem. */
  async namedBy(reader: Reader, hints: Hints = {}, defaultKind = ""): Promise<Built> {
    const { node } = reader;
    const [kind, name] = [reader.text("binding") ?? defaultKind, reader.text("bindingConfiguration") ?? ""];
    const at = node.attributes.get(name ? "bindingConfiguration" : "binding");
    const named = this.#defined.get(kind) ?? new Map<string, ConfigNode>();
    let defined = named.get(name);
    if (!this.#kinds.includes(kind)) {
      const what = kind
        ? `The binding ${kind} is neither built in nor declared in <extensions>.`
        : `<${node.name}> names no binding.`;
      if (obstaclesIn(node).length === 0) reportUnknown(node, what, kind, this.#kinds, node.attributes.get("binding"));
      return { binding: undefined, obstacles: [] };
    }
    if (defined === undefined && name !== "") {
      reportUnknown(node, `<${kind}> has no binding named ${name}.`, name, [...named.keys()].filter(Boolean), at);
      return { binding: undefined, obstacles: [] };
    }
    // What WCF's defaults lack is reported where they are first asked for.
    defined ??= new ConfigNode("binding", { file: node.file, line: at?.line ?? node.line });
    if (!named.has(name)) {
      const built = await this.#build(kind, defined, hints);
      node.children.push(defined);
      if (built.binding === undefined) return built;
      this.#defined.set(kind, named.set(name, defined));
    }
    return this.#build(kind, defined, hints);
  }

  /** The binding of the default endpoints at a scheme. */
  async forScheme(scheme: string, hints: Hints = {}): Promise<Built | undefined> {
    const mapping = this.protocols.get(scheme === "soap.tcp" ? "net.tcp" : scheme);
    if (mapping === undefined) return undefined;
    const { binding, obstacles } = await this.namedBy(mapping, hints);
    return { binding, obstacles: [...new Set([...obstacles, ...obstaclesIn(mapping.node)])] };
  }

  /** The binding of a standard endpoint of this kind and name. With no name, the file need not have its element. */
  async ofKind(kind: string, name: string, asker: ConfigNode): Promise<Built> {
    const all = this.#standard.named(kind).flatMap(({ children }) => children);
    const node = all.find((each) => (each.raw("name") ?? "") === name);
    if (node || name === "") return this.#build(kind, node ?? new ConfigNode(kind, asker), {});
    const names = all.flatMap((each) => each.raw("name") || []);
    reportUnknown(asker, `<${kind}> has no standardEndpoint named ${name}.`, name, names);
    return { binding: undefined, obstacles: [] };
  }

  /** Builds a binding that is given, and not defined in `<bindings>`. */
  given(kind: string, node: ConfigNode): Promise<Built> {
    return this.#build(kind, node, {});
  }

  async #build(kind: string, node: ConfigNode, all: Hints): Promise<Built> {
    const hints = definedOnly({ allowNtlm: all.allowNtlm });
    const variants = this.#built.get(node) ?? new Map<string, Built>();
    this.#built.set(node, variants);
    let built = variants.get(JSON.stringify(hints));
    if (built) return built;
    // Reports then name the kind, which says more than <binding> does.
    node.name = kind;
    const made = await (kind === "customBinding"
      ? this.#custom(node, hints)
      : this.#sections.read<Binding>(this.#kinds.includes(kind) ? "bindings" : "parts", kind, node, { hints }));
    if (made && obstaclesIn(node).length === 0) tryStack(made, node);
    const obstacles = obstaclesIn(node);
    const usable = made && obstacles.length === 0;
    built = { binding: usable ? (made.name === "mex" ? made : this.#diagnostics.logged(made)) : undefined, obstacles };
    variants.set(JSON.stringify(hints), built);
    return built;
  }

  async #custom(node: ConfigNode, hints: Hints): Promise<Binding | undefined> {
    const sections = this.#sections;
    const shape = sections.holding("elements", CUSTOM, true);
    check(node, shape, sections.env);
    const reader = new Reader(node, shape);
    const elements: BindingElement[] = [];
    const transportSecurity: TransportSecurity[] = [];
    let defaultEncoder: string | undefined;
    // Tools sort the keys of JSON, so there the transport may stand anywhere.
    const isLast = ({ name }: ConfigNode): number => Number(node.isJson && name.endsWith("Transport"));
    const children = node.children
      .filter(({ name }) => Object.hasOwn(shape, name))
      .sort((a, b) => isLast(a) - isLast(b));
    for (const child of children) {
      const value = await sections.read<BindingElement | TransportSecurity>("elements", child.name, child, {
        hints,
        transportSecurity: [...transportSecurity],
      });
      if (value?.kind === "transport-security") {
        if (defaultEncoder) child.report("mistake", `<${child.name}> must come before the transport.`);
        transportSecurity.push(value);
      } else if (value) elements.push(value);
      if (value?.kind === "transport")
        defaultEncoder =
          ((await sections.registry.load("elements", child.name)) as ElementSection).defaultEncoder ??
          "textMessageEncoding";
    }
    if (obstaclesIn(node).length > 0) return undefined;
    // WCF takes the encoder anywhere above the transport, and supplies one when there is none.
    const encoders = elements.filter(({ kind }) => kind === "encoder");
    if (encoders.length === 0 && defaultEncoder)
      encoders.push(
        (await sections.read("elements", defaultEncoder, new ConfigNode(defaultEncoder, node))) as BindingElement,
      );
    const layers = elements.filter(({ kind }) => kind !== "encoder");
    try {
      const binding = new Binding(
        layers.toSpliced(
          Math.max(
            0,
            layers.findIndex(({ kind }) => kind === "transport"),
          ),
          0,
          ...encoders,
        ),
        {
          openTimeoutMs: reader.duration("openTimeout"),
          closeTimeoutMs: reader.duration("closeTimeout"),
          sendTimeoutMs: reader.duration("sendTimeout"),
          idleTimeoutMs: reader.duration("receiveTimeout"),
        },
      );
      const lost = transportSecurity.find((value) => !transportSecurityOf(binding).includes(value));
      return lost ? reader.refuse(`${binding.transport.name} cannot apply ${lost.name}().`) : binding;
    } catch (thrown) {
      node.report("unsupported", `<customBinding> cannot be built. ${toError(thrown).message}`);
      return undefined;
    }
  }
}

/** Some elements judge the stack below them only when they build. Nothing is opened, so nothing is left to close. */
function tryStack(binding: Binding, node: ConfigNode): void {
  const shape = (binding.shapes.find(isSessionShape) ?? binding.shapes[0]) as Shape;
  try {
    binding.buildChannelFactory(shape).abort();
  } catch (thrown) {
    // Credentials come later, from behaviours and from code.
    const { message } = toError(thrown);
    if (!/credentials/i.test(message)) node.report("unsupported", `<${node.name}> cannot be built. ${message}`);
  }
}
