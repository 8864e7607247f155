// Calls three replicas through nginx while they are restarted and killed, and their database fails over.
// It runs the built packages. usage: node soak.mjs [calls] [kills]
import { deepEqual, ok } from "node:assert/strict";
import { execFileSync, fork, spawn } from "node:child_process";
import { randomUUID } from "node:crypto";
import { once } from "node:events";
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { createClient } from "indigojs";
import pg from "pg";
import { freePorts } from "../free-ports.mjs";
import { switchboard } from "../switchboard.mjs";
import { bindingOf, Ledger, USER } from "./party.mjs";

const [count = 100_000, kills = 20] = process.argv.slice(2).map(Number);
const [CLIENTS, CALLS_IN_A_SESSION, STALL_MS] = [24, 200, 90_000];
if (!process.env.INDIGO_POSTGRES_URL)
  throw new Error("This needs INDIGO_POSTGRES_URL. In bash: source .ci/postgres.sh");

const folder = mkdtempSync(join(tmpdir(), "indigo-replicas-"));
const children = new Set();
process.on("SIGTERM", () => process.exit(1)).on("SIGINT", () => process.exit(1));
process.on("exit", () => {
  for (const child of children) child.kill("SIGKILL");
  rmSync(folder, { recursive: true, force: true });
});
const certify =
  "req -x509 -newkey rsa:2048 -nodes -subj /CN=ledger -addext subjectAltName=IP:127.0.0.1 -keyout key -out cert";
execFileSync("openssl", certify.split(" "), { cwd: folder, stdio: "ignore" });
const [cert, key] = ["cert", "key"].map((name) => readFileSync(join(folder, name), "utf8"));

const schema = `soak_${randomUUID().replaceAll("-", "")}`;
const db = new pg.Client(process.env.INDIGO_POSTGRES_URL);
await db.connect();
await db.query(`CREATE SCHEMA ${schema}; CREATE TABLE ${schema}.booked (n integer, host integer)`);
const line = await switchboard(process.env.INDIGO_POSTGRES_URL);
const [front, ...ports] = await freePorts(4);
const addressAt = (port) => `http://127.0.0.1:${port}/ledger`;

// One request in fifty is logged whole, as an eavesdropper might.
const [nginxConf, captures] = [join(folder, "nginx.conf"), join(folder, "captures")];
writeFileSync(
  nginxConf,
  `daemon off; master_process off; pid pid; error_log stderr crit; events {}
  http {
    ${["client_body", "proxy", "fastcgi", "uwsgi", "scgi"].map((name) => `${name}_temp_path ${name};`).join(" ")}
    client_body_buffer_size 128k;
    log_format body escape=json '$status "$request_body"';
    split_clients $request_id $sampled { 2% 1; * 0; }
    upstream replicas { ${ports.map((port) => `server 127.0.0.1:${port} max_fails=0;`).join(" ")} keepalive 64; }
    server {
      listen 127.0.0.1:${front};
      access_log ${captures} body if=$sampled;
      location / { proxy_pass http://replicas; proxy_http_version 1.1; proxy_set_header Connection ""; proxy_set_header Host $http_host; }
    }
  }`,
);
children.add(spawn("/usr/sbin/nginx", ["-p", folder, "-e", "stderr", "-c", nginxConf], { stdio: "inherit" }));

const [replicas, errors] = [[], {}];
const done = { answered: 0, sessions: 0, reopened: 0, unclosed: 0, restarts: 0, kills: 0, failovers: 0, replays: 0 };

async function until(what, holds) {
  for (let [seen, since] = [done.answered, Date.now()]; !holds(); await sleep(10)) {
    if (done.answered !== seen) [seen, since] = [done.answered, Date.now()];
    if (Date.now() - since > STALL_MS)
      throw new Error(`It stalled before ${what}: ${JSON.stringify({ ...done, errors })}`);
  }
}

