// The commands that move a service: sources in C#, diff and replay.
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { importDotnet } from "@indigojs/dotnet";
import {
  basicHttp,
  createClient,
  FaultError,
  implement,
  netTcp,
  reliableSession,
  ServiceHost,
  withLogging,
  wsHttp,
} from "indigojs";
import { afterAll, describe, expect, it, onTestFinished } from "vitest";
import { wcfMessage } from "../../trace-viewer/src/logs.fixture.ts";
import { indigo, start } from "./terminal.fixture.ts";

const folder = mkdtempSync(join(tmpdir(), "indigo-moving-"));
afterAll(() => rmSync(folder, { recursive: true }));
const file = (name, text) => {
  writeFileSync(join(folder, name), text);
  return join(folder, name);
};

const CODE = `using System.ServiceModel; [ServiceContract(Namespace = "urn:a")] interface ICounter {
  [OperationContract] int Add(int n);
  [OperationContract] string Echo(string text);
  [OperationContract(IsOneWay = true)] void Reset(); }`;
const source = file("Counter.cs", CODE);
const [Counter] = (await importDotnet(source)).contracts;

async function serve(binding, { step = 1, instancing = "single" } = {}) {
  const calls = [];
  const methods = (total = 0) => ({
    Add({ n }) {
      calls.push(n);
      if (n < 0) throw new FaultError("Negative");
      total += n * step;
      return total;
    },
    Echo: ({ text }) => text,
    Reset: () => void calls.push("reset"),
  });
  const host = new ServiceHost(implement(Counter, () => methods(), { instancing }));
  const endpoint = host.addEndpoint({ address: `${binding.transport.schemes[0]}://127.0.0.1:0/a`, binding });
  onTestFinished(() => host.abort());
  await host.open();
  return { address: endpoint.address, calls, host };
}

describe("C# as a source", () => {
  it("is described, called and exported", async () => {
    expect((await indigo("describe", source)).out).toContain("Add(n: int): int");
    expect(
      await indigo("call", source, "Add", '{"n": 2}', "--address", (await serve(basicHttp())).address),
    ).toMatchObject({ code: 0, out: "2\n" });
    expect(await indigo("call", source, "Add", '{"n": 2}')).toMatchObject({
      code: 2,
      err: expect.stringContaining("--address"),
    });
    await indigo("export", source, "--out", join(folder, "wsdl"));
    expect((await indigo("diff", source, join(folder, "wsdl"))).code).toBe(0);
  });

  it("is mocked, even where it asks for protection", async () => {
    const guarded = file(
      "Guarded.cs",
      CODE.replace('"urn:a"', '"urn:a", ProtectionLevel = System.Net.Security.ProtectionLevel.Sign'),
    );
    const mock = start(["mock", guarded]);
    const result = await indigo("call", source, "Echo", "{}", "--address", (await mock.printed).split(" ")[0]);
    mock.stop();
    expect([(await mock.done).code, result.code]).toEqual([0, 0]);
  });

  it("gets a stub that is never replaced", async () => {
    const args = ["generate", source, "--out", join(folder, "contract.ts"), "--service"];
    await indigo(...args);
    expect(readFileSync(join(folder, "CounterService.ts"), "utf8")).toContain("async Add({ n })");
    file("CounterService.ts", "mine");
    expect((await indigo(...args)).err).toContain("is there already");
    expect(readFileSync(join(folder, "CounterService.ts"), "utf8")).toBe("mine");
  });

  it("makes diff exit with 1 when an old client would break", async () => {
    const { code, out } = await indigo("diff", source, file("New.cs", CODE.replace("int n", "short n")), "--json");
    const differences = [{ path: "ICounter.Add.request.n", message: "changes from int to short", breaking: true }];
    expect([code, JSON.parse(out)]).toEqual([1, { breaking: true, differences }]);
  });
});

