import { buffer } from "node:stream/consumers";
import { gate } from "@indigojs/testing/hosting";
import {
  basicHttp,
  httpAuthentication,
  httpMount,
  implement,
  operation,
  ServiceHost,
  serviceContract,
  serviceMetadata,
  t,
  webHttp,
} from "indigojs";
import { expect, it, onTestFinished } from "vitest";

const Box = serviceContract({
  name: "IBox",
  operations: {
    Echo: operation({ input: { text: t.string }, output: t.string, web: { method: "GET", responseFormat: "json" } }),
    Wait: operation({}),
    Read: operation({ input: { count: t.int }, output: t.stream }),
  },
});
const envelope = (body) =>
  `<s:Envelope xmlns:s="http://schemas.xmlsoap.org/soap/envelope/"><s:Body>${body}</s:Body></s:Envelope>`;

async function mounted(options, hostOptions) {
  const mount = httpMount();
  const [began, left, stopped] = [gate(), gate(), gate()];
  const service = implement(Box, {
    Echo: ({ text }) => text,
    Wait: (_input, { signal }) =>
      new Promise((resolve) => began.open(signal.addEventListener("abort", () => resolve(left.open())))),
    async *Read({ count }) {
      try {
        for (let index = 0; index !== Math.abs(count); index++) yield Buffer.alloc(30_000, index);
        if (count < 0) throw new Error("The disk has gone.");
      } finally {
        stopped.open();
      }
    },
  });
  const host = new ServiceHost(service, { behaviors: [serviceMetadata()], onError() {}, ...hostOptions });
  host.addEndpoint({ address: "http://localhost/soap", binding: basicHttp({ mount, ...options }) });
  host.addEndpoint({ address: "http://localhost/web", binding: webHttp({ mount }) });
  onTestFinished(() => host.abort());
  await host.open();
  const call = (name, parts, init) => {
    const headers = { "content-type": "text/xml", soapaction: `"http://tempuri.org/IBox/${name}"`, ...init?.headers };
    const body = envelope(`<${name} xmlns="http://tempuri.org/">${parts}</${name}>`);
    return mount.fetch(new Request("http://localhost/soap", { method: "POST", body, ...init, headers }));
  };
  return {
    host,
    call,
    began,
    left,
    stopped,
    get: (path, init) => mount.fetch(new Request(`http://localhost${path}`, init)),
  };
}

it("answers SOAP, REST and metadata, and lets the host close", async () => {
  const { host, call, get } = await mounted({ maxMessageSize: 1000 });
  expect(await (await call("Echo", "<text>é</text>")).text()).toContain("<EchoResult>é</EchoResult>");
  expect(await (await get("/web/Echo?text=a")).json()).toBe("a");
  expect(await (await get("/soap?wsdl")).text()).toContain('location="http://localhost/soap"');
  const others = [
    get("/other"),
    get("/soap?wsdl", { method: "HEAD" }),
    call("Echo", "x".repeat(2000)),
    call("None", ""),
  ];
  expect((await Promise.all(others)).map(({ status }) => status)).toEqual([404, 200, 413, 500]);
  await host.close();
});

it("asks for a login", async () => {
  const security = httpAuthentication("basic");
  const { call } = await mounted({ security }, { credentials: { checkPassword: ({ password }) => password === "p" } });
  expect((await call("Echo", "<text/>")).headers.get("www-authenticate")).toMatch(/^Basic/);
  expect((await call("Echo", "<text/>", { headers: { authorization: `Basic ${btoa("a:p")}` } })).status).toBe(200);
});

it("tells an operation that its caller has gone", async () => {
  const { call, began, left } = await mounted();
  const stop = new AbortController();
  const response = call("Wait", "", { signal: stop.signal });
  await began.opened;
  stop.abort();
  await left.opened;
  expect((await response).status).toBe(502);
});

it("streams a reply as it is read, and one that fails does not look whole", async () => {
  const { call, stopped } = await mounted({ streamed: true });
  const endless = (await call("Read", "<count>2000000000</count>")).body.getReader();
  await endless.read();
  await endless.cancel();
  await stopped.opened;
  expect((await buffer((await call("Read", "<count>50</count>")).body)).length).toBeGreaterThan(2_000_000);
  await expect(call("Read", "<count>-5</count>").then((response) => response.text())).rejects.toThrow("cut off");
});
