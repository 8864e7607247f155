import { buffer } from "node:stream/consumers";
import { basicHttp, createClient, ExceptionDetail, FaultError, netHttp, netTcp, t, wsHttp } from "indigojs";
import { afterAll, beforeAll, describe, expect, it, vi } from "vitest";
import { Interop, MathFault } from "./contract.fixture.ts";
import { freePort } from "./free-ports.mjs";
import { buildMono, describeWith, MONO, start } from "./peers.fixture.ts";
import { expectSample, samples } from "./samples.fixture.ts";

const bindings = {
  basicHttp: basicHttp(),
  wsHttp: wsHttp({ security: "none" }),
  netHttp: netHttp(),
  netTcp: netTcp({ security: "none" }),
};

// What Mono itself loses on the way back, after it has checked that the value arrived whole.
function asMonoSends(row, { encoder }) {
  const sample = samples[row];
  // Its text writer leaves carriage returns unescaped.
  if (row === "Texts" && encoder.name === "textEncoder")
    return { ...sample, Strings: sample.Strings.map((text) => text?.replace(/\r\n?/g, "\n") ?? null) };
  return sample;
}

function clientSuite(getCommand, isMono) {
  describe.each(Object.entries(bindings))("over %s", (name, binding) => {
    let peer = null;
    let address = "";
    const connect = async () => {
      const client = createClient(Interop, {
        address,
        binding: binding.with({ sendTimeoutMs: 20_000, closeTimeoutMs: 5000 }),
      });
      // Mono now and then overlooks a new net.tcp connection.
      await vi.waitFor(() => client.$open({ timeoutMs: 1500 }), { timeout: isMono ? 30_000 : 3000 });
      return client;
    };
    beforeAll(async () => {
      address = `${binding.transport.schemes[0]}://127.0.0.1:${await freePort()}/interop`;
      peer = start([...getCommand(), name, address]);
      await peer.waitFor("ready");
    });
    afterAll(() => peer?.stop());

    it.each(Object.keys(samples))("carries %s both ways", async (row) => {
      await using client = await connect();
      expectSample(row, await client[row]({ value: samples[row] }), isMono ? asMonoSends(row, binding) : samples[row]);
    });

    it("writes back the members of a newer version", async () => {
      await using client = await connect();
      const value = await client.NewVersion();
      expect(value.$unknown.map(({ element }) => element.localName)).toEqual(["Added", "Later"]);
      expect((await client.Versioned({ value })).Kept).toBe("kept");
    });

    it("carries a stream", async () => {
      await using client = await connect();
      expect([...(await buffer(await client.Reverse({ data: Uint8Array.of(1, 2, 3, 4) })))]).toEqual([4, 3, 2, 1]);
    });

    it("gives ref and out parameters", async () => {
      await using client = await connect();
      expect(await client.Split({ number: 47, note: "hi" })).toEqual({ result: 4, remainder: 7, note: "hi!" });
    });

    it("carries a message contract", async () => {
      await using client = await connect();
      const upload = {
        FileName: "a.txt",
        Stamp: { $type: "Circle", Name: "seal", Radius: 0 },
        Text: "hello",
        Count: 2,
      };
      expect(await client.Store(upload)).toEqual({ Length: 5, Summary: "a.txt/seal/hello/2" });
    });

    it.each([
      ["typed", { message: "Cannot divide by zero", type: MathFault, detail: { Problem: "n2" } }],
      ["string", { message: "With a string", type: t.string, detail: "detail" }],
      [
        "coded",
        { message: "With a code", fault: { subcodes: [{ localName: "OutOfStock", namespace: "urn:interop:codes" }] } },
      ],
      ["other", { message: "Unexpected", type: ExceptionDetail, detail: { Message: "Unexpected" } }],
    ])("gets the %s fault, and the next call works", async (how, expected) => {
      const client = await connect();
      const error = await client.Fail({ how }).catch((thrown) => thrown);
      expect(error).toBeInstanceOf(FaultError);
      // Mono turns a fault with no detail into an internal error.
      const { type, ...facts } =
        isMono && how === "coded" ? { message: expected.message, type: ExceptionDetail } : expected;
      expect(error.type === type).toBe(true);
      expect(error).toMatchObject(facts);
      // WCF ends a session after an unexpected error.
      if (how !== "other") expect(await client.Echo({ text: "next" })).toBe("next");
      client.$abort();
    });

    it("makes a one-way call", async () => {
      await using client = await connect();
      expect(await client.Log({ text: name })).toBeUndefined();
      await expect.poll(() => client.LastLog()).toBe(name);
    });

    it("has many calls in flight", async () => {
      await using client = await connect();
      const texts = Array.from({ length: 8 }, (_, index) => `${index}`);
      expect(await Promise.all(texts.map((text) => client.Echo({ text })))).toEqual(texts);
    });
  });
}

describeWith(MONO, "Indigo's client calls a Mono host", () => {
  let command = [];
  beforeAll(async () => {
    command = await buildMono("mono-host", "shared");
  });
  clientSuite(() => command, true);
});

// Any other host that takes the arguments of peers/mono-host can be put through the same suite.
if (process.env.INDIGO_WCF_HOST) {
  describe("Indigo's client calls the host in INDIGO_WCF_HOST", () =>
    clientSuite(() => process.env.INDIGO_WCF_HOST.split(" ")));
}
