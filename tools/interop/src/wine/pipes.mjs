// Runs on Windows' Node. Each check throws if it fails, and the process must then end by itself.
import assert from "node:assert/strict";
import { execFile } from "node:child_process";
import { randomBytes } from "node:crypto";
import { Readable } from "node:stream";
import { buffer } from "node:stream/consumers";
import { promisify } from "node:util";
import * as indigo from "indigojs";

const { createClient, implement, netPipe, operation, ServiceHost, serviceContract, t, windows } = indigo;
const Echo = serviceContract({
  name: "IEcho",
  operations: { Echo: operation({ input: { text: t.string }, output: t.string }) },
});
const Flow = serviceContract({
  name: "IFlow",
  operations: { Flow: operation({ input: { data: t.stream }, output: t.stream }) },
});
const echo = implement(Echo, { Echo: ({ text }, { identity }) => (identity?.name ?? "") + text });
const plain = netPipe({ security: "none" });
const errors = [];

async function hosting(service, address, binding, options, use) {
  const host = new ServiceHost(service, { onError: ({ message }) => errors.push(message), ...options });
  host.addEndpoint({ address, binding });
  await host.open();
  await use(address, host);
  await host.close();
}

async function call(address, text, binding = plain, credentials = {}) {
  const client = createClient(Echo, { address, binding, credentials });
  try {
    return await client.Echo({ text });
  } finally {
    await client.$close();
  }
}

const checks = {
  "many clients at once, and a large message": () =>
    hosting(echo, "net.pipe://localhost/Shop/Büro", plain, {}, async () => {
      const texts = [...Array.from({ length: 30 }, (_, index) => `${index}`), "é".repeat(3_000_000)];
      assert.deepEqual(await Promise.all(texts.map((text) => call("net.pipe://pc1/shop/BÜRO/", text))), texts);
    }),
  "a name that is hashed": () =>
    hosting(echo, `net.pipe://localhost/${"long".repeat(40)}`, plain, {}, async (address) =>
      assert.equal(await call(address, "x"), "x"),
    ),
  "Windows security": () => {
    const [binding, credentials] = [netPipe({ security: windows() }), { passwordOf: () => "secret" }];
    return hosting(echo, "net.pipe://localhost/secure", binding, { credentials }, async (address) =>
      assert.equal(await call(address, "!", binding, { username: "ann", password: "secret" }), "ann!"),
    );
  },
  streams: () => {
    const binding = netPipe({ security: "none", streamed: true });
    return hosting(
      implement(Flow, { Flow: ({ data }) => data }),
      "net.pipe://localhost/flow",
      binding,
      {},
      async (address) => {
        // It is left open: its idle connection must not keep the process alive.
        const [client, bytes] = [createClient(Flow, { address, binding }), randomBytes(2_000_000)];
        for (const _ of [1, 2])
          assert.ok(bytes.equals(await buffer(await client.Flow({ data: Readable.from([bytes]) }))));
      },
    );
  },
  "the command, in another process, by MEX": () =>
    hosting(echo, "net.pipe://localhost/mexed", plain, { behaviors: [indigo.serviceMetadata()] }, async (address) => {
      const words = ["node_modules/indigojs/bin/indigo.js", "call", address, "Echo", '{"text":"hello"}'];
      assert.equal(JSON.parse((await promisify(execFile)(process.execPath, words)).stdout), "hello");
    }),
  "a configuration's endpoint": async () => {
    const content = `<configuration><system.serviceModel>
      <services><service name="Echo">
        <endpoint address="net.pipe://localhost/configured" binding="netNamedPipeBinding" contract="IEcho"/>
      </service></services></system.serviceModel></configuration>`;
    const config = await indigo.loadConfig("app.config", { content });
    const host = await config.createHost(echo, { credentials: { passwordOf: () => "secret" } });
    await host.open();
    const login = { username: "ann", password: "secret" };
    assert.equal(await call(host.endpoints[0].address, "", netPipe({ security: windows() }), login), "ann");
    await host.close();
  },
  "an address that is taken, and then free": async () => {
    await hosting(echo, "net.pipe://localhost/taken", plain, {}, async (address) => {
      const code = `import { netPipe } from "indigojs";
        await netPipe({ security: "none" }).buildChannelListener("duplex-session", "${address}").open();`;
      await assert.rejects(
        promisify(execFile)(process.execPath, ["--input-type=module", "-e", code]),
        /another listener/,
      );
    });
    await assert.rejects(call("net.pipe://localhost/taken", ""), { code: "ENDPOINT_NOT_FOUND" });
  },
  "a host that dies during a call": async () => {
    const host = new ServiceHost(implement(Echo, { Echo: () => new Promise(() => host.abort()) }));
    const { address } = host.addEndpoint({ address: "net.pipe://localhost/dying", binding: plain });
    await host.open();
    await assert.rejects(createClient(Echo, { address, binding: plain }).Echo({ text: "" }), indigo.CommunicationError);
  },
};

for (const [name, check] of Object.entries(checks)) {
  await check();
  assert.deepEqual(errors, [], name);
  console.log(`passed: ${name}`);
}
