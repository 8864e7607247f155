import {
  dataContract,
  FaultError,
  implement,
  messageContract,
  operation,
  serviceContract,
  t,
  textEncoder,
} from "indigojs";
import { hosted } from "./hosting.fixture.ts";
import { alice, ca, service } from "./rsa-certificates.fixture.ts";

export * from "./rsa-certificates.fixture.ts";

export const PASSWORD = "correct <horse> & battery";
export const Problem = dataContract({ name: "Problem", namespace: "urn:bank", members: { Why: t.string } });
const Order = messageContract({ name: "Order", headers: { Account: t.string.optional() }, body: { Sum: t.int } });
const Receipt = messageContract({ name: "Receipt", headers: { Account: t.string.optional() }, body: { Sum: t.int } });

export const Bank = serviceContract({
  name: "IBank",
  namespace: "urn:bank",
  operations: {
    Echo: operation({ input: { text: t.string }, output: t.string }),
    Who: operation({ output: t.string }),
    Pay: operation({ input: Order, output: Receipt }),
    Fail: operation({ faults: [Problem] }),
    Touch: operation({}),
    Note: operation({ input: { text: t.string }, oneWay: true }),
  },
});

export const hostCredentials = {
  ...service,
  ca,
  checkPassword: ({ username, password }) => /^(?:alice|bob)$/.test(username) && password === PASSWORD,
  passwordOf: ({ username }) => (username === "alice" ? PASSWORD : undefined),
};
export const clientCredentials = { ...alice, ca, username: "alice", password: PASSWORD, serviceCert: service.cert };

/** Opens a bank. `calls` has all that reached an operation. */
export async function bank(binding, { credentials, endpoint, ...options } = {}) {
  const calls = [];
  const seen = (result) => (input, context) => {
    calls.push({ ...input, identity: context.identity, session: context.sessionId });
    return result(input, context);
  };
  const implementation = implement(Bank, {
    Echo: seen(({ text }) => text),
    Who: seen((_input, { identity }) => (identity ? `${identity.kind} ${identity.name}` : "nobody")),
    Pay: seen((order) => order),
    Fail: seen(() => {
      throw new FaultError("No funds", { type: Problem, detail: { Why: "overdrawn" } });
    }),
    Touch: seen(() => undefined),
    Note: seen(() => undefined),
  });
  const host = await hosted(implementation, binding, {
    credentials: { ...hostCredentials, ...credentials },
    endpoint,
    ...options,
  });
  const connect = (own = {}, more = {}) => host.connect({ credentials: { ...clientCredentials, ...own }, ...more });
  return { ...host, calls, connect };
}

/** An encoder that keeps the text that passes it, and lets a test change that. */
export function wiretap() {
  const tap = { sent: [], received: [], onSend: (text) => text, onReceive: (text) => text };
  const tapped = (element) => ({
    ...element,
    withDefaultVersion: (version) => tapped(element.withDefaultVersion(version)),
    createEncoder(options) {
      const inner = element.createEncoder(options);
      return {
        messageVersion: inner.messageVersion,
        contentType: inner.contentType,
        accepts: (type) => inner.accepts(type),
        encode(message) {
          const { bytes, contentType } = inner.encode(message);
          tap.sent.push(tap.onSend(`${Buffer.from(bytes)}`));
          return { bytes: Buffer.from(tap.sent.at(-1)), contentType };
        },
        decode(bytes, type) {
          tap.received.push(`${Buffer.from(bytes)}`);
          return inner.decode(Buffer.from(tap.onReceive(tap.received.at(-1))), type);
        },
      };
    },
  });
  return Object.assign(tap, { encoder: tapped(textEncoder()) });
}

export const actionsIn = (texts) => texts.map((text) => /<a:Action[^>]*>([^<]*)/.exec(text)[1]);
