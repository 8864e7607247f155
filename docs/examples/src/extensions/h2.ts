// A transport whose connections are HTTP/2 streams. Framing gives it sessions, streaming, TLS and Windows security.
import { once } from "node:events";
import { connect, createServer } from "node:http2";
import type { AddressInfo } from "node:net";
import { type Plugin, socketHost, type TransportElement } from "@indigojs/core";
import { type Carrier, type FramingOptions, framedPlugin, framedTransport } from "@indigojs/framing";

const http2: Carrier = {
  name: "h2Transport",
  module: "./extensions/h2.js",
  schemes: ["net.h2"],
  transportUri: "urn:example:h2",

  dial({ host }) {
    const session = connect(`http://${host}`);
    const stream = session.request({ ":method": "POST", ":path": "/" });
    session.on("error", (error) => stream.destroy(error));
    return stream.on("close", () => session.close());
  },

  async listen({ address, accept, maxConnections, reportError }) {
    const server = createServer().on("stream", (stream) => {
      stream.respond();
      accept(stream);
    });
    server.maxConnections = maxConnections;
    await once(server.listen(Number(address.port), socketHost(address)), "listening");
    server.on("error", reportError);
    return { port: (server.address() as AddressInfo).port, close: () => void server.close() };
  },
};

export function h2Transport(options?: FramingOptions): TransportElement {
  return framedTransport(http2, options);
}

export const plugin: Plugin = framedPlugin(h2Transport);
