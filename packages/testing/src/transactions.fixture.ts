import {
  currentTransaction,
  customBinding,
  FaultError,
  httpTransport,
  implement,
  operation,
  serviceContract,
  t,
  tcpTransport,
  textEncoder,
  transactionFlow,
  transactionManager,
} from "indigojs";
import { onTestFinished } from "vitest";
import { hosted } from "./hosting.fixture.ts";

export const Bank = serviceContract({
  name: "IBank",
  operations: {
    Book: operation({ input: { text: t.string }, transactionFlow: "mandatory" }),
    Look: operation({ output: t.string, transactionFlow: "allowed" }),
    Plain: operation({ output: t.string }),
  },
});

/** An encoder that records what it sends, and fails to send what `drops` picks. */
function tapped(sent, drops = (_name) => false) {
  const element = textEncoder();
  const createEncoder = (options) => {
    const inner = textEncoder().createEncoder(options);
    const encode = inner.encode.bind(inner);
    inner.encode = (message) => {
      if (drops(message.headers.action?.split("/").at(-1))) throw new Error("lost");
      const encoded = encode(message);
      sent.push(inner.decode(Buffer.from(encoded.bytes)));
      return encoded;
    };
    return inner;
  };
  return { ...element, createEncoder };
}

/** A resource whose work is a list of texts. It votes no when one is "veto". */
function listResource() {
  const [prepared, committed] = [new Map(), []];
  return {
    name: "list",
    prepared,
    committed,
    async begin(id) {
      const connection = [];
      const prepare = async () => {
        if (connection.includes("veto")) throw new Error("vetoed");
        prepared.set(id, connection);
      };
      return { connection, prepare, abandon: async () => undefined };
    },
    async commit(id) {
      committed.push(...(prepared.get(id) ?? []));
      prepared.delete(id);
    },
    rollback: async (id) => void prepared.delete(id),
    recover: async (prefix) => [...prepared.keys()].filter((id) => id.startsWith(prefix)),
  };
}

/** A manager with a resource. `restart` replaces it with one that has only the log and the resource. */
export async function node({ sent = [], drops = undefined, ...options } = {}) {
  const records = new Map();
  const log = {
    write: async (record) => void records.set(record.key, record),
    remove: async (key) => void records.delete(key),
    list: async () => [...records.values()],
  };
  const self = { records, log, sent, resource: listResource(), manager: null, restart: null };
  self.restart = async (more = {}) => {
    const address = self.manager?.address ?? "http://127.0.0.1:0/tx";
    self.manager?.abort();
    await new Promise((resolve) => setTimeout(resolve, self.manager ? 50 : 0));
    const binding = customBinding(tapped(sent, drops), httpTransport());
    const settings = {
      address,
      binding,
      log,
      resources: [self.resource],
      retryIntervalMs: 50,
      onError: () => undefined,
    };
    self.manager = transactionManager({ ...settings, ...options, ...more });
    await self.manager.open();
  };
  onTestFinished(() => self.manager.abort());
  await self.restart();
  return self;
}

/** A node with a service. `next` is another one, which its `Book` calls too. */
export async function bank({ next = undefined, ...options } = {}) {
  const self = await node(options);
  const id = () => currentTransaction({ optional: true })?.id ?? "none";
  const service = implement(Bank, {
    async Book({ text }) {
      (await currentTransaction().enlist(self.resource)).push(text);
      if (text === "fail") throw new FaultError("No funds");
      await next?.client.Book({ text: text.replace("then ", "") });
    },
    Look: id,
    Plain: id,
  });
  const binding = customBinding(transactionFlow({ manager: self.manager }), tapped(self.sent), tcpTransport());
  const { connect } = await hosted(service, binding);
  return Object.assign(self, { connect, client: connect() });
}
