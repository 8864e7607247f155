import type { IncomingMessage, ServerResponse } from "node:http";
import type { Socket } from "node:net";
import { setTimeout as sleep } from "node:timers/promises";
import type { ConfiguredAddress } from "@indigojs/config";
import { isSessionShape, type Message } from "@indigojs/core";
import { dialogs } from "@indigojs/core/dialogs";
import { reconnectHeader } from "@indigojs/core/hosting";
import { receiveContext } from "@indigojs/core/queues";
import type { RouterBehavior } from "@indigojs/routing";
import type { Behavior, Session } from "@indigojs/service-model";

// Over a second, after which Indigo's client looks for the end of its session before it calls.
const QUIET_MS = 1200;
const POLL_MS = 50;

interface SessionUse {
  calls: number;
  lastActive: number;
  /** Its end would lose something, so a client does not replace it by itself. */
  readonly stateful: boolean;
}

interface HttpUse {
  response: ServerResponse;
  /** It carries a session, whose next message must reach this worker too. */
  sticky: boolean;
  lastActive: number;
}

/** Whether an endpoint has sessions over HTTP that live only in this worker's memory. */
export function isSticky({ address, binding }: ConfiguredAddress): boolean {
  if (!binding || !/^https?:/.test(address) || !binding.transport.shapes([]).includes("request-reply")) return false;
  return binding.shapes.every(isSessionShape) && !binding.get(dialogs)?.durable;
}

/** A response after which the client is to connect anew. NTLM needs the connection for its further legs. */
function closeAfter(response: ServerResponse): void {
  const { writeHead } = response;
  response.writeHead = function (this: ServerResponse, status: number, ...rest: unknown[]) {
    if (status !== 401) this.shouldKeepAlive = false;
    return Reflect.apply(writeHead, this, [status, ...rest]);
  };
}

/**
 * Tracks a worker's calls in progress, and moves its clients to the next worker. Closing a busy connection could lose a
 * call in transit, so each client is told to leave in a reply, and only idle connections are closed from this side.
 */
export class Traffic {
  draining = false;
  readonly #sockets = new Set<Socket>();
  readonly #http = new Map<Socket, HttpUse>();
  readonly #sessions = new Map<Session, SessionUse>();
  #hurry = false;
  #calls = 0;
  #lastActive = 0;

  connection(socket: Socket): void {
    this.#lastActive = performance.now();
    this.#sockets.add(socket.once("close", () => this.#sockets.delete(socket)));
  }

  request({ socket }: IncomingMessage, response: ServerResponse, sticky: boolean): void {
    if (!this.#http.has(socket)) socket.once("close", () => this.#http.delete(socket));
    this.#lastActive = performance.now();
    this.#http.set(socket, { response, sticky, lastActive: this.#lastActive });
    if (this.draining && !sticky) closeAfter(response);
  }

  /** Counts some work as a call under way. */
  async during<T>(work: () => Promise<T>): Promise<T> {
    this.#calls++;
    try {
      return await work();
    } finally {
      this.#calls--;
      this.#lastActive = performance.now();
    }
  }

  /** @param isStateful Whether the session of a message would be missed if this side ended it. */
  behavior(isStateful: (message: Message) => boolean): Behavior & RouterBehavior {
    return {
      intercept: (call, next) => {
        const context = call.direction === "incoming" ? call.context : undefined;
        // A durable dialog is left in its store, for the next worker to take up.
        if (context?.dialog?.durable) return next();
        // A queue never goes quiet by itself. To close its host stops it, and finishes the messages that it has.
        if (context?.message.properties.get(receiveContext)) return next();
        const session = context?.session;
        if (context === undefined || session === undefined) return this.during(next);
        const use = this.#useOf(session, () => isStateful(context.message));
        use.calls++;
        return this.during(next).finally(() => {
          use.calls--;
          use.lastActive = performance.now();
          if (this.draining) context.replyHeaders.push(reconnectHeader());
        });
      },
      interceptForward: async (_forwarding, next) => {
        const reply = await this.during(next);
        if (this.draining && reply?.headers.relatesTo !== undefined) reply.headers.add(reconnectHeader());
        return reply;
      },
    };
  }

  /** @param hurry Whether to end sessions that are at rest, in place of waiting for their clients. */
  begin(hurry: boolean): void {
    this.#hurry ||= hurry;
    if (this.draining) return;
    this.draining = true;
    for (const { response, sticky } of this.#http.values()) if (!sticky && !response.headersSent) closeAfter(response);
  }

  /** Resolves when nothing is under way, or at a deadline. */
  async quiet(deadline: number): Promise<void> {
    for (let now = performance.now(); now < deadline; now = performance.now()) {
      for (const [session, { calls, lastActive, stateful }] of this.#sessions) {
        if (calls > 0 || now - lastActive < QUIET_MS || (stateful && !this.#hurry)) continue;
        this.#sessions.delete(session);
        session.close();
      }
      let busy = this.#calls + this.#sessions.size > 0;
      for (const [socket, use] of this.#http) {
        if (use.sticky) continue;
        if (!use.response.writableFinished) use.lastActive = now;
        if (now - use.lastActive > QUIET_MS) socket.destroy();
        else busy = true;
      }
      if (!busy && (this.#sockets.size === 0 || now - this.#lastActive > QUIET_MS)) return;
      await sleep(POLL_MS);
    }
  }

  #useOf(session: Session, isStateful: () => boolean): SessionUse {
    let use = this.#sessions.get(session);
    if (use === undefined) {
      use = { calls: 0, lastActive: 0, stateful: isStateful() };
      this.#sessions.set(session, use);
      void session.ended.then(() => this.#sessions.delete(session));
    }
    return use;
  }
}
