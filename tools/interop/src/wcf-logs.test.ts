// The viewer on a message log that a real WCF writes. UPDATE_FIXTURES=1 keeps both logs for the unit tests.
import { copyFileSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { readExchanges } from "@indigojs/trace-viewer";
import { basicHttp, createClient, withLogging, wsHttp } from "indigojs";
import { expect, it } from "vitest";
import { folder, MONO_CALLS } from "../../trace-viewer/src/logs.fixture.ts";
import { open } from "../../trace-viewer/src/viewing.fixture.ts";
import { Interop } from "./contract.fixture.ts";
import { freePort } from "./free-ports.mjs";
import { buildMono, describeWith, MONO, startForTest } from "./peers.fixture.ts";

const configFor = (log) => `<configuration><system.diagnostics><trace autoflush="true"/><sources>
  <source name="System.ServiceModel.MessageLogging" switchValue="All"><listeners>
    <add name="xml" type="System.Diagnostics.XmlWriterTraceListener" initializeData="${log}"/>
  </listeners></source></sources></system.diagnostics></configuration>`;

describeWith(MONO, "the message log of Mono's WCF", () => {
  it.each([
    ["basicHttp", basicHttp()],
    ["wsHttp", wsHttp({ security: "none" })],
  ])("is joined to its client's log on %s, and can be replayed", async (name, binding) => {
    const root = folder();
    const [mono, built] = await buildMono("mono-host", "shared");
    const [program, hostLog, clientLog] = ["mono.exe", "mono-host.svclog", "client.svclog"].map((each) =>
      join(root, each),
    );
    copyFileSync(built, program);
    writeFileSync(`${program}.config`, configFor(hostLog));
    const address = `http://127.0.0.1:${await freePort()}/interop`;
    const peer = startForTest([mono, program, name, address, "--log"]);
    await peer.waitFor("ready");
    await using client = createClient(Interop, {
      address,
      binding: withLogging(binding, { name: "shop", file: clientLog }),
    });
    for (const text of ['R&D <"Süd">', "order 2004"]) await client.Echo({ text });
    await expect(client.Fail({ how: "typed" })).rejects.toThrow("Cannot divide by zero");
    await expect
      .poll(() => [hostLog, clientLog].every((log) => readFileSync(log, "utf8").includes("Cannot divide")))
      .toBe(true);
    if (process.env.UPDATE_FIXTURES && name === "basicHttp")
      for (const log of ["mono-host.svclog", "client.svclog"])
        copyFileSync(join(root, log), new URL(`../../trace-viewer/fixtures/${log}`, import.meta.url));

    expect(await (await open([clientLog, hostLog])).lines()).toEqual(MONO_CALLS);
    const { exchanges } = await readExchanges([hostLog], 2 ** 20);
    expect(exchanges.map(({ reply }) => /Süd|2004<|Cannot divide/.exec(reply)?.[0])).toEqual([
      "Süd",
      "2004<",
      "Cannot divide",
    ]);
  });
});
