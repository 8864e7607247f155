// The page of `indigo explore` in a real browser. With INDIGO_SCREENSHOTS=<folder>, it leaves pictures there.
import { execFile } from "node:child_process";
import { once } from "node:events";
import { writeFileSync } from "node:fs";
import { createServer, request } from "node:http";
import { join, resolve } from "node:path";
import { Readable } from "node:stream";
import { pathToFileURL } from "node:url";
import { promisify } from "node:util";
import { main } from "@indigojs/cli";
import { files } from "@indigojs/testing/documents";
import * as indigo from "indigojs";
import { afterAll, beforeAll, expect, it, onTestFinished } from "vitest";
import { CHROMIUM, launchBrowser } from "../../trace-viewer/src/browser.fixture.ts";
import { describeWith } from "./peers.fixture.ts";

const { dataContract, operation, serviceContract, t } = indigo;
const MARKUP = '<img src=x onerror="document.title=1"><script>document.title=1</script>';
const BIN = resolve(import.meta.dirname, "../../../packages/indigojs/bin/indigo.js");
const namespace = "urn:shop";

const Shipping = t.enum({ name: "Shipping", namespace, values: ["Standard", "Express"] });
const Line = dataContract({ name: "Line", namespace, members: { Item: t.string, Quantity: t.int } });
const Order = dataContract({
  name: "Order",
  namespace,
  members: { Customer: t.long, Due: t.dateTime, Lines: t.list(Line), Note: t.string.nullable().optional(), Shipping },
});
const Receipt = dataContract({
  name: "Receipt",
  namespace,
  members: { Customer: t.long, Status: t.string, Total: t.decimal },
});
const OutOfStock = dataContract({ name: "OutOfStock", namespace, members: { Available: t.int } });
const Orders = serviceContract({
  name: "IOrders",
  namespace,
  operations: {
    PlaceOrder: operation({
      input: { order: Order },
      output: Receipt,
      faults: [OutOfStock],
      documentation: "Places an order, and reserves its stock.",
    }),
    GetStock: operation({ input: { item: t.string }, output: t.int, documentation: "How many of an item are left." }),
    Track: operation({ input: { id: t.int }, output: t.string, documentation: "Reports an order's progress." }),
  },
  callback: serviceContract({
    name: "IOrderEvents",
    namespace,
    operations: {
      Progress: operation({ input: { stage: t.string }, oneWay: true }),
      Confirm: operation({ input: { question: t.string }, output: t.string }),
    },
  }),
});
const Card = dataContract({ name: "Payment", namespace, members: { Amount: t.decimal } });
dataContract({ name: "Voucher", namespace, extends: Card, members: { Code: t.string } });
const Mixed = dataContract({
  name: "Mixed",
  namespace,
  members: { Big: t.long, Bytes: t.bytes, Counts: t.map(t.string, t.int), Pay: Card, Text: t.string, When: t.dateTime },
});
const Echoes = serviceContract({
  name: "IEchoes",
  namespace,
  operations: {
    Echo: operation({ input: { text: t.string }, output: t.string, documentation: MARKUP }),
    Keep: operation({ input: { value: Mixed }, output: Mixed }),
  },
});

async function hosted(service, address, binding, credentials = {}) {
  const host = new indigo.ServiceHost(service, { behaviors: [indigo.serviceMetadata()], credentials, onError() {} });
  const endpoint = host.addEndpoint({ address, binding });
  await host.open();
  onTestFinished(() => host.abort());
  return endpoint.address;
}

function shop(sessions = []) {
  const service = indigo.implement(Orders, {
    PlaceOrder({ order }, { callback }) {
      const { Quantity } = order.Lines[0];
      if (Quantity > 100)
        throw new indigo.FaultError("Only 100 are in stock.", { type: OutOfStock, detail: { Available: 100 } });
      void callback.Progress({ stage: "reserved" });
      return { Customer: order.Customer, Status: `Ships ${order.Shipping}`, Total: `${Quantity * 12}.50` };
    },
    GetStock: () => 100,
    async Track(_, { callback, session }) {
      sessions.push(session);
      await callback.Progress({ stage: MARKUP });
      return callback.Confirm({ question: "Leave it at the door?" });
    },
  });
  return hosted(service, "net.tcp://127.0.0.1:0/orders", indigo.netTcp({ security: "none" }));
}

