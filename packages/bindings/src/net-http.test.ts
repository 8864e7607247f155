import { expect, it } from "vitest";
import { netHttp } from "./net-http.ts";

it.each([
  [undefined, ["request-reply", "duplex-session"]],
  ["always", ["duplex-session"]],
  ["never", ["request-reply"]],
])("with webSocket %s, gives %j", (webSocket, shapes) => {
  expect(netHttp({ webSocket }).shapes).toEqual(shapes);
});

it("names the transport of each shape as WCF's metadata does", () => {
  const { transport, shapes } = netHttp();
  expect(shapes.map((shape) => transport.forShape(shape).transportUri)).toEqual([
    "http://schemas.xmlsoap.org/soap/http",
    "http://schemas.microsoft.com/soap/websocket",
  ]);
});

it("refuses an unknown usage, and a ws address for request-reply", () => {
  expect(() => netHttp({ webSocket: true })).toThrow(/"always" or "never"/);
  expect(() => netHttp().buildChannelListener("request-reply", "ws://127.0.0.1:0/")).toThrow(/takes http/);
});
