// The viewer's page in a real browser. With INDIGO_SCREENSHOTS=<folder>, it leaves pictures there.
import { appendFileSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { setImmediate, setTimeout } from "node:timers/promises";
import { openTraceViewer } from "@indigojs/trace-viewer";
import * as indigo from "indigojs";
import { afterAll, beforeAll, expect, it, onTestFinished } from "vitest";
import { CHROMIUM, launchBrowser } from "../../trace-viewer/src/browser.fixture.ts";
import { call, folder } from "../../trace-viewer/src/logs.fixture.ts";
import { losing, shifted } from "../../trace-viewer/src/viewing.fixture.ts";
import { describeWith } from "./peers.fixture.ts";

const { basicHttp, binaryEncoder, customBinding, logging, operation, reliableSession, t, tcpTransport, telemetry } =
  indigo;

const Orders = indigo.serviceContract({
  name: "IOrders",
  namespace: "urn:shop",
  operations: {
    GetQuote: operation({ input: { item: t.string, quantity: t.int }, output: t.decimal }),
    PlaceOrder: operation({ input: { item: t.string, quantity: t.int, card: t.string.sensitive() }, output: t.guid }),
  },
});

async function logShopping(root, item) {
  const log = (name) => ({ name, file: join(root, `${name}.svclog`) });
  const reliable = (name, ...more) =>
    customBinding(
      reliableSession({ retryIntervalMs: 400 }),
      logging(log(name)),
      ...more,
      binaryEncoder(),
      tcpTransport(),
    );
  const behaviors = [telemetry()];
  const orders = indigo.implement(Orders, {
    GetQuote: ({ quantity }) => `${quantity * 12}.50`,
    PlaceOrder({ quantity }) {
      if (quantity > 100) throw new indigo.FaultError(`Only 100 of ${item} in stock`);
      return crypto.randomUUID();
    },
  });
  await using host = new indigo.ServiceHost(orders, { behaviors });
  const endpoint = host.addEndpoint({ address: "net.tcp://127.0.0.1:0/orders", binding: reliable("orders") });
  await host.open();
  const to = { address: endpoint.address, binding: reliable("gateway", losing("PlaceOrder")), shareSession: true };
  await using router = new indigo.Router({ routes: [{ to }], behaviors });
  const binding = (name) => indigo.withLogging(basicHttp(), log(name));
  const front = router.addEndpoint({ address: "http://127.0.0.1:0/shop", binding: binding("gateway") });
  await router.open();
  await using client = indigo.createClient(Orders, {
    address: front.address,
    binding: binding("storefront"),
    behaviors,
  });
  for (const quantity of [2, 500, 40]) {
    await client.PlaceOrder({ item, quantity, card: "4111111111111111" }).catch(() => undefined);
    await client.GetQuote({ item, quantity });
  }
}

describeWith(CHROMIUM, "the trace viewer in Chromium", () => {
  let browser: Awaited<ReturnType<typeof launchBrowser>>;
  beforeAll(async () => {
    browser = await launchBrowser();
  });
  afterAll(() => browser.close());

  async function open(root, zone = "UTC") {
    await setImmediate();
    const page = await browser.newPage();
    const problems = [];
    page.on("pageerror", (error) => problems.push(error.message));
    page.on("console", (message) => message.type() === "error" && problems.push(message.text()));
    const viewer = await openTraceViewer([root]);
    onTestFinished(async () => {
      await page.close();
      await viewer.close();
      expect(problems).toEqual([]);
    });
    await page.emulateTimezone(zone);
    await page.goto(viewer.url);
    const texts = (selector) => page.$$eval(selector, (all) => all.map((each) => each.textContent));
    /** Whether an element lies within the visible part of its pane. */
    const inView = (selector, pane) =>
      expect.poll(() =>
        page.evaluate(
          (...both) => {
            const [inner, outer] = both.map((each) => document.querySelector(each)?.getBoundingClientRect());
            return inner?.height > 0 && inner.top >= outer.top - 1 && inner.bottom <= outer.bottom + 1;
          },
          selector,
          pane,
        ),
      );
    const search = async (text) => {
      await page.$eval("#search", (input) => input.select());
      await (text ? page.keyboard.sendCharacter(text) : page.keyboard.press("Backspace"));
    };
    return {
      page,
      texts,
      inView,
      search,
      sees: (selector) => expect.poll(async () => (await texts(selector)).join("\n")),
    };
  }

  async function screenshot(page, name) {
    if (process.env.INDIGO_SCREENSHOTS)
      await page.screenshot({ path: join(process.env.INDIGO_SCREENSHOTS, `${name}.png`) });
  }

  it("draws a routed conversation with its retransmission and its fault", async () => {
    const root = folder();
    await logShopping(root, "indigo dye");
    await setImmediate();
    // The service is on another machine, whose clock is behind.
    const log = join(root, "orders.svclog");
    writeFileSync(log, shifted(readFileSync(log, "utf8"), -200));
    const { page, sees } = await open(root);
    await sees("#clocks").toMatch(/^Clocks corrected: orders \(\d+\) is \d{3}\.\d ms behind$/);
    await sees(".lane div").toMatch(/^storefront.*\ngateway.*\norders.*$/);
    await sees(".hop.retry text:last-child").toMatch(/PlaceOrder #1 · not received\nPlaceOrder #1 · resent/);
    await sees(".hop.fault title").toMatch(/Only 100 of indigo dye in stock/);
    await page.click(".item:has(.badge) ~ .item:has(.badge)");
    await sees("#xml").toContain("<card>***</card>");
    await screenshot(page, "light");

    await page.click('#only [value="faults"]');
    await page.click('#scope [value="call"]');
    await sees(".hop title").toMatch(/^(PlaceOrder.*\n){2}Fault.*\nFault.*$/);
    await page.emulateMediaFeatures([{ name: "prefers-color-scheme", value: "dark" }]);
    await screenshot(page, "dark");

    await page.click('#only [value=""]');
    await page.keyboard.type("/<quantity>500 getquote");
    await sees("#total").toMatch(/^2 of /);
    await sees("#xml mark").toMatch(/GetQuote/);
    await page.setViewport({ width: 800, height: 900 });
    await screenshot(page, "narrow");
  });

  it("shows markup and control characters as text", async () => {
    const root = folder();
    await logShopping(root, '<img src=x onerror="document.title=1">\x1b[2J\u202e');
    // WCF writes elements as they came, and leaves the marks of direction as they are.
    writeFileSync(join(root, "<i>.svclog"), call(1, "<script>document.title=1</script>\u202e\x07").client);
    const { page, sees, texts } = await open(root);
    await sees("#xml").toContain("<script>document.title=1</script>&#x202E;&#x7;");
    await page.click('#only [value="faults"]');
    await sees("#xml").toContain('&lt;img src=x onerror="document.title=1"&gt;&#x1B;[2J&#x202E;');
    await sees(".item .note").toContain('<img src=x onerror="document.title=1">&#x1B;[2J&#x202E;');
    expect(await texts("main img, main script, main i")).toEqual([]);
    expect(await page.title()).toBe("Indigo trace");
  });

  const SELECTED = '.item[aria-selected="true"]';
  function logOf(...calls) {
    const root = folder();
    for (const side of ["client", "service"])
      writeFileSync(join(root, `${side}.xml`), calls.map((each) => each[side]).join(""));
    return root;
  }

  it("finds an order number, and keeps the chosen hit on a reload, in a shared address and without the search", async () => {
    const root = logOf(
      ...Array.from({ length: 2100 }, (_, n) =>
        call(n, n % 700 === 600 ? `2004 part ${n}` : `item x${n}x`.replace("2004", "")),
      ),
    );
    const { page, sees, inView, search } = await open(root);
    await sees("#total").toBe("4,200 messages");
    await search("2004");
    await sees("#total").toBe("3 of 4,200 messages");
    await sees("#xml").toContain("2004 part 600");
    await page.click(".item:nth-child(2)");
    await sees("#xml").toContain("2004 part 1300");
    await sees("#xml mark").toBe("2004");

    const address = page.url();
    for (const again of [() => page.reload(), () => page.goto("about:blank").then(() => page.goto(address))]) {
      await again();
      await sees("#xml").toContain("2004 part 1300");
      await sees(`#total, .item:nth-child(2)${SELECTED} .name`).toBe("Order\n3 of 4,200 messages");
    }
    await search("no such thing");
    await sees("#xml, #diagram").toBe("\n");
    await search("");
    await sees("#total").toBe("4,200 messages");
    await sees("#xml").toContain("2004 part 1300");
    await inView(SELECTED, "#list").toBe(true);
    await sees(`${SELECTED} .time`).toBe("2026-01-05 09:00:13.000");
  });

  it.each([
    ["many elements", "<line>filler</line>".repeat(15_000)],
    ["one long text", "filler ".repeat(30_000)],
  ])("scrolls to a hit after %s, and marks it with its escapes", async (_, filler) => {
    const { sees, inView, search } = await open(
      logOf(call(1), call(2, `${filler}R&amp;D &lt;Süd&gt; dept${filler.slice(0, 1900)}`)),
    );
    await sees("#total").toBe("4 messages");
    await search('"r&d <süd>"');
    await sees("#xml mark").toBe("R&amp;D &lt;Süd&gt;");
    await inView("#xml mark", "#content").toBe(true);
  });

  it("shows the date and the zone, and keeps the list and the diagram on the same message", async () => {
    const { page, sees, search } = await open(logOf(call(1), call(2)), "America/St_Johns");
    await sees("#zone, #facts time").toBe("Time (America/St_Johns)\n2026-01-05 05:30:00.010 UTC-03:30");
    await search("item 2");
    await sees("#total").toBe("1 of 4 messages");
    await sees("#xml").toContain("item 2");
    // The search leaves the reply out of the list.
    await page.click(".hop.reply");
    await sees(`${SELECTED} :is(.time, .name), .chosen title, #title`).toBe(
      "2026-01-05 05:30:00.022\nOrderResponse\nOrderResponse \nOrderResponse",
    );
    await page.keyboard.press("ArrowUp");
    await sees(`${SELECTED} .name, .chosen title, #title`).toBe("Order\nOrder \nOrder");
  });

  it("says where a match is unsure, and shows the other log's record as a possible one", async () => {
    const root = folder();
    const log = (name, mode) => indigo.withLogging(basicHttp(), { name, mode, file: join(root, `${name}.svclog`) });
    const quotes = indigo.implement(Orders, { GetQuote: () => setTimeout(100, "1"), PlaceOrder: crypto.randomUUID });
    await using host = new indigo.ServiceHost(quotes);
    const endpoint = host.addEndpoint({ address: "http://127.0.0.1:0/", binding: log("orders", "headers") });
    await host.open();
    await using client = indigo.createClient(Orders, { address: endpoint.address, binding: log("storefront") });
    const quote = (item) => client.GetQuote({ item, quantity: 1 });
    await Promise.all(["tea", "salt", "rice", "oil"].map(quote));
    const { page, sees } = await open(root);
    await sees("#total, #only [value=unsure] b").toMatch(/^[468]\n8 messages$/);
    await page.click('#only [value="unsure"]');
    await sees("#doubt:not([hidden])").toMatch(/^Unsure match/);
    await sees("#copies button").toBe("Sent by storefront\nPossibly received by orders");
    await screenshot(page, "unsure");
  });

  it("reaches the last of 100,000 messages with few rows drawn, and follows more", async () => {
    const root = folder();
    const file = join(root, "client.svclog");
    writeFileSync(file, Array.from({ length: 50_000 }, (_, n) => call(n).client).join(""));
    const { page, sees, texts } = await open(root);
    await sees("#total").toBe("100,000 messages");
    await page.keyboard.press("End");
    await sees("#facts").toContain("000000049999");
    await page.keyboard.press("ArrowUp");
    await sees("#xml").toContain("item 49999");
    expect((await texts(".item")).length).toBeLessThan(200);
    await page.click("#follow");
    appendFileSync(file, call(50_000).client);
    await sees("#facts").toContain("000000050000");
    await sees('.item[aria-selected="true"]').toContain("OrderResponse");
  });
});
