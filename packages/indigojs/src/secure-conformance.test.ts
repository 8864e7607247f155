import { transportSuite } from "@indigojs/conformance";
import { Binding } from "@indigojs/core";
import { ca, service } from "@indigojs/testing/tls-certificates";
import { describe, it } from "vitest";
import { netTcp, tls, windows, wsHttp } from "./index.ts";

const credentials = { ...service, ca, username: "ann", password: "secret", passwordOf: () => "secret" };

// The suite gives no credentials, so the transport is made to bring its own.
function withCredentials({ encoder, transport }) {
  const buildChannelFactory = (shape, context) => transport.buildChannelFactory(shape, { ...context, credentials });
  const buildChannelListener = (shape, uri, context) =>
    transport.buildChannelListener(shape, uri, { ...context, credentials });
  return new Binding([encoder, { ...transport, buildChannelFactory, buildChannelListener }]);
}

describe.each([
  ["net.tcp with TLS", netTcp({ security: tls({ client: "certificate" }) })],
  ["net.tcp with Windows security", netTcp({ security: windows() })],
  ["HTTP with Windows authentication", wsHttp({ security: windows() })],
])("%s", (_, preset) => {
  const address = `${preset.transport.schemes[0]}://127.0.0.1:0/conformance`;
  for (const { name, run } of transportSuite({ binding: withCredentials(preset), address })) it(name, run);
});
