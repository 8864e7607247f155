import {
  type BuildContext,
  CommunicationError,
  connectError,
  type EndpointIdentity,
  IndigoError,
  toError,
} from "@indigojs/core";
import { checkOwnCertificate, tlsChecks, tlsClientOptions } from "@indigojs/trust";
import type { ChannelModel, ConfirmChannel, SocketOptions } from "amqplib";
import type { QueueAddress } from "./address.ts";
import type { Settings } from "./settings.ts";

const HEARTBEAT_SECONDS = 15;
const CONNECT_TIMEOUT_MS = 30_000;
const FIRST_PAUSE_MS = 100;
const LONGEST_PAUSE_MS = 5000;

const ignore = (): void => undefined;

/** What uses a link. */
interface LinkUser {
  /** Sets up each new connection. `drop` ends that connection, and has another made. */
  attach(connection: ChannelModel, channel: ConfirmChannel, drop: (cause: Error) => void): Promise<void>;
  detach(): void;
  /** The broker has stopped reading from the connection, because of an alarm. */
  blocked?(): void;
}

/** A connection to the broker with one confirming channel. Once it has been made, it is made again whenever it is lost. */
export class Link {
  /** Why nothing moves at present, for the error of a send that times out. */
  trouble: string | undefined;
  /** Whether an alarm on the broker holds up what has been published. */
  isBlocked = false;
  readonly #address: QueueAddress;
  readonly #context: Pick<BuildContext, "credentials" | "reportError">;
  readonly #settings: Settings;
  readonly #user: LinkUser;
  readonly #identity: EndpointIdentity | undefined;
  #current: { close(): Promise<void>; destroy(): void } | undefined;
  #timer: NodeJS.Timeout | undefined;
  #stopped = false;

  constructor(
    address: QueueAddress,
    context: Pick<BuildContext, "credentials" | "reportError">,
    settings: Settings,
    user: LinkUser,
    identity?: EndpointIdentity,
  ) {
    if (settings.tls === "certificate") checkOwnCertificate(context.credentials, "client");
    this.#address = address;
    this.#context = context;
    this.#settings = settings;
    this.#user = user;
    this.#identity = identity;
  }

  /**
   * Connects, with one try.
   *
   * @param lost Called when the connection is lost, which is then not made again.
   */
  async open(lost = (cause: Error): void => this.#lost(cause)): Promise<void> {
    const socket = new AbortController();
    let connection: ChannelModel | undefined;
    let channel: ConfirmChannel | undefined;
    let attached = false;
    let failure: Error | undefined;
    const drop = (cause: Error | undefined): void => {
      if (failure) return;
      failure = cause ?? new Error("the broker closed the connection");
      socket.abort();
      this.isBlocked = false;
      this.#user.detach();
      if (attached && !this.#stopped) lost(failure);
    };
    this.#current = {
      // The channel goes first, so that its last acknowledgements are not overtaken.
      close: async () => void (await channel?.close().then(() => connection?.close())),
      destroy: () => drop(undefined),
    };
    try {
      connection = await this.#connect(socket.signal);
      connection.on("error", drop).on("close", drop);
      connection.on("blocked", (reason) => {
        this.trouble = `The broker of ${this.#address.href} has an alarm, and takes no messages at present (${reason}).`;
        this.isBlocked = true;
        this.#context.reportError(new CommunicationError("SERVER_TOO_BUSY", this.trouble));
        this.#user.blocked?.();
      });
      connection.on("unblocked", () => {
        this.isBlocked = false;
        this.trouble = undefined;
      });
      channel = await connection.createConfirmChannel();
      channel.on("error", drop);
      await this.#user.attach(connection, channel, drop);
      if (failure) throw failure;
      attached = true;
      this.trouble = undefined;
    } catch (thrown) {
      const cause = failure ?? toError(thrown);
      drop(cause);
      this.#user.detach();
      throw this.#explain(cause);
    }
  }

  async close(): Promise<void> {
    this.#stopped = true;
    clearTimeout(this.#timer);
    // A broker that does not read would never answer.
    if (this.isBlocked) this.destroy();
    else await this.#current?.close().catch(ignore);
  }

  destroy(): void {
    this.#stopped = true;
    clearTimeout(this.#timer);
    this.#current?.destroy();
  }

  async #connect(signal: AbortSignal): Promise<ChannelModel> {
    // Loaded here, so that a program which only describes a binding does not wait for it.
    const amqp = await import("amqplib");
    const { host, port, tls } = this.#address;
    const { credentials } = this.#context;
    const { username = "guest", password = "guest" } = credentials;
    const byCertificate = this.#settings.tls === "certificate" && credentials.username === undefined;
    return amqp.connect(
      {
        protocol: tls ? "amqps" : "amqp",
        hostname: host,
        port,
        vhost: encodeURIComponent(this.#settings.virtualHost),
        heartbeat: HEARTBEAT_SECONDS,
      },
      {
        ...(tls && { ...tlsClientOptions(credentials), ...tlsChecks(credentials, this.#identity) }),
        credentials: byCertificate ? amqp.credentials.external() : amqp.credentials.plain(username, password),
        noDelay: true,
        timeout: CONNECT_TIMEOUT_MS,
        signal,
      } as SocketOptions,
    );
  }

  #lost(cause: Error): void {
    const message = `The connection to the broker of ${this.#address.href} was lost (${cause.message}). It is being made again.`;
    this.trouble = message;
    this.#context.reportError(new CommunicationError("CONNECTION_LOST", message, { cause }));
    this.#retry(FIRST_PAUSE_MS);
  }

  #retry(pauseMs: number): void {
    const again = (): void =>
      void this.open().catch((error: Error) => {
        if (this.#stopped) return;
        if (error.message !== this.trouble) this.#context.reportError(error);
        this.trouble = error.message;
        this.#retry(Math.min(2 * pauseMs, LONGEST_PAUSE_MS));
      });
    // At random, so that the clients of a broker that restarts do not all come at once.
    this.#timer = setTimeout(again, pauseMs * (0.5 + Math.random() / 2));
  }

  #explain(cause: Error): Error {
    if (cause instanceof IndigoError) return cause;
    const { href } = this.#address;
    const broker = `The broker of ${href}`;
    if (/ACCESS.REFUSED|ConnectionOpenOk|SASL/.test(cause.message)) {
      const remedy = `Check credentials: { username, password }, and that this user may use the virtualHost "${this.#settings.virtualHost}".`;
      return new CommunicationError("ACCESS_DENIED", `${broker} refused access (${cause.message}). ${remedy}`, {
        cause,
      });
    }
    const error = connectError(href, cause);
    if (error.code !== "ENDPOINT_NOT_FOUND") return error;
    const message = `${broker} cannot be reached (${(cause as NodeJS.ErrnoException).code}). Check the address, and that RabbitMQ is running.`;
    return new CommunicationError(error.code, message, { cause });
  }
}
