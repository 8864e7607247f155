import { spawn } from "node:child_process";
import { once } from "node:events";
import { existsSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { createInterface } from "node:readline";
import { fileURLToPath } from "node:url";
import { basicHttp } from "@indigojs/bindings/basic-http";
import { wsHttp } from "@indigojs/bindings/ws-http";
import { loadConfig } from "@indigojs/config";
import { operation, serviceContract, t } from "@indigojs/contract";
import { serviceMetadata } from "@indigojs/metadata";
import { reliableSession } from "@indigojs/reliable-session";
import { createClient, implement, ServiceHost } from "@indigojs/service-model";
import { sqliteStore } from "@indigojs/store-sqlite";
import { BASES, clientOf, config, Desk, folderOf, SITE } from "@indigojs/testing/site";
import { XmlElement } from "@indigojs/xml";
import { expect, it, onTestFinished } from "vitest";
import { call } from "../../trace-viewer/src/logs.fixture.ts";
import { indigo, start } from "./terminal.fixture.ts";

const CLIENTS = config(`<client>
  <endpoint name="a" address="http://127.0.0.1:1/" binding="basicHttpBinding" contract="I"/>
  <endpoint address="net.msmq://localhost/q" binding="netMsmqBinding" contract="I"/>
</client>`);

it("config check prints each stack, or why there is none", async () => {
  const file = join(folderOf({ "app.config": CLIENTS }), "app.config");
  const text = await indigo("config", "check", file);
  expect(text.out).toMatch(
    /stack +textEncoder > httpTransport\n.*NOT SUPPORTED\n.*app.config:3: <netMsmqBinding>.*1 of 2/s,
  );
  const json = JSON.parse((await indigo("config", "check", file, "--json")).out);
  expect(Object.keys(json)).toEqual(["endpoints", "warnings"]);
  expect(Object.keys(json.endpoints[0])).toEqual([
    "side",
    "name",
    "address",
    "contract",
    "elements",
    "supported",
    "reason",
  ]);
  expect([text.code, (await indigo("config", "check", file, "--strict")).code]).toEqual([0, 3]);
  writeFileSync(file, CLIENTS.replace("address", "adress"));
  expect(await indigo("config", "check", file)).toMatchObject({
    code: 2,
    err: expect.stringMatching(/app.config:2: .*Did you mean address\?/),
  });
});

it.each(["app.config", "indigo.json"])("generate writes an %s with which a client calls the service", async (name) => {
  await using host = new ServiceHost(implement(Desk, { Ask: ({ order }) => order }), {
    behaviors: [serviceMetadata()],
  });
  const endpoint = host.addEndpoint({
    address: BASES[0],
    binding: wsHttp({ security: "none", reliable: reliableSession({ version: "1.1" }) }),
  });
  await host.open();
  const file = join(folderOf({}), name);
  const args = ["generate", endpoint.address, "--config", file];
  expect((await indigo(...args)).code).toBe(0);
  await using client = (await loadConfig(file)).createClient(Desk);
  expect(await client.Ask({ order: "tea" })).toBe("tea");
  expect(await indigo(...args)).toMatchObject({ code: 2, err: expect.stringContaining("there already") });
});

it("export --proto writes the contracts' .proto file", async () => {
  const folder = folderOf(SITE);
  expect((await indigo("export", join(folder, "desk.mjs"), "--proto", "--out", folder)).out).toBe(
    `${join(folder, "IDesk.proto")}\n`,
  );
  expect(readFileSync(join(folder, "IDesk.proto"), "utf8")).toMatch(/message Ask \{\n {2}optional string order = /);
});

it("trace serves the logs until it is interrupted", async () => {
  const folder = folderOf({ "client.svclog": call(1).client });
  const trace = start(["trace", folder]);
  const status = await (await fetch(`${(await trace.printed).trim()}status`)).json();
  trace.stop();
  expect([(await trace.done).code, status]).toMatchObject([0, { counts: { all: 2 } }]);
});

// Windows has no such signal.
it.skipIf(process.platform === "win32")(
  "host finishes the call in flight when its whole group gets SIGTERM, and leaves no worker",
  async () => {
    const folder = folderOf(SITE);
    const bin = fileURLToPath(new URL("../../../packages/indigojs/bin/indigo.js", import.meta.url));
    const child = spawn(process.execPath, [bin, "host", folder, ...BASES.flatMap((base) => ["--base", base])], {
      detached: true,
    });
    onTestFinished(() => void child.kill("SIGKILL"));
    const exited = once(child, "close");
    const [line] = await once(createInterface({ input: child.stdout }), "line");
    const [address] = line.split(" ");
    const answer = clientOf(address, basicHttp())("hold");
    await expect.poll(() => existsSync(join(folder, "held"))).toBe(true);
    process.kill(-child.pid, "SIGTERM");
    await expect
      .poll(() =>
        fetch(new URL("/readyz", address)).then(
          ({ status }) => status,
          () => "refused",
        ),
      )
      .toBe("refused");
    writeFileSync(join(folder, "released"), "");
    const pid = Number(readFileSync(join(folder, "held"), "utf8"));
    expect([await answer, await exited]).toEqual([`v1 ${pid}`, [0, null]]);
    expect(() => process.kill(pid, 0)).toThrow("ESRCH");
  },
  60_000,
);

it.each([
  [
    '<configuration><system.webServer><security><ipSecurity allowUnlisted="false"/></security></system.webServer></configuration>',
    0,
  ],
  [
    config(
      '<behaviors><serviceBehaviors><behavior><serviceAuthorization serviceAuthorizationManagerType="A"/></behavior></serviceBehaviors></behaviors>',
    ),
    3,
  ],
  [config('<protocolMapping><add scheme="http" binding="basicHttpContextBinding"/></protocolMapping>'), 3],
  [
    config(
      '<serviceHostingEnvironment><serviceActivations><add relativeAddress="a.svc" service="A" factory="Mine"/></serviceActivations></serviceHostingEnvironment>',
    ),
    3,
  ],
])("config check --strict fails for a file with no endpoint that cannot be hosted, case %#", async (text, handled) => {
  const args = ["config", "check", join(folderOf({ "web.config": text }), "web.config"), "--strict"];
  expect(await indigo(...args)).toMatchObject({ code: 3, out: expect.stringContaining("CANNOT BE HOSTED") });
  expect((await indigo(...args, "--handled-elsewhere", "ipSecurity")).code).toBe(handled);
});

it("dialogs --resend makes a set-aside call again, and removes it only when the service has it", async () => {
  const file = join(folderOf({}), "dialogs.db");
  await using store = sqliteStore(file);
  const Orders = serviceContract({
    name: "IOrders",
    operations: { Place: operation({ input: { item: t.string }, oneWay: true }) },
  });
  const placed = [];
  let works = false;
  const Place = ({ item }, { message }) =>
    works
      ? placed.push(`${item} ${message.headers.find("Tenant", "urn:a")?.element.text}`)
      : Promise.reject(new Error("no stock"));
  await using host = new ServiceHost(implement(Orders, { Place }), { behaviors: [serviceMetadata()], onError() {} });
  const over = (options) => wsHttp({ security: "none", reliable: reliableSession(options) });
  const endpoint = host.addEndpoint({ address: BASES[0], binding: over({ store, maxDeliveryCount: 1 }) });
  await host.open();
  const client = createClient(Orders, { address: endpoint.address, binding: over({}) });
  await client.Place({ item: "tea" }, { headers: [new XmlElement("Tenant", "urn:a", { children: ["north"] })] });
  await client.$close();
  await expect.poll(() => store.listSetAside()).toHaveLength(1);
  works = true;
  const resend = (...more) => indigo("dialogs", file, "--resend", "1", ...more);
  expect(await resend()).toMatchObject({ code: 2, err: expect.stringContaining("--to") });
  expect((await resend("--to", endpoint.address, "--address", `${endpoint.address}/none`)).code).toBe(4);
  expect(await resend("--to", endpoint.address)).toMatchObject({ code: 0, out: "Resent 1.\n" });
  await expect.poll(() => placed).toEqual(["tea north"]);
  expect(await store.listSetAside()).toEqual([]);
});
