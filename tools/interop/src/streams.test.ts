import { ServiceHost } from "indigojs";
import { beforeAll, expect, it, onTestFinished } from "vitest";
import { buildDotnet, DOTNET, describeWith, run } from "./peers.fixture.ts";
import { bindingOf, files } from "./streams.fixture.ts";

const CHECKS = ["upload", "download", "empty", "message contract", "bytes", "fault", "cut"];
const STACKS = [
  "http text Streamed",
  "http mtom Streamed",
  "http mtom Buffered",
  "http12 mtom Streamed",
  "http12 mtom Buffered",
  "http12 binary Streamed",
  "http12 gzip Streamed",
  "http12 gzip Buffered",
  "http12 deflate Buffered",
  "tcp binary Streamed",
  "tcp text Streamed",
  "tcp mtom Streamed",
  "tcp mtom Buffered",
  "tcp gzip Streamed",
  "tcp deflate Streamed",
  "tcp gzip Buffered",
  "tcp deflate Buffered",
  "websocket binary Streamed",
  "websocket text Streamed",
  "websocket mtom Streamed",
];

describeWith(DOTNET, "Microsoft's client, with streams, MTOM and compression", () => {
  let client: string[];
  beforeAll(async () => {
    client = await buildDotnet("wcf-streams");
  }, 300_000);

  it.each(STACKS)("%s", async (stack) => {
    const binding = bindingOf(...stack.split(" "));
    const host = new ServiceHost(files, { onError: () => undefined });
    const endpoint = host.addEndpoint({ address: `${binding.transport.schemes[0]}://127.0.0.1:0/files`, binding });
    onTestFinished(() => host.abort());
    await host.open();
    const printed = await run([...client, ...stack.split(" "), endpoint.address]);
    expect(printed.trim().split("\n")).toEqual(CHECKS.map((name) => `ok ${name}`));
  });
});
