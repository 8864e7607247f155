import type { ServiceContract } from "@indigojs/contract";
import {
  type Binding,
  ConfigurationError,
  defineOptions,
  type EndpointIdentity,
  endpointIdentity,
  isBinding,
  normalizePath,
  option,
  Properties,
  parseAddress,
  type Shape,
} from "@indigojs/core";
import { type Behavior, behaviorsOption, checkBehaviors } from "../behaviors.ts";
import { checkProtection } from "../protection.ts";
import type { Service } from "../service.ts";
import { chooseShape } from "../shape.ts";

/** The options of {@link ServiceHost.addEndpoint}. */
export interface EndpointOptions<C extends ServiceContract = ServiceContract> {
  /** The logical address, which clients send in the `To` header. Use port 0 to pick a free port. */
  readonly address: string | URL;
  /** The transport, encoding and security to use, such as `basicHttp()`. */
  readonly binding: Binding;
  /** The contract to serve. Required if the host has more than one. */
  readonly contract?: C | undefined;
  /** A service to run at this endpoint instead of the host's own. Behaviours use this to add endpoints. */
  readonly service?: Service | undefined;
  /** The endpoint's name in metadata. */
  readonly name?: string | undefined;
  /** The physical address to listen on, if it differs from `address`. */
  readonly listenAddress?: string | URL | undefined;
  /** The address that clients use if the host is behind a proxy. Metadata publishes this address. */
  readonly publicAddress?: string | URL | undefined;
  /**
   * How the `To` header is checked. By default its path must match `address`, `listenAddress` or `publicAddress`.
   * `"any"` accepts every message.
   */
  readonly addressFilter?: "path" | "any" | undefined;
  /** The identity that metadata tells clients to expect of a secured service: `{ spn }`, `{ upn }` or `{ dns }`. */
  readonly identity?: EndpointIdentity | undefined;
  /** Hooks that apply only to this endpoint. They run after the host's. */
  readonly behaviors?: readonly Behavior<NoInfer<C>>[] | undefined;
}

const OPTIONS = defineOptions<EndpointOptions>({
  address: option.any,
  binding: option.any,
  contract: option.any,
  service: option.any,
  name: option.text,
  listenAddress: option.any,
  publicAddress: option.any,
  addressFilter: option.oneOf("path", "any"),
  behaviors: behaviorsOption,

  identity: endpointIdentity,
});

/** An endpoint of a host: an address, a binding and a contract. `host.addEndpoint()` creates it. */
export class ServiceEndpoint {
  readonly name: string | undefined;
  readonly identity: EndpointIdentity | undefined;
  readonly binding: Binding;
  readonly contract: ServiceContract;
  readonly service: Service;
  readonly behaviors: readonly Behavior[];
  /** The shape that its contract uses on its binding. */
  readonly shape: Shape;
  /** Values for its listener's elements. They can be set until the host opens. */
  readonly parameters: Properties = new Properties();
  readonly #options: EndpointOptions;
  readonly #knownAs: readonly URL[] | undefined;
  readonly #paths: ReadonlySet<string>;
  #listenAddress: URL;

  constructor(options: EndpointOptions, services: readonly Service[]) {
    OPTIONS.check("An endpoint", options);
    const { binding, address, listenAddress = address, publicAddress = address } = options;
    if (!isBinding(binding)) throw new ConfigurationError("An endpoint needs a binding, such as basicHttp().");

    const candidates = options.service ? [options.service] : services;
    const contracts = candidates.flatMap((service) => service.contracts);
    const contract = options.contract ?? (contracts.length === 1 ? contracts[0] : undefined);
    const service = contract && candidates.find((candidate) => candidate.contracts.includes(contract));
    if (!contract || !service) {
      const problem = contract
        ? `No service of this host implements ${contract.name}`
        : "The endpoint must say which contract it has";
      throw new ConfigurationError(
        `${problem}. Pass contract: one of ${contracts.map(({ name }) => name).join(", ")}.`,
      );
    }
    this.name = options.name;
    this.identity = options.identity;
    this.binding = binding;
    this.contract = contract;
    this.service = service;
    this.behaviors = options.behaviors ?? [];
    this.shape = chooseShape([contract], binding);
    checkProtection(contract, binding, publicAddress);
    this.#options = options;
    this.#listenAddress = parseAddress(listenAddress, binding.transport.schemes);
    const addresses = [address, listenAddress, publicAddress].map((uri) => parseAddress(uri));
    this.#knownAs = options.addressFilter === "any" ? undefined : addresses;
    this.#paths = new Set(addresses.map(({ pathname }) => normalizePath(pathname)));
    checkBehaviors(this.behaviors, [...contract.operations, ...contract.callbacks]);
  }

  /** The logical address. Once the host is open, it has the real port in place of 0. */
  get address(): string {
    const { address, listenAddress } = this.#options;
    return listenAddress === undefined ? this.listenAddress : this.#withPort(address);
  }

  get listenAddress(): string {
    return this.#listenAddress.href;
  }

  /** The address that was given for clients behind a proxy, if one was. */
  get publicAddress(): string | undefined {
    const { publicAddress } = this.#options;
    return publicAddress === undefined ? undefined : this.#withPort(publicAddress);
  }

  /** The addresses that a message may be meant for, unless it takes every `To`. */
  get knownAs(): readonly URL[] | undefined {
    return this.#knownAs;
  }

  /** Whether a message with this `To` is meant for it. As in WCF, the host name and the port are not compared. */
  accepts(to: string): boolean {
    return (
      this.#options.addressFilter === "any" ||
      (URL.canParse(to) && this.#paths.has(normalizePath(new URL(to).pathname)))
    );
  }

  /** Records where its listener listens. The host calls it. */
  listensAt(uri: URL): void {
    this.#listenAddress = uri;
  }

  #withPort(address: string | URL): string {
    const url = new URL(address);
    if (url.port === "0") url.port = this.#listenAddress.port;
    return url.href;
  }
}
