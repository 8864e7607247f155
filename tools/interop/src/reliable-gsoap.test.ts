import { mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { createClient, operation, reliableSession, serviceContract, t, wsHttp } from "indigojs";
import { expect, it } from "vitest";
import { BUILD, describeWith, PEERS, run, start } from "./peers.fixture.ts";

const GSOAP = {
  name: "gSOAP",
  probe: ["pkg-config", "gsoap"],
  install: "apt-get install gsoap libgsoap-dev pkg-config build-essential",
};
const SHARE = "/usr/share/gsoap";
const Counter = serviceContract({
  name: "ICounter",
  namespace: "urn:reliable",
  operations: { Next: operation({ input: { n: t.int }, output: t.int }) },
});

async function build(version) {
  const cwd = join(BUILD, `gsoap-reliable-${version.replace("/", "-")}`);
  const source = join(PEERS, "gsoap-reliable");
  mkdirSync(cwd, { recursive: true });
  const imports = `#import "soap12.h"\n#import "${version === "1.1" ? "wsrm" : "wsrm5"}.h"\n`;
  writeFileSync(join(cwd, "counter.h"), imports + readFileSync(join(source, "counter.h"), "utf8"));
  // For February 2005, the plug-in's header gives one function another result type than its source does.
  const header = readFileSync(`${SHARE}/plugin/wsrmapi.h`, "utf8");
  const result = /(__wsrm__TerminateSequence\(.*wsrm__TerminateSequence)(Type \*res)/g;
  writeFileSync(join(cwd, "wsrmapi.h"), header.replace(result, "$1Response$2"));
  writeFileSync(join(cwd, "wsrmapi.c"), readFileSync(`${SHARE}/plugin/wsrmapi.c`));
  await run(["soapcpp2", "-c", "-a", "-L", "-x", "-w", `-I${SHARE}/import:${SHARE}`, "counter.h"], { cwd });
  const flags = (await run(["pkg-config", "--cflags", "gsoap"])).split(/\s+/).filter(Boolean);
  const files = [
    "soapC.c",
    "soapClient.c",
    "soapServer.c",
    "wsrmapi.c",
    ...["plugin/wsaapi", "plugin/threads", "custom/duration"].map((name) => `${SHARE}/${name}.c`),
  ];
  await run(
    [
      "cc",
      "-w",
      "-I.",
      `-I${SHARE}/plugin`,
      `-I${SHARE}`,
      ...flags,
      join(source, "server.c"),
      ...files,
      "-lgsoap",
      "-lpthread",
      "-o",
      "server",
    ],
    { cwd },
  );
  return [join(cwd, "server")];
}

describeWith(GSOAP, "Indigo's client calls gSOAP's WS-ReliableMessaging server", () => {
  it.each(["1.1", "2005/02"])("1,000 times, once each and in order, in version %s", async (version) => {
    const server = start(await build(version));
    try {
      const address = `http://127.0.0.1:${await server.readLine()}/`;
      const binding = wsHttp({
        security: "none",
        reliable: reliableSession({ version }),
        sendTimeoutMs: 15_000,
        closeTimeoutMs: 15_000,
      });
      const client = createClient(Counter, { address, binding });
      for (let n = 1; n <= 1000; n++) expect([await client.Next({ n }), await server.readLine()]).toEqual([-n, `${n}`]);
      await client.$close();
      expect(await client.$session.ended).toBeUndefined();
    } finally {
      await server.stop();
    }
  });
});
