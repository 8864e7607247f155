// A bank, or the teller who moves money between two. It kills itself at whichever step of the protocol it is told to.
import { postgresResource, postgresStore } from "@indigojs/store-postgres";
import { sqliteStore } from "@indigojs/store-sqlite";
import {
  createClient,
  currentTransaction,
  customBinding,
  httpTransport,
  implement,
  operation,
  ServiceHost,
  serviceContract,
  t,
  textEncoder,
  transaction,
  transactionFlow,
  transactionManager,
  wsHttp,
} from "indigojs";

const { port, database, file, banks } = JSON.parse(process.argv[2]);
const Bank = serviceContract({
  name: "IBank",
  operations: { Book: operation({ input: { transfer: t.int, amount: t.int }, transactionFlow: "mandatory" }) },
});

let [steps, fatal] = [[], undefined];
function step(name) {
  const numbered = `${name} #${steps.filter((each) => each.startsWith(`${name} #`)).length + 1}`;
  steps.push(numbered);
  if (numbered === fatal) process.kill(process.pid, "SIGKILL");
}

const around =
  (name, work) =>
  async (...args) => {
    step(`before ${name}`);
    const result = await work(...args);
    step(`after ${name}`);
    return result;
  };

function watchedEncoder() {
  const element = textEncoder();
  const seen = (verb, message) => {
    step(`${verb} ${message.headers.action.split("/").at(-1)}`);
    return message;
  };
  const createEncoder = (options) => {
    const inner = element.createEncoder(options);
    return {
      messageVersion: inner.messageVersion,
      contentType: inner.contentType,
      accepts: (type) => inner.accepts(type),
      encode: (message) => inner.encode(seen("sending", message)),
      decode: (...args) => seen("receiving", inner.decode(...args)),
    };
  };
  return { ...element, streams: false, createEncoder };
}

function watchedResource(inner) {
  const begin = async (...args) => {
    const enlistment = await inner.begin(...args);
    return { ...enlistment, prepare: around("PREPARE", enlistment.prepare) };
  };
  return {
    ...inner,
    begin: around("BEGIN", begin),
    commit: around("COMMIT", inner.commit),
    rollback: around("ROLLBACK", inner.rollback),
  };
}

const log = (database ? postgresStore(database) : sqliteStore(file)).transactionLog;
const ledger = database && watchedResource(postgresResource(database));
await transactionManager({
  address: `http://127.0.0.1:${port}/transactions`,
  binding: customBinding(watchedEncoder(), httpTransport()),
  log: { list: log.list, write: around("logging", log.write), remove: around("forgetting", log.remove) },
  resources: ledger ? [ledger] : [],
  retryIntervalMs: 250,
  timeoutMs: 8000,
  onError: () => undefined,
}).open();

const binding = wsHttp({ security: "none", transactions: transactionFlow() });
if (ledger) {
  const Book = around("the operation", async ({ transfer, amount }) => {
    await (await currentTransaction().enlist(ledger)).query("INSERT INTO ledger VALUES ($1, $2)", [transfer, amount]);
  });
  const host = new ServiceHost(implement(Bank, { Book }), { onError: () => undefined });
  host.addEndpoint({ address: `http://127.0.0.1:${port}/bank`, binding });
  await host.open();
}

async function move(transfer) {
  const [north, south] = banks.map((bank) => createClient(Bank, { address: `http://127.0.0.1:${bank}/bank`, binding }));
  try {
    await transaction(async () => {
      await north.Book({ transfer, amount: -100 });
      await south.Book({ transfer, amount: 100 });
    });
    return "committed";
  } catch (error) {
    return error.code === "TRANSACTION_IN_DOUBT" ? "unknown" : "aborted";
  } finally {
    for (const client of [north, south]) client.$abort();
  }
}

process.on("message", async ({ arm, transfer }) => {
  if (arm) [steps, fatal] = [[], arm];
  process.send({
    outcome: transfer === undefined ? undefined : await move(transfer),
    steps,
    logged: (await log.list()).length,
  });
});
process.on("disconnect", () => process.exit());
process.send("ready");
