import { binaryEncoder } from "@indigojs/encoder-binary";
import { textEncoder } from "@indigojs/encoder-text";
import { httpTransport } from "@indigojs/transport-http";
import { tcpTransport } from "@indigojs/transport-tcp";
import { expect, it } from "vitest";
import { basicHttp } from "./basic-http.ts";
import { customBinding } from "./index.ts";
import { netHttp } from "./net-http.ts";
import { netTcp } from "./net-tcp.ts";
import { wsHttp } from "./ws-http.ts";

const needsSessions = {
  kind: "protocol",
  name: "needsSessions",
  shapes: (inner) => inner.filter((shape) => shape === "duplex-session"),
};

it.each([
  [basicHttp(), "textEncoder > httpTransport", "1.1", "none"],
  [wsHttp({ security: "none" }), "textEncoder > httpTransport", "1.2", "1.0"],
  [netTcp({ security: "none" }), "binaryEncoder > tcpTransport", "1.2", "1.0"],
])("gives WCF's elements and versions (%#)", (binding, elements, soap, addressing) => {
  expect([`${binding}`, binding.messageVersion]).toEqual([elements, { soap, addressing }]);
});

it("gives netHttp binary XML over request and reply", () => {
  expect([netHttp().encoder.name, netHttp().shapes[0]]).toEqual(["binaryEncoder", "request-reply"]);
});

it("hands each option to its owner", () => {
  const binding = basicHttp({ sendTimeoutMs: 5, maxDepth: 9, maxMessageSize: 100 });
  expect([binding.timeouts.sendTimeoutMs, binding.encoder.options.maxDepth, binding.transport.options]).toEqual([
    5,
    9,
    { maxMessageSize: 100 },
  ]);
  expect(binding.with({ openTimeoutMs: 7 }).timeouts).toMatchObject({
    openTimeoutMs: 7,
    sendTimeoutMs: 5,
    closeTimeoutMs: 60_000,
  });
});

it("gives its version to an encoder that names none", () => {
  expect(basicHttp({ encoder: binaryEncoder() }).messageVersion).toEqual({ soap: "1.1", addressing: "none" });
  expect(basicHttp({ encoder: textEncoder({ soap: "1.2" }) }).messageVersion).toEqual({
    soap: "1.2",
    addressing: "none",
  });
});

it.each([
  [() => netTcp(), /netTcp\(\) needs the option security/],
  [() => wsHttp({}), /wsHttp\(\) needs the option security/],
  [() => netTcp({ security: "transport" }), /must be "none", a value such as tls/],
  [() => basicHttp({ maxMessageSize: -1 }), /maxMessageSize.*above 0/],
  [() => basicHttp({ maxMesageSize: 1 }), /no option maxMesageSize. It has maxMessageSize/],
  [() => netHttp({ pingIntervalMs: 1, stremed: true }), /no option stremed/],
  [() => netTcp({ security: "none", proxy: false }), /no option proxy/],
  [() => binaryEncoder({ charset: "utf-8" }), /no option charset/],
  [() => textEncoder({ soap: "1.3" }), /"1.1" or "1.2"/],
  [() => customBinding(textEncoder()), /no transport/],
  [() => customBinding(tcpTransport()), /no encoder/],
  [() => customBinding(textEncoder, tcpTransport()), /Call it: textEncoder\(\)/],
  [
    () => customBinding(textEncoder(), binaryEncoder(), tcpTransport()),
    /2 encoders, textEncoder\(\) and binaryEncoder\(\)/,
  ],
  [() => customBinding(tcpTransport(), textEncoder()), /textEncoder\(\) comes after tcpTransport\(\)/],
  [() => customBinding(textEncoder(), needsSessions, tcpTransport()), /needsSessions\(\) comes after textEncoder\(\)/],
  [
    () => customBinding(needsSessions, textEncoder(), httpTransport()),
    /needsSessions\(\) cannot work.*needs duplex-session/,
  ],
  [() => basicHttp().buildChannelFactory("duplex-session"), /httpTransport\(\) cannot give "duplex-session"/],
  [() => basicHttp().buildChannelListener("request-reply", "net.tcp://127.0.0.1:0/"), /takes http:\/\/ or https:\/\//],
])("refuses a stack that cannot work (%#)", (build, message) => {
  expect(build).toThrow(
    expect.objectContaining({ code: "INVALID_CONFIGURATION", message: expect.stringMatching(message) }),
  );
});
