import { equal, ok } from "node:assert/strict";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { isDeepStrictEqual } from "node:util";
import { answer, rate } from "../harness.ts";
import { credentialsOf } from "../security/keys.ts";
import { type Calls, type Contender, ITEMS } from "./workload.ts";

export type Question =
  | { do: "serve" }
  | { do: "connect"; address: string }
  | { do: "add" | "echo" | "put"; inFlight: number; durationMs: number };

const [name = "", folder = ""] = process.argv.slice(2);
const TEXT = Buffer.alloc(1024, "0123456789abcdef").toString();

async function load(): Promise<Contender> {
  if (name === "soap") return (await import("./soap.ts")).nodeSoap;
  if (name === "grpc-js") return (await import("./grpc.ts")).grpcJs;
  if (name === "Connect") return (await import("./connect.ts")).connect;
  if (name.startsWith("bare")) return (await import("./bare.ts"))[name === "bare HTTP" ? "bareHttp" : "bareSocket"];
  const { indigo } = await import("./indigo.ts");
  const { netTcp } = await import("@indigojs/bindings/net-tcp");
  const plain = netTcp({ security: "none" });
  if (name === "not loaded") return indigo(plain);
  const { basicHttp, customBinding, protobufEncoder, reliableSession, tcpTransport, telemetry, withLogging } =
    await import("indigojs");
  if (name.startsWith("wsHttp")) {
    const { messageSecurity, wsHttp } = await import("indigojs");
    const credentials = credentialsOf(JSON.parse(readFileSync(join(folder, "keys.json"), "utf8")));
    return indigo(wsHttp({ security: name === "wsHttp" ? "none" : messageSecurity("username") }), [], credentials);
  }
  if (name === "netTcp" || name === "off") return indigo(plain);
  if (name === "telemetry") return indigo(plain, [telemetry()]);
  if (name === "logging") return indigo(withLogging(plain, { file: join(folder, `${process.pid}.svclog`) }));
  if (name === "basicHttp") return indigo(basicHttp());
  if (name === "protobuf") return indigo(customBinding(protobufEncoder(), tcpTransport()));
  const store =
    name === "SQLite"
      ? (await import("@indigojs/store-sqlite")).sqliteStore(join(folder, `${process.pid}.db`))
      : undefined;
  return indigo(netTcp({ security: "none", reliable: reliableSession({ store }) }));
}

const contender = load();
let calls: Calls;
let sent = 0;

answer(async (question: Question) => {
  if (question.do === "serve") return { address: await (await contender).serve() };
  if (question.do === "connect") {
    calls = await (await contender).connect(question.address);
    equal(await calls.add(100, 15.99), 115.99);
    ok(isDeepStrictEqual(await calls.echo(ITEMS), ITEMS), `${name} does not echo the records.`);
    return {};
  }
  const { inFlight, durationMs } = question;
  if (question.do !== "put")
    return {
      rate: await rate(
        question.do === "add" ? () => calls.add(100, 15.99) : () => calls.echo(ITEMS),
        inFlight,
        durationMs,
      ),
    };
  // A message counts once the service has handled it, so the time runs until the service has said so.
  const { put, count } = calls as Required<Calls>;
  const [start, before] = [performance.now(), sent];
  await rate(() => put(TEXT).then(() => sent++), inFlight, durationMs);
  equal(await count(), sent);
  return { rate: ((sent - before) * 1000) / (performance.now() - start) };
});
