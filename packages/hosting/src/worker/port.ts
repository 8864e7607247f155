import { randomUUID } from "node:crypto";
import type { IncomingMessage, ServerResponse } from "node:http";
import type { Server, Socket } from "node:net";
import type { ConfiguredAddress } from "@indigojs/config";
import { Binding, type Credentials, normalizePath, Properties, socketHost } from "@indigojs/core";
import { type PortOwner, portOwner } from "@indigojs/core/hosting";
import { binaryEncoder } from "@indigojs/encoder-binary";
import { attachRoute, type HttpServerOptions, respondWithText } from "@indigojs/http-server";
import { tcpTransport } from "@indigojs/transport-tcp";
import type { PortRequest } from "../protocol.ts";
import type { Activation } from "./activation.ts";
import { importService } from "./modules.ts";
import { isSticky, type Traffic } from "./traffic.ts";

const SCHEMES: Readonly<Record<string, readonly [scheme: string, port: number]>> = {
  "http:": ["http", 80],
  "ws:": ["http", 80],
  "https:": ["https", 443],
  "wss:": ["https", 443],
  "net.tcp:": ["net.tcp", 808],
  "soap.tcp:": ["net.tcp", 808],
};

/** The port of an address, unless its transport is one that the host cannot listen for. */
export function portOf(address: string): PortRequest | undefined {
  const url = new URL(address);
  const [scheme, usual] = SCHEMES[url.protocol] ?? [];
  const port = url.port === "" ? usual : Number(url.port);
  return scheme && port !== undefined
    ? { key: `${scheme}://${url.hostname.toLowerCase()}:${port}`, host: socketHost(url), port }
    : undefined;
}

interface Tenant extends ConfiguredAddress {
  readonly path: string;
  readonly sticky: boolean;
  readonly activation: Activation;
}

function optionsOf({ binding }: ConfiguredAddress): HttpServerOptions {
  return binding?.transport.options ?? {};
}

const wantsCertificate = (tenant: Tenant): boolean =>
  [optionsOf(tenant).security ?? []]
    .flat()
    .some((value) => typeof value === "object" && value.http?.tls === "certificate");

const authenticates = (tenant: Tenant): boolean =>
  [optionsOf(tenant).security ?? []].flat().some((value) => typeof value === "object" && value.http?.authentication);

/** A port as a worker sees it: the transport's own server, fed with the host's connections. */
export class HostedPort implements PortOwner {
  readonly request: PortRequest;
  readonly #traffic: Traffic;
  readonly #isReady: () => boolean;
  // The longest path comes first.
  readonly #tenants: Tenant[] = [];
  #server: Server | undefined;
  #connections = 0;

  constructor(request: PortRequest, traffic: Traffic, isReady: () => boolean) {
    this.request = request;
    this.#traffic = traffic;
    this.#isReady = isReady;
  }

  get draining(): boolean {
    return this.#traffic.draining;
  }

  add(address: ConfiguredAddress, activation: Activation): void {
    this.#tenants.push({
      ...address,
      path: normalizePath(new URL(address.address).pathname),
      sticky: isSticky(address),
      activation,
    });
    this.#tenants.sort((a, b) => b.path.length - a.path.length);
  }

  /** Has the transport make its server. The services' listeners then share it, as any on one port do. */
  async open(realPort: number): Promise<void> {
    const origin = this.request.key.replace(/\d+$/, `${realPort}`);
    const parameters = new Properties().set(portOwner, this);
    const tenant = this.#tenants.find(wantsCertificate) ?? (this.#tenants[0] as Tenant);
    const { preambleTimeoutMs, keepAliveTimeoutMs, maxConnections, security } = optionsOf(tenant);
    if (origin.startsWith("net.tcp")) {
      const binding = new Binding([binaryEncoder(), tcpTransport({ preambleTimeoutMs, maxConnections })]);
      return binding.buildChannelListener("duplex-session", `${origin}/${randomUUID()}`, { parameters }).open();
    }
    let credentials: Credentials = tenant.credentials;
    // The handshake comes before the first message, so a certificate that only code has must be fetched now.
    if (
      origin.startsWith("https") &&
      (!(credentials.cert || credentials.pfx) || (wantsCertificate(tenant) && !credentials.ca && !credentials.peers))
    )
      credentials = { ...credentials, ...(await importService(tenant.activation.service)).options.credentials };
    const context = { credentials, parameters, reportError: (error: Error) => console.error(error) };
    const options = {
      preambleTimeoutMs,
      keepAliveTimeoutMs,
      maxConnections,
      ...(wantsCertificate(tenant) && { security }),
    };
    const mayAuthenticate = this.#tenants.some(authenticates);
    for (const [path, isGood] of Object.entries({ healthz: (): boolean => true, readyz: this.#isReady })) {
      const request = (_request: IncomingMessage, response: ServerResponse): void =>
        isGood() ? respondWithText(response, 200, "ok") : respondWithText(response, 503, "not ready");
      await attachRoute(new URL(`${origin}/${path}`), { request, mayAuthenticate }, options, context).listening;
    }
  }

  adopt(server: Server): void {
    this.#server = server;
    if (!this.request.key.startsWith("http")) return;
    for (const event of ["request", "upgrade"]) {
      const listeners = server.listeners(event);
      server
        .removeAllListeners(event)
        .on(event, (request: IncomingMessage, second: ServerResponse | Socket, ...rest) => {
          const target = request.url ?? "/";
          const path =
            target[0] !== "/" && URL.canParse(target) ? new URL(target).pathname : (target.split("?")[0] as string);
          const tenant = /^\/(?:healthz|readyz)$/.test(path) ? undefined : this.#tenantAt(path);
          const response = event === "request" ? (second as ServerResponse) : undefined;
          if (response) this.#traffic.request(request, response, tenant?.sticky ?? false);
          else request.socket.on("error", () => request.socket.destroy());
          const pass = (): void => {
            if (response && tenant?.activation.error)
              respondWithText(response, 503, "The service could not be loaded. The host's log says why.");
            else if (!request.socket.destroyed) for (const listener of listeners) listener(request, second, ...rest);
          };
          const loading = tenant?.activation.activate();
          if (loading) void loading.then(pass);
          else pass();
        });
    }
    // It is then that Node begins to hold connections to their deadlines.
    server.emit("listening");
  }

  activate(path: string): Promise<void> | undefined {
    return this.#tenantAt(path)?.activation.activate();
  }

  take(socket: Socket): void {
    const server = this.#server as Server & { allowHalfOpen: boolean };
    socket.on("error", () => socket.destroy());
    if (this.#connections >= server.maxConnections) {
      socket.destroy();
      return;
    }
    this.#connections++;
    socket.once("close", () => this.#connections--).allowHalfOpen = server.allowHalfOpen;
    this.#traffic.connection(socket);
    server.emit("connection", socket);
  }

  // A behaviour may add endpoints below a service's own, as MEX is.
  #tenantAt(path: string): Tenant | undefined {
    const wanted = `${normalizePath(path)}/`;
    return this.#tenants.find((tenant) => wanted.startsWith(`${tenant.path}/`));
  }
}
