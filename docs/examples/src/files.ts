// Streams a file to a service and back, as MTOM over HTTP. Neither side holds more than a few chunks of it.
import { createReadStream, createWriteStream } from "node:fs";
import { mkdtemp, rm } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { pipeline } from "node:stream/promises";
import { basicHttp, createClient, implement, mtomEncoder, operation, ServiceHost, serviceContract, t } from "indigojs";

const Files = serviceContract({
  name: "IFiles",
  operations: {
    Upload: operation({ input: { data: t.stream } }),
    Download: operation({ output: t.stream }),
  },
});

const folder = await mkdtemp(join(tmpdir(), "files-"));
const host = new ServiceHost(
  implement(Files, {
    Upload: ({ data }) => pipeline(data, createWriteStream(join(folder, "kept"))),
    Download: () => createReadStream(join(folder, "kept")),
  }),
);
const binding = basicHttp({ encoder: mtomEncoder(), streamed: true });
const endpoint = host.addEndpoint({ address: "http://127.0.0.1:0/files", binding });
await host.open();

async function* megabytes(count: number): AsyncGenerator<Uint8Array> {
  for (let index = 0; index < count; index++) yield new Uint8Array(1_000_000);
}

const client = createClient(Files, { address: endpoint.address, binding });
await client.Upload({ data: megabytes(50) });
let size = 0;
for await (const chunk of await client.Download()) size += chunk.length;
console.log(`${size} bytes came back.`);

await client.$close();
await host.close();
await rm(folder, { recursive: true });
