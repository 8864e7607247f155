import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { basicHttp } from "@indigojs/bindings/basic-http";
import { netHttp } from "@indigojs/bindings/net-http";
import { netTcp } from "@indigojs/bindings/net-tcp";
import { clientOf, config, desk, hosted, SITE } from "@indigojs/testing/site";
import { alice, ca, service } from "@indigojs/testing/tls-certificates";
import { tls } from "@indigojs/transport-security";
import { expect, it } from "vitest";

const status = async (base, path) => (await fetch(new URL(path, base))).status;

it("loads each service at its first message, over HTTP, net.tcp or a WebSocket", async () => {
  const { host, addresses } = await hosted({
    "sub/Plain.svc": '<%@ ServiceHost Service="Plain" Module="~/code.ts" %>',
    "code.ts": `${desk("ts")} const typed: number = 1;`,
    "tcp-desk.mjs": desk("tcp"),
    "socket.mjs": desk("ws"),
    "indigo.json": JSON.stringify({
      services: [
        { name: "Shop.TcpDesk", endpoint: [{ binding: "netTcpBinding", contract: "IDesk" }] },
        { name: "Other", module: "socket.mjs", endpoint: [{ binding: "netHttpBinding", contract: "IDesk" }] },
      ],
      bindings: {
        netTcpBinding: [{ security: { mode: "None" } }],
        netHttpBinding: [{ webSocketSettings: { transportUsage: "Always" } }],
      },
      protocolMapping: [{ scheme: "net.tcp", binding: "netTcpBinding" }],
    }),
  });
  expect(addresses.map((address) => address.replace(/127.*\d/, ""))).toEqual([
    "http:///sub/Plain.svc",
    "net.tcp:///sub/Plain.svc",
    "net.tcp:///TcpDesk",
    "http:///Other",
  ]);
  expect([await status(addresses[0], "/readyz"), await status(addresses[0], "/other.svc")]).toEqual([200, 404]);
  expect(host.workers[0].loaded).toEqual([]);
  const tcp = netTcp({ security: "none" });
  const firsts = await Promise.all([1, 2, 3].map(() => clientOf(addresses[2], tcp)()));
  expect(firsts).toEqual(Array(3).fill(`tcp ${host.workers[0].pid}`));
  await expect.poll(() => host.workers[0].loaded).toEqual(["Shop.TcpDesk"]);
  expect(await clientOf(addresses[0], basicHttp())()).toMatch(/^ts /);
  expect(await clientOf(addresses[3], netHttp({ webSocket: "always" }))()).toMatch(/^ws /);
  await expect(clientOf(`${addresses[2]}2`, tcp)()).rejects.toMatchObject({ code: "ENDPOINT_NOT_FOUND" });
});

it("serves https, with a client's certificate on the very first connection", async () => {
  const { addresses } = await hosted(
    {
      ...SITE,
      "cert.pem": service.cert,
      "key.pem": service.key,
      "ca.pem": ca,
      "Web.config":
        config(`<bindings><basicHttpsBinding><binding><security><transport clientCredentialType="Certificate"/></security></binding></basicHttpsBinding></bindings>
        <behaviors><serviceBehaviors><behavior><serviceCredentials><serviceCertificate certFile="cert.pem" keyFile="key.pem"/>
        <clientCertificate><authentication caFile="ca.pem"/></clientCertificate></serviceCredentials></behavior></serviceBehaviors></behaviors>`),
    },
    { baseAddresses: ["https://127.0.0.1:0/"] },
  );
  const credentials = { ca, cert: alice.cert, key: alice.key };
  expect(
    await clientOf(addresses[0], basicHttp({ security: tls({ client: "certificate" }) }), { credentials })(),
  ).toMatch(/^v1/);
  await expect(clientOf(addresses[0], basicHttp(), { credentials: { ca } })()).rejects.toMatchObject({
    code: "ACCESS_DENIED",
  });
});

const DENY = '<system.web><authorization><deny users="?"/></authorization></system.web>';

it("is not ready while a service cannot be loaded, and tells the log but not the caller why", async () => {
  const broken = { "desk.mjs": 'throw new Error("no database");', "Desk.svc": SITE["Desk.svc"] };
  const { host, folder, addresses, log } = await hosted(broken, {
    baseAddresses: ["http://127.0.0.1:0/"],
    healthAddress: "http://127.0.0.1:0/",
  });
  const probes = () =>
    Promise.all(
      [addresses[0], host.healthAddress].flatMap((base) => [status(base, "/healthz"), status(base, "/readyz")]),
    );
  const ask = clientOf(addresses[0], basicHttp());
  const error = await ask().catch((thrown) => thrown);
  expect([error.code, error.message.includes("database")]).toEqual(["SERVER_TOO_BUSY", false]);
  await expect.poll(probes).toEqual([200, 503, 200, 503]);
  expect(log.join()).toMatch(/cannot load Desk.svc: Error: no database/);
  writeFileSync(join(folder, "desk.mjs"), desk());
  await expect.poll(probes).toEqual([200, 200, 200, 200]);
  expect(await ask()).toMatch(/^v1/);
});

it("gives the service of a web factory a web endpoint", async () => {
  const { addresses } = await hosted({
    "Ajax.svc":
      '<%@ ServiceHost Service="Ajax" Factory="System.ServiceModel.Activation.WebScriptServiceHostFactory" %>',
    "ajax.mjs": `import { operation, serviceContract, t } from "@indigojs/contract";
      import { implement } from "@indigojs/service-model";
      const operations = { Twice: operation({ input: { n: t.int }, output: t.int, web: { method: "GET" } }) };
      export default implement(serviceContract({ name: "IAjax", operations }), { Twice: ({ n }) => 2 * n });`,
  });
  expect(await (await fetch(`${addresses[0]}/Twice?n=4`)).json()).toEqual({ d: 8 });
});

it.each([
  [{}, /has no service. Add a .svc file/],
  [{ "A.svc": '<%@ ServiceHost Service="Shop.Absent" %>' }, /code of A.svc was not found. Put it in Absent.js/],
  [{ "A.svc": '<%@ ServiceHost Service="A" Factory="Mine" %>' }, /Factory of A.svc is .NET code/],
  [
    { "desk.mjs": desk(), "admin/Desk.svc": SITE["Desk.svc"], "admin/Web.config": SITE["Web.config"] },
    /admin\/Web.config has settings for admin\/Desk.svc, which are not read/,
  ],
  [
    {
      "desk.mjs": desk(),
      "admin/Desk.svc": SITE["Desk.svc"],
      "admin/Web.config": `<configuration>${DENY}</configuration>`,
    },
    /admin\/Web.config guards admin\/Desk.svc/,
  ],
  [
    {
      "desk.mjs": desk(),
      "admin/Desk.svc": SITE["Desk.svc"],
      "Web.config": `<configuration><location path="Admin">${DENY}</location></configuration>`,
    },
    /refuses anonymous callers/,
  ],
  [{ ...SITE, "Web.config": `<configuration>${DENY}</configuration>`, "indigo.json": "{}" }, /Web.config has guards/],
  [
    { ...SITE, "Web.config": SITE["Web.config"].replace("<security", "<securty") },
    /Web.config:6: .*Did you mean security/,
  ],
])("does not open on a folder that cannot work: %#", async (files, message) => {
  await expect(hosted(files)).rejects.toThrow(message);
});