function echoes(seen = [], security = "none", credentials = {}) {
  const record = (result, { message }) => seen.push({ result, message }) && result;
  const service = indigo.implement(Echoes, {
    Echo: ({ text }, context) => record(text, context),
    Keep: ({ value }, context) => record(value, context),
  });
  return hosted(service, "http://127.0.0.1:0/echo", indigo.basicHttp({ security }), credentials);
}

/** Runs the command, and returns the page's address. */
function explore(...args) {
  return new Promise((out, reject) => {
    let [stop, err] = [undefined, ""];
    const stopped = new Promise((resolve) => {
      stop = resolve;
    });
    const done = main(["explore", ...args], {
      out: (text) => out(text.trim()),
      err: (text) => {
        err += text;
      },
      interrupted: () => stopped,
    });
    void done.then(() => reject(new Error(err)));
    onTestFinished(async () => {
      stop();
      expect(await done).toBe(0);
    });
  });
}

const post = (url, body, headers = {}) => fetch(url, { method: "POST", body: JSON.stringify(body), headers });

it("answers only its own page, behind its secret path", async () => {
  const url = await explore(await echoes());
  expect(url).toMatch(/^http:\/\/127\.0\.0\.1:\d+\/[0-9a-f]{32}\/$/);
  const statuses = [
    await post(`${url}overview`, {}),
    await post(new URL("/overview", url), {}),
    await post(`${url}overview`, {}, { origin: "http://shop.example" }),
    await post(`${url}check`, { input: 1 }),
    await fetch(`${url}..%2fpackage.json`),
  ].map(({ status }) => status);
  expect(statuses).toEqual([200, 404, 403, 400, 404]);
  const [named] = await once(request(url, { headers: { host: "shop.example" }, agent: false }).end(), "response");
  expect(named.resume().statusCode).toBe(403);
});

it("copies a command and code that make the same call, and hold no secret", async () => {
  const seen = [];
  const checkPassword = ({ username, password }) => username === "ann" && password === "pw-secret";
  const address = await echoes(seen, indigo.httpAuthentication("basic"), { checkPassword });
  const url = await explore(address, "-H", "X-Fixed: fixed-secret");
  const Text = `it's "$HOME" \`a\`\n  b`;
  const input = `{"value": {"Big": 9007199254740993, "Bytes": "AQI=", "Counts": {"__proto__": 1}, "Text": ${JSON.stringify(Text)},
    "Pay": {"$type": "Voucher", "Amount": 1.50, "Code": "c"}, "When": "2024-05-31T13:45:00.1234567+02:00"}}`;
  const typed = { endpoint: "BasicHttpBinding_IEchoes", operation: "Keep", input, user: "ann", password: "pw-secret" };
  const headers = { httpHeaders: "X-Key: key-secret", soapHeaders: '<Id xmlns="urn:a">soap-secret</Id>' };
  const { command, typescript } = await (await post(`${url}snippets`, { ...typed, ...headers })).json();
  expect(command + typescript).not.toContain("secret");
  const env = {
    ...process.env,
    INDIGO_PASSWORD: "pw-secret",
    HEADER_X_KEY: "key",
    HEADER_X_FIXED: "fixed",
    SOAP_HEADER_1: headers.soapHeaders,
  };
  const run = (...args) => promisify(execFile)(args[0], args.slice(1), { env, timeout: 60_000 });
  await run("sh", "-c", command.replace("npx --no-install indigo", `'${process.execPath}' '${BIN}'`));

  const path = files({});
  const library = JSON.stringify(pathToFileURL(resolve(BIN, "../../dist/index.js")).href);
  const { default: ts } = await import("typescript");
  const save = (name, code) =>
    writeFileSync(
      path(name),
      ts.transpile(code.replaceAll('"indigojs"', library), { target: "es2022", module: "es2022" }),
    );
  save("client.mjs", indigo.generateCode(await indigo.importMetadata(address)));
  save("call.mjs", typescript.replace("client.js", "client.mjs"));
  await run(process.execPath, path("call.mjs"));

  expect(seen).toHaveLength(2);
  for (const { result, message } of seen) {
    expect(JSON.stringify(indigo.toJson(Mixed, result))).toBe(JSON.stringify(indigo.toJson(Mixed, seen[0].result)));
    expect(result).toMatchObject({
      Big: 9007199254740993n,
      Text,
      Counts: new Map([["__proto__", 1]]),
      Pay: { Amount: "1.50", Code: "c" },
    });
    expect(message.properties.get(indigo.receivedHttpHeaders)).toMatchObject({ "x-key": "key", "x-fixed": "fixed" });
    expect(`${message}`).toContain("soap-secret");
  }
});

