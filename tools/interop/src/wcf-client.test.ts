import { buffer } from "node:stream/consumers";
import {
  basicHttp,
  binaryEncoder,
  customBinding,
  FaultError,
  httpTransport,
  implement,
  netHttp,
  netTcp,
  ServiceHost,
  t,
  tcpTransport,
  textEncoder,
  wsHttp,
} from "indigojs";
import { beforeAll, expect, it } from "vitest";
import { Interop, MathFault } from "./contract.fixture.ts";
import { buildDotnet, DOTNET, describeWith, run } from "./peers.fixture.ts";
import { expectSample, samples } from "./samples.fixture.ts";

const overHttp = (options) => customBinding(textEncoder(options), httpTransport());
const bindings = {
  basicHttp: basicHttp(),
  wsHttp: wsHttp({ security: "none" }),
  netHttp: netHttp(),
  netTcp: netTcp({ security: "none" }),
  "gzip over tcp": netTcp({ security: "none", encoder: binaryEncoder({ compression: "gzip" }) }),
  "deflate over http": netHttp({ encoder: binaryEncoder({ compression: "deflate" }) }),
  "text over tcp": customBinding(textEncoder(), tcpTransport()),
  "UTF-16 over tcp": customBinding(textEncoder({ charset: "utf-16le" }), tcpTransport()),
  "SOAP 1.1, addressing 1.0, UTF-16BE": overHttp({ soap: "1.1", charset: "utf-16be" }),
  "SOAP 1.1, addressing 2004": overHttp({ soap: "1.1", addressing: "2004/08" }),
  "SOAP 1.2, addressing 2004": overHttp({ addressing: "2004/08" }),
  "SOAP 1.2, no addressing": overHttp({ addressing: "none" }),
};

const OTHER_CHECKS = [
  "Versioned",
  "stream",
  "ref and out",
  "message contract",
  "faults",
  "one-way",
  "large",
  "parallel",
  "unknown action",
  "unknown path",
  "unknown header",
];

let lastLog = null;
const rows = Object.keys(samples).map((name) => [
  name,
  ({ value }) => {
    expectSample(name, value);
    return samples[name];
  },
]);
const service = implement(Interop, {
  ...Object.fromEntries(rows),
  Versioned: ({ value }) => value,
  NewVersion: () => ({ Kept: "kept" }),
  Echo: ({ text }) => text,
  Reverse: async ({ data }) => (await buffer(data)).reverse(),
  Split: ({ number, note }) => ({ result: Math.floor(number / 10), remainder: number % 10, note: `${note}!` }),
  Store: ({ FileName, Stamp, Text, Count }) => ({
    Length: Text.length,
    Summary: [FileName, Stamp.Name, Text, Count].join("/"),
  }),
  Fail({ how }) {
    if (how === "typed") throw new FaultError("Cannot divide by zero", { type: MathFault, detail: { Problem: "n2" } });
    if (how === "string") throw new FaultError("With a string", { type: t.string, detail: "detail" });
    if (how === "coded")
      throw new FaultError("With a code", { subcodes: [{ localName: "OutOfStock", namespace: "urn:interop:codes" }] });
    throw new Error("Unexpected");
  },
  Log({ text }) {
    lastLog = text;
  },
  LastLog: () => lastLog,
});

describeWith(DOTNET, "Microsoft's WCF client calls an Indigo host", () => {
  let client = [];
  beforeAll(async () => {
    client = await buildDotnet("wcf-client");
  });

  it.each(Object.entries(bindings))("over %s", async (name, binding) => {
    const errors = [];
    await using host = new ServiceHost(service, {
      includeExceptionDetail: true,
      onError: (error, { source }) => source === "service" && errors.push(error),
    });
    const endpoint = host.addEndpoint({ address: `${binding.transport.schemes[0]}://127.0.0.1:0/interop`, binding });
    await host.open();
    const output = await run([...client, name, endpoint.address]);
    for (const error of errors) if (error.message !== "Unexpected") throw error;
    expect(output.trim().split("\n")).toEqual([...Object.keys(samples), ...OTHER_CHECKS].map((check) => `ok ${check}`));
  });
});
