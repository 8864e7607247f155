import { fork } from "node:child_process";
import { once } from "node:events";
import { balancer, replay } from "@indigojs/testing/replicas";
import { ca, service } from "@indigojs/testing/security";
import { clientOf, config, hosted, SITE } from "@indigojs/testing/site";
import { messageSecurity, reliableSession, wsHttp } from "indigojs";
import { expect, it, onTestFinished } from "vitest";

const credentials = { ca, serviceCert: service.cert };
const range = (length) => Array.from({ length }, (_, index) => index);
const NO_SESSION = { negotiate: false, secureConversation: false };

async function startCluster(security) {
  const env = { ...process.env, CREDENTIALS: JSON.stringify(service), SECURITY: JSON.stringify(security) };
  const primary = fork(new URL("../../testing/src/workers.fixture.mjs", import.meta.url), { env, execArgv: [] });
  onTestFinished(() => primary.disconnect());
  const [address] = await once(primary, "message");
  const front = await balancer([address]);
  const ask = clientOf(front.address, wsHttp({ security: messageSecurity("none", security) }), { credentials });
  return { ...front, ask, address, restart: () => primary.send("restart") && once(primary, "message") };
}

const site = (security, reliable) => ({
  ...SITE,
  "cert.pem": service.cert,
  "key.pem": service.key,
  "Web.config":
    config(`<services><service name="Shop.Desk"><endpoint binding="wsHttpBinding" contract="Shop.IDesk"/></service></services>
    <bindings><wsHttpBinding><binding><reliableSession enabled="${reliable}"/>${security}</binding></wsHttpBinding></bindings>
    <behaviors><serviceBehaviors><behavior><serviceCredentials><serviceCertificate certFile="cert.pem" keyFile="key.pem"/></serviceCredentials></behavior></serviceBehaviors></behaviors>`),
});
const anonymous = (more = "") => `<security><message clientCredentialType="None" ${more}/></security>`;

it("no worker of a cluster takes a request that another has had, nor does one that starts later", async () => {
  const { ask, captured, address, restart } = await startCluster(NO_SESSION);
  const replays = () => Promise.all(captured.flatMap((sent) => range(3).map(() => replay(address, sent))));
  expect(new Set([await ask(), await ask(), await ask()]).size).toBe(3);
  expect(await replays()).toEqual(Array(9).fill(500));
  await restart();
  expect(await replays()).toEqual(Array(9).fill(500));
  await expect(ask()).resolves.toMatch(/^\d+$/);
});

it.each([{}, { secureConversation: false }])(
  "a cluster serves a client with %j on a new connection for each request",
  async (security) => {
    const { ask, captured, address } = await startCluster(security);
    expect(await Promise.all(range(12).map(() => ask()))).toHaveLength(12);
    expect(await Promise.all(range(3).map(() => replay(address, captured.at(-1))))).toEqual([500, 500, 500]);
  },
);

it.each([
  ["a secure conversation", anonymous(), false],
  ["a reliable session", '<security mode="None"/>', true],
  ["both", anonymous(), true],
])("a managed host's workers serve %s behind a balancer with no affinity", async (_what, security, isReliable) => {
  const { addresses, log } = await hosted(site(security, isReliable), { workers: 3 });
  const { address } = await balancer(addresses);
  const binding = wsHttp({
    security: security.includes("<message") ? messageSecurity("none") : "none",
    reliable: isReliable ? reliableSession() : undefined,
  });
  for (const ask of range(2).map(() => clientOf(address, binding, { credentials }))) {
    const answers = [await ask(), await ask(), ...(await Promise.all(range(10).map(() => ask())))];
    // A session stays with the worker that has its instance.
    expect(new Set(answers).size, `${log}`).toBe(1);
  }
});

it("a managed host refuses a replay after its worker has been recycled", async () => {
  const { host, addresses } = await hosted(
    site(anonymous('negotiateServiceCredential="false" establishSecurityContext="false"'), false),
  );
  const { address, captured } = await balancer(addresses);
  const ask = clientOf(address, wsHttp({ security: messageSecurity("none", NO_SESSION) }), { credentials });
  const first = await ask();
  await host.recycle();
  expect(await ask()).not.toBe(first);
  expect(await replay(addresses[0], captured[0])).toBe(500);
});