describeWith(CHROMIUM, "the explorer in Chromium", () => {
  let browser: Awaited<ReturnType<typeof launchBrowser>>;
  beforeAll(async () => {
    browser = await launchBrowser();
  });
  afterAll(() => browser.close());

  async function open(...args) {
    const url = await explore(...args);
    const page = await browser.newPage();
    const problems = [];
    page.on("pageerror", (error) => problems.push(error.message));
    page.on(
      "console",
      (each) => each.type() === "error" && !/status of 400/.test(each.text()) && problems.push(each.text()),
    );
    onTestFinished(async () => {
      if (!page.isClosed()) await page.close();
      expect(problems).toEqual([]);
    });
    await page.goto(url);
    await page.waitForSelector(".field");
    const texts = (selector) => page.$$eval(selector, (all) => all.map((each) => each.textContent));
    const sees = (selector) => expect.poll(async () => (await texts(selector)).join("\n"));
    const fill = async (selector, text) => {
      await page.$eval(selector, (field) => field.select());
      await page.focus(selector);
      await page.keyboard.sendCharacter(text);
    };
    const choose = async (name) => {
      await page.click(`#operations [title="${name}"]`);
      await sees("#name").toBe(name);
    };
    const screenshot = async (name) => {
      if (process.env.INDIGO_SCREENSHOTS)
        await page.screenshot({ path: join(process.env.INDIGO_SCREENSHOTS, `explorer-${name}.png`) });
    };
    return { page, url, sees, fill, choose, screenshot };
  }
  const at = (path, control = "input") => `[data-path="${path}"] > .row ${control}`;

  it("calls from a form, shows a mistake at its field, a fault and both messages, and goes back in its history", async () => {
    const { page, sees, fill, choose, screenshot } = await open(await shop());
    await sees("#documentation").toBe("Places an order, and reserves its stock.");
    await fill(at("order.Customer"), "9007199254740993");
    await fill(at("order.Lines[0].Item"), "indigo dye");
    await fill(at("order.Lines[0].Quantity"), "many");
    await sees('[data-path="order.Lines[0].Quantity"] > .error').toMatch(/^This .*many/);
    await page.emulateMediaFeatures([{ name: "prefers-color-scheme", value: "dark" }]);
    await fill(at("order.Lines[0].Quantity"), "500");
    await page.click("#send");
    await sees("#status").toMatch(/^Fault[\d.]+ m?s$/);
    await sees(".value").toMatch(/Only 100 are in stock\..*"Available": 100/s);
    await sees(".message:last-child").toContain("<Available>100</Available>");
    await page.click("#access-toggle");
    await fill(at("order.Due"), "soon");
    await sees('[data-path="order.Due"] > .error').toContain("soon");
    await screenshot("dark");
    await page.click("#access-toggle");
    await page.emulateMediaFeatures([]);

    await fill(at("order.Due"), "2030-05-31T12:00:00Z");
    await fill(at("order.Lines[0].Quantity"), "3");
    await page.select(at("order.Shipping", "select"), "Express");
    await sees(".field > .error").toBe("");
    await page.click('[aria-label="Remove Note"]');
    await page.click("#send");
    await sees(".value").toMatch(/"9007199254740993".*"Ships Express".*"36.50"/s);
    await sees(".message:first-child").toMatch(/<Quantity>3<\/Quantity>(?!.*Note)/s);
    await sees("#callbacks").toContain("reserved");
    await page.setViewport({ width: 1280, height: 760 });
    await screenshot("light");

    await choose("GetStock");
    await page.click("#history .entry:last-child");
    await sees("#status").toMatch(/^Fault/);
    expect(await page.$eval(at("order.Lines[0].Quantity"), ({ value }) => value)).toBe("500");
  });

  it("lists callbacks as they come, answers one, and ends a session on request and with the page", async () => {
    const sessions = [];
    const { page, sees, fill, choose } = await open(await shop(sessions));
    await choose("Track");
    const track = async (answer) => {
      await page.click("#send");
      await page.waitForSelector(".question textarea");
      await fill(".question textarea", JSON.stringify(answer));
      await page.click(".question button");
      await sees(".question").toContain(`Answered ${JSON.stringify(answer)}`);
      await sees(".value").toBe(JSON.stringify(answer));
    };
    await track("yes");
    await track("no");
    await sees("#callbacks").toContain(JSON.stringify(MARKUP));
    expect([sessions[0] === sessions[1], await page.$("main img, main script")]).toEqual([true, null]);
    await page.click("#end");
    await sessions[0].ended;
    await sees("#callbacks .event:first-child").toContain("Session ended");
    await track("again");
    expect(sessions[2]).not.toBe(sessions[0]);
    await page.close();
    await sessions[2].ended;
  });

  it("keeps text as text, and secrets out of the browser's storage and address", async () => {
    const seen = [];
    const checkPassword = ({ password }) => password === "pw-secret";
    const { page, url, sees, fill } = await open(
      await echoes(seen, indigo.httpAuthentication("basic"), { checkPassword }),
    );
    await sees("#documentation").toBe(MARKUP);
    await fill(at("text"), MARKUP);
    await page.click("#send");
    await sees(".failure").toContain("needs a user and a password");
    await page.click("#access-toggle");
    await fill("#user", "ann");
    await fill("#password", "pw-secret");
    await fill("#httpHeaders", "X-Key: key-secret");
    await fill("#soapHeaders", '<Id xmlns="urn:a">7</Id>');
    await page.click("#send");
    await sees(".value").toBe(JSON.stringify(MARKUP));
    expect(seen[0].message.properties.get(indigo.receivedHttpHeaders)["x-key"]).toBe("key-secret");
    expect(`${seen[0].message}`).toMatch(/Id[^>]*>7</);
    expect([await page.$("main img, main script"), await page.title()]).toEqual([null, "Echo · Indigo explorer"]);

    await browser
      .defaultBrowserContext()
      .overridePermissions(new URL(url).origin, ["clipboard-read", "clipboard-sanitized-write"]);
    await page.click("#command");
    await sees("#copied").toBe("Copied the command.");
    expect(await page.evaluate("navigator.clipboard.readText()")).toMatch(/indigo call \S+ Echo .* --user ann/);

    await page.click("#history .entry");
    const stored =
      "Promise.all([localStorage.length, sessionStorage.length, document.cookie, history.state, indexedDB.databases()])";
    expect(await page.evaluate(stored)).toEqual([0, 0, "", null, []]);
    expect(page.url()).toBe(`${url}#endpoint=BasicHttpBinding_IEchoes&operation=Echo`);
    await page.reload();
    await page.waitForSelector(".field");
    expect(await page.$$eval("#access :is(input, textarea)", (all) => all.map(({ value }) => value).join(""))).toBe("");
  });

  it("loses nothing between the JSON and the form, and offers derived types", async () => {
    const seen = [];
    const { page, sees, fill, choose } = await open(await echoes(seen));
    await choose("Keep");
    await page.click('#mode [value="json"]');
    await fill("#json", '{"value": ');
    await page.click('#mode [value="form"]');
    await sees("#problem").toContain("not valid JSON");
    const rest = '"Bytes": "", "Pay": {"Amount": 1.50}, "Text": "a\\nb", "When": "2024-05-31T13:45:00Z"';
    await fill("#json", `{"value": {"Big": 9007199254740993, "Counts": {"__proto__": 1}, ${rest}}}`);
    await page.click('#mode [value="form"]');
    await page.select(at("value.Pay", "select"), "Voucher");
    await fill(at("value.Pay.Code"), "gift");
    await fill(at("value.Counts", "textarea"), "{");
    await page.click("#send");
    await sees('[data-path="value.Counts"] > .error').toBe("This is not valid JSON.");
    await fill(at("value.Counts", "textarea"), '{"__proto__": 2}');
    await page.click("#send");
    await sees("#status").toMatch(/^OK/);
    expect(seen.map(({ result }) => result)).toMatchObject([
      {
        Big: 9007199254740993n,
        Counts: new Map([["__proto__", 2]]),
        Pay: { Amount: "1.50", Code: "gift" },
        Text: "a\nb",
      },
    ]);
  });

  it("works by keyboard, keeps the operation in its address, and calls an address that is typed", async () => {
    const [first, second] = [[], []];
    const { page, sees, fill } = await open(await echoes(first));
    await page.keyboard.type("/kee\n");
    await sees("#operations a:not([hidden])").toBe("Keep");
    await sees("#name").toBe("Keep");
    await page.reload();
    await sees("#name").toBe("Keep");
    for (const key of ["/", "ArrowDown", "Enter"]) await page.keyboard.press(key);
    await sees("#name").toBe("Echo");
    await fill("#address", await echoes(second));
    await page.keyboard.down("Control");
    await page.keyboard.press("Enter");
    await page.keyboard.up("Control");
    await sees("#status").toMatch(/^OK/);
    expect([first.length, second.length]).toEqual([0, 1]);
  });

  it("gives a password to a server that asks for it where the WSDL does not", async () => {
    const checkPassword = ({ username, password }) => username === "ann" && password === "pw";
    const guarded = await echoes([], indigo.httpAuthentication("basic"), { checkPassword });
    const { page, sees } = await open(await echoes(), "--address", guarded, "--user", "ann:pw");
    await page.click("#send");
    await sees("#status").toMatch(/^OK/);
  });

  it("sends and reads a stream", async () => {
    const Files = serviceContract({
      name: "IFiles",
      operations: { Copy: operation({ input: { data: t.stream }, output: t.stream }) },
    });
    const service = indigo.implement(Files, {
      Copy: async ({ data }) => Buffer.concat(await Readable.from(data).toArray()),
    });
    const binding = indigo.netTcp({ security: "none", streamed: true });
    const { page, sees, fill } = await open(await hosted(service, "net.tcp://127.0.0.1:0/files", binding));
    await fill(at("data"), "AQID");
    await page.click("#send");
    await sees(".value").toBe('"AQID"');
    await sees(".message:last-child").toContain("The body is a stream");
  });

  it("cancels a call that gets no answer", async () => {
    const silent = createServer().listen(0, "127.0.0.1");
    await once(silent, "listening");
    onTestFinished(() => silent.close().closeAllConnections());
    const { page, sees } = await open(await echoes(), "--address", `http://127.0.0.1:${silent.address().port}/`);
    const arrived = once(silent, "request");
    await page.click("#send");
    const [, response] = await arrived;
    const dropped = once(response, "close");
    await page.click("#send");
    await sees("#result").toContain("cancelled");
    await dropped;
  });
});
