// Moves money between two PostgreSQL databases, and kills the coordinator or a participant at each step of the
// protocol. The steps are those of an undisturbed run. It runs the built packages. usage: node soak.mjs [every nth step]
import { deepEqual, equal, ok } from "node:assert/strict";
import { fork } from "node:child_process";
import { randomUUID } from "node:crypto";
import { once } from "node:events";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import pg from "pg";
import { freePorts } from "../free-ports.mjs";

const stride = Number(process.argv[2] ?? 1);
const url = process.env.INDIGO_POSTGRES_URL;
if (!url) throw new Error("This needs INDIGO_POSTGRES_URL. In bash: source .ci/postgres.sh");

async function connect(address) {
  const client = new pg.Client(address);
  await client.connect();
  return client;
}

class Party {
  constructor(name, settings) {
    Object.assign(this, { name, settings });
  }

  async start() {
    this.child = fork(new URL("party.mjs", import.meta.url), [JSON.stringify(this.settings)]);
    this.died = once(this.child, "exit").then(() => undefined);
    ok(await Promise.race([once(this.child, "message"), this.died]), `${this.name} did not start`);
  }

  async ask(question) {
    const { child, died } = this;
    child.send(question, () => undefined);
    return (await Promise.race([once(child, "message"), died]))?.[0];
  }
}

const started = performance.now();
const admin = await connect(url);
const folder = mkdtempSync(join(tmpdir(), "indigo-soak-"));
const names = ["north", "south"].map((name) => `${name}_${randomUUID().slice(0, 8)}`);
const addresses = names.map((name) => Object.assign(new URL(url), { pathname: `/${name}` }).href);
for (const name of names) await admin.query(`CREATE DATABASE ${name}`);
const databases = await Promise.all(addresses.map(connect));
// The key is checked by PREPARE TRANSACTION, so a row that is there already makes a bank vote no.
for (const db of databases)
  await db.query("CREATE TABLE ledger (transfer integer UNIQUE DEFERRABLE INITIALLY DEFERRED, amount integer)");
const [port, ...banks] = await freePorts(3);
const teller = new Party("coordinator", { port, banks, file: join(folder, "log.db") });
const parties = [
  teller,
  ...["north", "south"].map((name, index) => new Party(name, { port: banks[index], database: addresses[index] })),
];

const count = async (sql) => (await admin.query(sql, [names])).rowCount;
const prepared = () => count("SELECT FROM pg_prepared_xacts WHERE database = ANY ($1)");
const unfinished = () =>
  count("SELECT FROM pg_stat_activity WHERE datname = ANY ($1) AND state = 'idle in transaction'");
const booked = (transfer) =>
  Promise.all(
    databases.map(
      async (db) => (await db.query("SELECT FROM ledger WHERE transfer = $1 AND amount <> 0", [transfer])).rowCount,
    ),
  );

async function settle(what, alsoUnprepared) {
  for (const since = performance.now(); ; await sleep(50)) {
    const logged = (await Promise.all(parties.map((party) => party.ask({})))).some((answer) => answer?.logged !== 0);
    if (!logged && (await prepared()) === 0 && !(alsoUnprepared && (await unfinished()) > 0)) return;
    ok(performance.now() - since < 60_000, `Something is left in doubt after ${what}.`);
  }
}

const runs = [];
async function attempt(veto, victim, step) {
  const transfer = runs.length;
  const what = `${victim?.name ?? "no one"} was killed at ${step} (veto: ${veto})`;
  if (veto) await databases[1].query("INSERT INTO ledger VALUES ($1, 0)", [transfer]);
  await Promise.all(parties.map((party) => party.ask({ arm: party === victim ? step : "none" })));
  const asked = teller.ask({ transfer });
  const killed = victim && (await Promise.race([victim.died.then(() => true), asked.then(() => sleep(1500, false))]));
  // After a veto the steps race each other, and not every run takes them all.
  ok(!victim || killed || veto, `The step was not reached: ${what}.`);
  if (victim && !killed) victim.child.kill("SIGKILL");
  await victim?.died.then(() => victim.start());
  const outcome = (await asked)?.outcome ?? "unknown";
  await settle(what, false);
  runs.push({ what, veto, outcome, killed });
  return outcome;
}

try {
  await Promise.all(parties.map((party) => party.start()));
  for (const veto of [false, true]) {
    equal(await attempt(veto), veto ? "aborted" : "committed");
    await sleep(500);
    const traces = await Promise.all(
      parties.map(async (party) => (await party.ask({})).steps.map((step) => [party, step])),
    );
    // A message that was sent again because the machine was slow is no step of its own.
    const steps = traces
      .flat()
      .filter(([party, step]) => Number(step.split("#")[1]) <= (party === teller && !veto ? 2 : 1));
    for (const [index, [party, step]] of steps.entries())
      if (index % stride === stride >> 1) await attempt(veto, party, step);
  }
  await settle("the last transfer", true);
  const totals = {
    kills: runs.filter(({ killed }) => killed).length,
    both: 0,
    neither: 0,
    preparedLeft: await prepared(),
  };
  for (const [transfer, { what, veto, outcome }] of runs.entries()) {
    const rows = await booked(transfer);
    const wanted = veto ? 0 : { committed: 1, aborted: 0, unknown: rows[0] }[outcome];
    deepEqual(rows, [wanted, wanted], `The ledgers are ${rows} and the caller was told ${outcome}, after ${what}.`);
    totals[wanted ? "both" : "neither"]++;
  }
  console.log(
    JSON.stringify({ transfers: runs.length, ...totals, seconds: Math.round((performance.now() - started) / 1000) }),
  );
} finally {
  for (const { child } of parties) child?.kill("SIGKILL");
  for (const db of databases) {
    const { rows } = await db.query("SELECT gid FROM pg_prepared_xacts WHERE database = current_database()");
    for (const { gid } of rows) await db.query(`ROLLBACK PREPARED ${pg.escapeLiteral(gid)}`);
    await db.end();
  }
  for (const name of names) await admin.query(`DROP DATABASE ${name} WITH (FORCE)`);
  await admin.end();
  rmSync(folder, { recursive: true });
}