describe("replay", () => {
  let logs = 0;
  /** The log that both sides write of some calls. */
  async function logOf(binding, work, options, logging) {
    const log = join(folder, `${++logs}.svclog`);
    const logged = withLogging(binding, { file: log, ...logging });
    const { address, host } = await serve(logged, options);
    const clients = [0, 1].map(() => createClient(Counter, { address, binding: logged }));
    await work(...clients);
    for (const client of clients) await client.$close();
    await host.close();
    return log;
  }
  const replay = (log, address, ...more) => indigo("replay", log, "--contract", source, "--address", address, ...more);
  const work = async (client) => {
    for (const n of [1, 1, -1]) await client.Add({ n }).catch(() => undefined);
    await client.Echo({ text: "é<" });
    await client.Reset();
  };

  it.each([
    ["basicHttp", basicHttp(), basicHttp()],
    ["a reliable session", wsHttp({ security: "none", reliable: reliableSession() }), wsHttp({ security: "none" })],
  ])("sends each request of %s once, to the new address alone", async (_, old, fresh) => {
    const { address, calls } = await serve(fresh);
    const result = await replay(await logOf(old, work), address);
    expect(result).toEqual({
      code: 0,
      err: `Making 5 calls to ${address}: 3 Add, 1 Echo, 1 Reset.\n`,
      out: "4 the same, 0 different, 0 failed, 1 with no reply to compare.\n",
    });
    await expect.poll(() => calls).toEqual([1, 1, -1, "reset"]);
  });

  it("shows each difference, but for ignored paths and other operations", async () => {
    const [log, { address, calls }] = [await logOf(basicHttp(), work), await serve(basicHttp(), { step: 2 })];
    expect(await replay(log, address, "--dry-run")).toMatchObject({
      code: 0,
      out: expect.stringContaining("Would make 5 calls"),
    });
    expect(await replay(log, address, "--operation", "Echo")).toMatchObject({
      code: 0,
      out: expect.stringMatching(/^1 the same/),
    });
    expect(calls).toEqual([]);
    expect(await replay(log, address)).toMatchObject({
      code: 1,
      out: expect.stringMatching(/Call 2, Add, .*\n {2}result: was 2, is 4\n/),
    });
    expect((await replay(log, address, "--ignore", "result")).code).toBe(0);
    expect(await replay(log, address, "--operation", "add")).toMatchObject({
      code: 2,
      err: expect.stringContaining("There are: Add"),
    });
  });

  it("takes another binding than the log's, as does a call", async () => {
    const [log, { address }] = [await logOf(basicHttp(), work), await serve(wsHttp({ security: "none" }))];
    const flags = ["--binding", "wsHttp", "--security", "none"];
    expect((await replay(log, address, ...flags)).out).toMatch(/^4 the same/);
    expect((await indigo("call", source, "Add", '{"n": 0}', "--address", address, ...flags)).out).toBe("2\n");
  });

  it("sends the application's headers, and compares those of a reply", async () => {
    const code = `using System.ServiceModel; [MessageContract] class Note { [MessageHeader(MustUnderstand = true)] int Tenant; }
      [ServiceContract] interface INotes { [OperationContract] Note Echo(Note note); }`;
    const [notes, log] = [file("Notes.cs", code), join(folder, "notes.svclog")];
    const [Notes] = (await importDotnet(notes)).contracts;
    const [old, fresh] = await Promise.all(
      [withLogging(basicHttp(), { file: log }), basicHttp()].map(async (binding, more) => {
        const host = new ServiceHost(implement(Notes, { Echo: ({ Tenant }) => ({ Tenant: Tenant + more }) }));
        const endpoint = host.addEndpoint({ address: "http://127.0.0.1:0/", binding });
        onTestFinished(() => host.abort());
        return host.open().then(() => endpoint.address);
      }),
    );
    await createClient(Notes, { address: old, binding: basicHttp() }).Echo({ Tenant: 7 });
    await expect.poll(() => readFileSync(log, "utf8")).toContain("TransportSend");
    expect((await indigo("replay", log, "--contract", notes, "--address", fresh)).out).toContain(
      "result.Tenant: was 7, is 8",
    );
  });

  it("gives each logged session its own", async () => {
    const [binding, options] = [netTcp({ security: "none" }), { instancing: "per-session" }];
    const log = await logOf(
      binding,
      async (...clients) => {
        for (const n of [1, 2, 3, 4]) await clients[n % 2].Add({ n });
      },
      options,
    );
    expect((await replay(log, (await serve(binding, options)).address)).out).toMatch(/^4 the same/);
  });

  it("sends no request that the log has masked or cut", async () => {
    const log = await logOf(
      basicHttp(),
      async (client) => {
        await client.Add({ n: 1 });
        await client.Echo({ text: "a".repeat(2000) });
      },
      {},
      { mask: ["n"], maxMessageSize: 1000 },
    );
    const { address, calls } = await serve(basicHttp());
    expect(await replay(log, address)).toMatchObject({
      code: 2,
      err: expect.stringMatching(/masked.*\n.*only a part.*\n.*no request/),
    });
    expect(calls).toEqual([]);
  });

  it("reads WCF's log, in which only the thread ties a reply to its request", async () => {
    const envelope = (action, body) =>
      `<s:Envelope xmlns:s="http://schemas.xmlsoap.org/soap/envelope/"><s:Header><To s:mustUnderstand="1" xmlns="http://schemas.microsoft.com/ws/2005/05/addressing/none">http://old.invalid/a</To><Action s:mustUnderstand="1" xmlns="http://schemas.microsoft.com/ws/2005/05/addressing/none">urn:a/ICounter/${action}</Action></s:Header><s:Body><${action} xmlns="urn:a">${body}</${action}></s:Body></s:Envelope>`;
    const request = (source, ms, text, thread) =>
      wcfMessage(
        source,
        ms,
        `<HttpRequest><Method>POST</Method><QueryString></QueryString></HttpRequest>${envelope("Echo", `<text>${text}</text>`)}`,
        thread,
      );
    const reply = (source, ms, text, thread) =>
      wcfMessage(source, ms, envelope("EchoResponse", `<EchoResult>${text}</EchoResult>`), thread);
    const log = [
      wcfMessage(
        "TransportReceive",
        0,
        "<HttpRequest><Method>GET</Method><QueryString>wsdl</QueryString></HttpRequest>",
        3,
      ),
      request("TransportReceive", 1, "one", 4),
      request("ServiceLevelReceiveRequest", 2, "one", 4),
      request("TransportReceive", 3, "two", 5),
      request("ServiceLevelReceiveRequest", 4, "two", 5),
      reply("ServiceLevelSendReply", 5, "two", 5),
      reply("TransportSend", 6, "two", 5),
      reply("ServiceLevelSendReply", 7, "ONE", 4),
      reply("TransportSend", 8, "ONE", 4),
    ];
    const { code, out } = await replay(file("wcf.svclog", log.join("")), (await serve(basicHttp())).address, "--json");
    const calls = [{ differences: [{ path: "result", old: "ONE", new: "one" }] }, { outcome: "same" }];
    expect([code, JSON.parse(out)]).toMatchObject([1, { same: 1, different: 1, calls }]);
  });
});
