import type { ServiceContract } from "@indigojs/contract";
import {
  adviceOn,
  type Binding,
  ConfigurationError,
  type Credentials,
  definedOnly,
  defineOptions,
  option,
} from "@indigojs/core";
import { Port, type PortExtension, type PortOptions, portOptions } from "@indigojs/ports";
import type { Router, RouterOptions } from "@indigojs/routing";
import {
  type Client,
  type ClientOptions,
  type ClientSettings,
  clientOptions,
  createClient,
  type Service,
  type ServiceHost,
} from "@indigojs/service-model";
import { chooseClient, settingsOf } from "./clients.ts";
import { listenable } from "./endpoints.ts";
import { refuse } from "./file/node.ts";
import { positionsOf } from "./guards/position.ts";
import {
  addressesOf,
  type ConfiguredAddress,
  type ConfiguredHostOptions,
  createHost,
  type ServiceChoice,
} from "./hosts.ts";
import { type ConfigOptions, readModel } from "./model.ts";
import { type ConfigReport, reportOn } from "./report.ts";
import { createRouter } from "./routing/router.ts";

/** Client options that override the configuration file. Credentials are merged, and behaviours run after the file's. */
export type ConfiguredClientOptions<C extends ServiceContract> = Omit<ClientOptions<C>, "address" | "binding"> &
  Partial<Pick<ClientSettings, "address" | "binding">> & {
    /** The name of an `<endpoint>` in `<client>`. Default: the only endpoint that has the contract. */
    readonly endpoint?: string | undefined;
  };

const CLIENT = defineOptions<object>({ ...clientOptions.rules, endpoint: option.text });

/** A service declared in a configuration file, with the information needed to locate its code. */
export interface ConfiguredService {
  /** The value to pass as the `name` option to select this service. */
  readonly name: string;
  /** How it is declared. `"activation"` is a `<serviceActivations>` entry, equivalent to a `.svc` file at `path`. */
  readonly kind: "service" | "router" | "environment" | "activation";
  readonly path?: string | undefined;
  /** Whether the file specifies an address for it. */
  readonly hasAddress: boolean;
  /** The types that implement it, and their modules if the file names them. */
  readonly sources: readonly { readonly type: string; readonly module: string | undefined }[];
}

/** A loaded configuration file. Its `create…` methods throw if a setting that they depend on is not supported. */
export interface Configuration extends Omit<ConfigReport, "mistakes">, AsyncDisposable {
  readonly file: string;
  readonly services: readonly ConfiguredService[];
  /**
   * Creates a host with the service's configured endpoints, or default endpoints at its base addresses. It does not
   * open it.
   */
  createHost(service: Service | readonly Service[], options?: ConfiguredHostOptions): Promise<ServiceHost>;
  /** Creates a client for a configured endpoint. Pass the endpoint's name, or an options object. */
  createClient<C extends ServiceContract>(
    contract: C,
    options?: string | NoInfer<ConfiguredClientOptions<C>>,
  ): Client<C>;
  /** Creates the router for a service that has `<routing>`. It does not open it. */
  createRouter(
    options?: ServiceChoice & Partial<RouterOptions> & { readonly credentials?: Credentials | undefined },
  ): Promise<Router>;
  /** Creates the port for a `<serviceEnvironment>`, which defaults to `main`. It does not open it. */
  createPort(environment?: string, options?: Partial<PortOptions>): Port;
  /** Returns the addresses on which a service would listen, without loading the service's code. */
  addressesOf(service: ServiceChoice): Promise<ConfiguredAddress[]>;
  /** Closes the stores that the file configures. Close hosts and clients first. */
  close(): Promise<void>;
}

export async function loadConfig(file: string, options?: ConfigOptions): Promise<Configuration> {
  const model = await readModel(file, options);
  const { mistakes, ...report } = await reportOn(model);
  if (mistakes.length > 0) throw new ConfigurationError(mistakes.join("\n"));
  if (options?.onWarning) for (const warning of report.warnings) await options.onWarning(warning);
  else if (report.warnings.length > 0)
    process.emitWarning(
      `Settings of ${file} that are not honoured: ${report.warnings.length}. To list them, run indigo config check on it.`,
    );
  const close = async (): Promise<void> =>
    void (await Promise.all(model.resources.map((resource) => resource.close())));
  return {
    ...report,
    file,
    services: [
      ...[...model.services, ...model.environments].map(
        ({ name, sources, baseAddresses, endpoints, behavior, port }): ConfiguredService => ({
          name,
          kind: port ? "environment" : behavior.hints.routing ? "router" : "service",
          hasAddress:
            baseAddresses.length > 0 ||
            (endpoints.length > 0 && endpoints.every(({ address }) => address.includes("://"))),
          sources,
        }),
      ),
      ...model.activations.map(
        ({ type, module, path }): ConfiguredService => ({
          name: type,
          kind: "activation",
          path,
          hasAddress: false,
          sources: [{ type, module }],
        }),
      ),
    ],
    createHost: (service, given = {}) => createHost(model, [service].flat(), given),
    createClient<C extends ServiceContract>(
      contract: C,
      given: string | ConfiguredClientOptions<C> = {} as ConfiguredClientOptions<C>,
    ) {
      if (typeof given !== "string") CLIENT.check("createClient()", given);
      const { endpoint, ...rest } = (
        typeof given === "string" ? { endpoint: given } : given
      ) as Partial<ClientSettings> & { endpoint?: string };
      return createClient(
        contract,
        settingsOf(model, chooseClient(model, contract, endpoint), rest) as ClientOptions<C>,
      );
    },
    createRouter: (given = {}) => createRouter(model, given),
    createPort(name = "main", given = {}) {
      portOptions.check("createPort()", given as PortOptions);
      const environment = model.environments.find((each) => each.name === name);
      if (environment === undefined)
        throw new ConfigurationError(
          `${file} has no service environment named ${name}. ${adviceOn(
            name,
            model.environments.map((each) => each.name),
          )}`,
        );
      const { identity = environment.baseAddresses.map(listenable)[0], binding = environment.port?.binding } = given;
      const address = given.listenAddress ?? identity;
      const guarded =
        binding && address
          ? positionsOf(model, name, `${address}`, []).flatMap(
              (each) => model.guards.judge(each, binding, false).obstacles,
            )
          : [];
      refuse(`The port of ${name}`, [...model.obstacles, ...environment.obstacles, ...guarded]);
      const behavior = environment.behavior.traced(model.telemetry);
      const extensions = behavior.behaviors().filter((each) => "extendPort" in each) as PortExtension[];
      return new Port({
        binding: binding as Binding,
        identity,
        ...definedOnly(given),
        credentials: behavior.serviceCredentialsWith(given.credentials, model.plugins),
        extensions: [...extensions, ...(given.extensions ?? [])],
      });
    },
    addressesOf: (service) => addressesOf(model, service),
    close,
    [Symbol.asyncDispose]: close,
  };
}