async function start(index) {
  const settings = {
    url: line.url,
    schema,
    address: addressAt(ports[index]),
    publicAddress: addressAt(front),
    cert,
    key,
  };
  const child = fork(new URL("party.mjs", import.meta.url), {
    env: { ...process.env, REPLICA: JSON.stringify(settings) },
  });
  let isReady = false;
  replicas[index] = child;
  children.add(child);
  child.on("exit", (code) => ok(children.delete(child) && !code, "A replica failed by itself."));
  child.on("message", ({ ready, error }) => {
    isReady ||= ready;
    if (error) errors[error] = (errors[error] ?? 0) + 1;
  });
  await until("a replica opened", () => isReady);
}

async function restart(index, signal) {
  replicas[index].kill(signal);
  await once(replicas[index], "exit");
  await start(index);
}

/** Sends the latest captured call to each replica, which must refuse it. */
async function replay() {
  const isCall = (entry) => entry.startsWith("200 ") && entry.includes("ILedger/Book<") && entry.endsWith('"');
  const latest = () => readFileSync(captures, "utf8").split("\n").findLast(isCall);
  const old = latest();
  await until("a call was captured", () => latest() !== old);
  const body = JSON.parse(latest().slice(4));
  for (const port of ports) {
    const headers = { "content-type": "application/soap+xml; charset=utf-8" };
    const response = await fetch(addressAt(port), { method: "POST", headers, body });
    deepEqual([response.status, /InvalidSecurity|BadContextToken/.test(await response.text())], [500, true]);
    done.replays++;
  }
}

let [next, isDisturbed] = [0, true];
const hasWork = () => next < count || isDisturbed;

async function caller() {
  const binding = bindingOf(undefined, { sendTimeoutMs: STALL_MS });
  while (hasWork()) {
    const client = createClient(Ledger, { address: addressAt(front), binding, credentials: { ...USER, ca: cert } });
    // A handshake does not outlive its replica. No call has been made yet.
    if (await client.$open().catch(() => ++done.reopened && sleep(100, "failed"))) continue;
    done.sessions++;
    for (let calls = 0; calls < CALLS_IN_A_SESSION && hasWork(); calls++) {
      const n = next++;
      deepEqual(await client.Book({ n }), n);
      done.answered++;
    }
    await client.$close().catch(() => done.unclosed++);
  }
}

async function disturb() {
  const rollingRestart = async () => {
    for (const index of ports.keys()) await restart(index, "SIGTERM");
    done.restarts += ports.length;
    await replay();
  };
  const failOver = async () => {
    line.silence();
    done.failovers++;
  };
  const steps = Array.from({ length: kills }, () => () => restart(done.kills++ % ports.length, "SIGKILL"));
  steps.splice(kills >> 1, 0, failOver);
  for (const [index, step] of [rollingRestart, ...steps, rollingRestart].entries()) {
    const mark = Math.max(((index + 1) / (kills + 4)) * count, done.answered + 2 * CLIENTS);
    await until(`call ${mark}`, () => done.answered >= mark);
    await step();
  }
  isDisturbed = false;
}

try {
  const started = performance.now();
  await Promise.all([...ports.keys()].map(start));
  await Promise.all([disturb(), ...Array.from({ length: CLIENTS }, caller)]);
  const sql = `SELECT count(*)::integer AS rows, count(DISTINCT n)::integer AS calls, count(DISTINCT host)::integer AS hosts FROM ${schema}.booked`;
  const [totals] = (await db.query(sql)).rows;
  console.log(
    JSON.stringify({ ...done, ...totals, errors, seconds: Math.round((performance.now() - started) / 1000) }),
  );
  deepEqual([totals.rows, totals.calls], [next, next]);
  ok(errors.replay > 0 && totals.hosts >= ports.length);
} finally {
  for (const child of children) child.kill("SIGKILL");
  line.close();
  await db.query(`DROP SCHEMA ${schema} CASCADE`);
  await db.end();
}
