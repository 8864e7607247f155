import { operation, type ServiceContract, serviceContract } from "@indigojs/contract";
import { type Binding, FaultError, Message } from "@indigojs/core";
import {
  type DynamicClient,
  type DynamicClientOptions,
  ServiceDescription,
  type SupportedEndpoint,
} from "@indigojs/metadata";
import { passiveCallbacks } from "../callbacks.ts";
import type { LoggedCall } from "./calls.ts";

/** A contract whose messages go out as they were logged, and come back as they were sent. */
function untyped(
  { name, namespace, session, operations, definition }: ServiceContract,
  binding: Binding,
): ServiceContract {
  const entries = operations.map(({ key, action, reply, definition: { protectionLevel } }) => [
    key,
    operation({
      input: Message,
      action,
      protectionLevel,
      ...(reply ? { output: Message, replyAction: "*" } : { oneWay: true }),
    }),
  ]);
  const isDuplex = binding.shapes.some((shape) => shape.startsWith("duplex"));
  return serviceContract({
    name,
    namespace,
    session,
    operations: Object.fromEntries(entries),
    callback: isDuplex ? definition.callback : undefined,
  });
}

/** Sends logged calls, those of each logged session on a session of their own. */
export class Sessions {
  readonly #endpointOf: (call: LoggedCall) => Promise<{ endpoint: SupportedEndpoint; options: DynamicClientOptions }>;
  readonly #clients = new Map<string, DynamicClient>();
  readonly #last = new Map<string, LoggedCall>();

  constructor(
    calls: readonly LoggedCall[],
    endpointOf: (call: LoggedCall) => Promise<{ endpoint: SupportedEndpoint; options: DynamicClientOptions }>,
  ) {
    this.#endpointOf = endpointOf;
    for (const call of calls) this.#last.set(keyOf(call), call);
  }

  /** Returns the reply, which may be a fault. A one-way call has none. */
  async send(call: LoggedCall, timeoutMs: number | undefined): Promise<Message | undefined> {
    const key = keyOf(call);
    const client = this.#clients.get(key) ?? (await this.#connect(call));
    this.#clients.set(key, client);
    try {
      const reply = (await client[call.operation.key]?.(call.request, { timeoutMs })) as Message | undefined;
      if (call.operation.terminating || this.#last.get(key) === call) {
        this.#clients.delete(key);
        await client.$close({ timeoutMs });
      }
      return reply;
    } catch (thrown) {
      if (thrown instanceof FaultError) return new Message({ body: thrown.fault });
      this.#clients.delete(key);
      client.$abort();
      throw thrown;
    }
  }

  abort(): void {
    for (const client of this.#clients.values()) client.$abort();
  }

  async #connect(call: LoggedCall): Promise<DynamicClient> {
    const { endpoint, options } = await this.#endpointOf(call);
    const contract = untyped(call.contract, endpoint.binding);
    const parts = {
      contracts: [contract],
      endpoints: [{ ...endpoint, contract }],
      types: [],
      elements: [],
      warnings: [],
    };
    return new ServiceDescription(parts).createClient({ ...options, callbacks: passiveCallbacks(contract) });
  }
}

function keyOf({ contract, exchange, version }: LoggedCall): string {
  return `${contract.name} ${version.soap} ${version.addressing} ${exchange.session}`;
}
