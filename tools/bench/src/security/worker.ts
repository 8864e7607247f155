import { deepEqual, ok } from "node:assert/strict";
import {
  BaseChannelFactory,
  BaseCommunicationObject,
  type Binding,
  basicHttp,
  createClient,
  customBinding,
  type DynamicClient,
  implement,
  type Message,
  messageSecurity,
  ServiceHost,
  type TransportElement,
} from "indigojs";
import soap from "soap";
import { ITEMS } from "../calls/workload.ts";
import { answer, rate } from "../harness.ts";
import { Bench } from "./contract.ts";
import { credentialsOf, type Keys } from "./keys.ts";
import { MODES } from "./modes.ts";

export type Load = "Add" | "Echo";
export type Question =
  | { do: "serve"; mode: string; keys: Keys }
  | { do: "connect"; mode: string; keys: Keys; address: string }
  | { do: "call"; load: Load; durationMs: number }
  | { do: "sign"; signer: "Indigo" | "soap"; keys: Keys; load: Load; durationMs: number };

const INPUTS = { Add: { n1: 100, n2: 15.99 }, Echo: { records: ITEMS } };

let client: DynamicClient;

/** A transport that encodes each message and hands over the bytes, in place of sending them. */
function sink(take: (bytes: Uint8Array) => void): TransportElement {
  return {
    kind: "transport",
    name: "sink",
    schemes: ["http"],
    shapes: () => ["one-way"],
    buildChannelListener: () => undefined as never,
    buildChannelFactory(_shape, context) {
      const encoder = context.createEncoder();
      class Channel extends BaseCommunicationObject {
        send = async (message: Message) => take(encoder.encode(message).bytes);
      }
      return new (class extends BaseChannelFactory<Channel> {
        protected onCreateChannel = () => new Channel("The sink");
      })("The sink");
    },
  };
}

/** Each makes a signed request's bytes: RSA-SHA256 over the body and a timestamp, with the certificate. */
async function signer(name: string, keys: Keys, load: Load): Promise<() => Promise<Uint8Array>> {
  const request = Bench.operations.find(({ key }) => key === load)?.request;
  const message = (): Message => request?.toMessage(INPUTS[load]) as Message;
  const { encoder } = basicHttp();
  if (name === "soap") {
    // soap is given the text ready made, while Indigo's time includes writing it.
    const plain = `${Buffer.from(encoder.createEncoder().encode(message()).bytes)}`.replace(
      "<s:Body>",
      "<s:Header></s:Header>$&",
    );
    const security = new soap.WSSecurityCert(keys.key, keys.cert, "", {
      signatureAlgorithm: "http://www.w3.org/2001/04/xmldsig-more#rsa-sha256",
      digestAlgorithm: "http://www.w3.org/2001/04/xmlenc#sha256",
    });
    return async () => Buffer.from(security.postProcess(plain, "s"));
  }
  let last: Uint8Array;
  const options = {
    version: "1.0",
    secureConversation: false,
    protectionLevel: "sign",
    algorithmSuite: "Basic256Sha256",
  } as const;
  const transport = sink((bytes) => {
    last = bytes;
  });
  const binding = customBinding(messageSecurity("certificate", options), encoder, transport);
  const factory = binding.buildChannelFactory("one-way", { credentials: keys });
  await factory.open();
  const channel = factory.createChannel("http://127.0.0.1/bench");
  await channel.open();
  return () => channel.send(message()).then(() => last);
}

answer(async (question: Question) => {
  if (question.do === "call")
    return {
      rate: await rate(
        () => client[question.load]?.(INPUTS[question.load]) as Promise<unknown>,
        16,
        question.durationMs,
      ),
    };
  if (question.do === "sign") {
    const sign = await signer(question.signer, question.keys, question.load);
    ok(
      `${Buffer.from(await sign())}`.match(/DigestValue>[^<]/g)?.length === 2,
      `${question.signer} does not sign two parts.`,
    );
    return { rate: await rate(sign, 1, question.durationMs) };
  }
  const binding = MODES[question.mode]?.() as Binding;
  const credentials = credentialsOf(question.keys);
  if (question.do === "connect") {
    client = createClient(Bench, { address: question.address, binding, credentials }) as DynamicClient;
    deepEqual(await client.Echo?.(INPUTS.Echo), ITEMS);
    return {};
  }
  const service = {
    Add: ({ n1, n2 }: typeof INPUTS.Add) => n1 + n2,
    Echo: ({ records }: typeof INPUTS.Echo) => records,
  };
  const host = new ServiceHost(implement(Bench, service as never), { credentials });
  const endpoint = host.addEndpoint({ address: `${binding.transport.schemes[0]}://127.0.0.1:0/bench`, binding });
  await host.open();
  return { address: endpoint.address };
});
