// The viewer's page in a real browser. With INDIGO_SCREENSHOTS=<folder>, it leaves pictures there.
import { appendFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { setImmediate } from "node:timers/promises";
import { openTraceViewer } from "@indigojs/trace-viewer";
import * as indigo from "indigojs";
import { afterAll, beforeAll, expect, it, onTestFinished } from "vitest";
import { CHROMIUM, launchBrowser } from "../../trace-viewer/src/browser.fixture.ts";
import { call, folder } from "../../trace-viewer/src/logs.fixture.ts";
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

/** Loses the first message that has this action. */
function losing(action) {
  let lost = false;
  return {
    kind: "protocol",
    name: "losing",
    shapes: (inner) => inner,
    buildChannelFactory(shape, context) {
      const factory = context.buildInnerFactory(shape);
      const create = factory.createChannel.bind(factory);
      factory.createChannel = (...args) => {
        const channel = create(...args);
        const send = channel.send.bind(channel);
        channel.send = async (message, options) => {
          if (lost || !message.headers.action.endsWith(action)) return send(message, options);
          lost = true;
        };
        return channel;
      };
      return factory;
    },
  };
}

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

  async function open(root) {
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
    await page.goto(viewer.url);
    const texts = (selector) => page.$$eval(selector, (all) => all.map((each) => each.textContent));
    return { page, texts, sees: (selector) => expect.poll(async () => (await texts(selector)).join("\n")) };
  }

  async function screenshot(page, name) {
    if (process.env.INDIGO_SCREENSHOTS)
      await page.screenshot({ path: join(process.env.INDIGO_SCREENSHOTS, `${name}.png`) });
  }

  it("draws a routed conversation with its retransmission and its fault", async () => {
    const root = folder();
    await logShopping(root, "indigo dye");
    const { page, sees } = await open(root);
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
