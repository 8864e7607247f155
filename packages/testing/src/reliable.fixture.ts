import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { sqliteStore } from "@indigojs/store-sqlite";
import { createClient, netHttp, netTcp, reliableSession, ServiceHost, wsDualHttp, wsHttp } from "indigojs";
import { onTestFinished, vi } from "vitest";

export const PRESETS = { netHttp, netTcp, wsHttp, wsDualHttp };
export const upTo = (count) => Array.from({ length: count }, (_, index) => index + 1);
export const eventually = (check) => vi.waitFor(check, { timeout: 20_000, interval: 10 });
export const bindingOf = (preset, options = {}, more = {}) =>
  PRESETS[preset]({ security: "none", reliable: reliableSession(options), ...more });

/** A SQLite store for one test, with a table `numbers` of the application's.  */
export async function newStore() {
  const folder = mkdtempSync(join(tmpdir(), "indigo-dialogs-"));
  const path = join(folder, "store.db");
  const store = sqliteStore(path);
  onTestFinished(async () => {
    await store.close();
    rmSync(folder, { recursive: true });
  });
  await store.exec((db) => db.exec("CREATE TABLE numbers (n, padding)"));
  return Object.assign(store, {
    path,
    insert: async (n, padding = "") =>
      (await store.transaction()).prepare("INSERT INTO numbers VALUES (?, ?)").run(n, padding),
    numbers: () => store.exec((db) => db.prepare("SELECT n FROM numbers ORDER BY rowid").pluck().all()),
  });
}

export async function startHost(service, binding, { address, ...options } = {}) {
  const errors = [];
  const host = new ServiceHost(service, { onError: (error) => errors.push(error), ...options });
  const endpoint = host.addEndpoint({
    address: address ?? `${binding.transport.schemes[0]}://127.0.0.1:0/dialogs`,
    binding,
  });
  onTestFinished(() => host.abort());
  await host.open();
  return Object.assign(host, { errors, address: endpoint.address });
}

export async function startClient(contract, { address }, binding, options = {}) {
  const client = createClient(contract, { address, binding, ...options });
  onTestFinished(() => client.$abort());
  await client.$open();
  return client;
}
