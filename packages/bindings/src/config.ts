import { Binding, type ConfigSection, type ConfigSections, type ConfigShape } from "@indigojs/core";
import { presetOptions, timeoutsIn } from "./config/read.ts";
import { basicShape, DUAL, federationShape, netHttpShape, TCP, TIMEOUTS, wsShape } from "./config/shapes.ts";

const VITAL = ["security", "reliableSession"];

type Preset = (options: Awaited<ReturnType<typeof presetOptions>>) => Binding;

// A preset brings in its own elements, so it is loaded only when a file names it.
function standard(shape: ConfigShape, carrier: "http" | "tcp", load: () => Promise<Preset>): ConfigSection<Binding> {
  return {
    shape,
    vital: VITAL,
    read: async (reader, context) => (await load())(await presetOptions(reader, context, carrier)),
  };
}

function mex(encoder: string, transport: string): ConfigSection<Binding> {
  return {
    shape: TIMEOUTS,
    read: async (reader, context) =>
      new Binding([await context.read(encoder), await context.read(transport)], { name: "mex", ...timeoutsIn(reader) }),
  };
}

const basicHttp = async (): Promise<Preset> => (await import("./basic-http.ts")).basicHttp;
const netHttp = async (): Promise<Preset> => (await import("./net-http.ts")).netHttp;
const wsHttp = async (): Promise<Preset> => (await import("./ws-http.ts")).wsHttp;
const ws2007Http = async (): Promise<Preset> => (await import("./ws2007-http.ts")).ws2007Http;

/** WCF's standard bindings. */
export const sections: ConfigSections = {
  bindings: {
    basicHttpBinding: standard(basicShape(false), "http", basicHttp),
    basicHttpsBinding: standard(basicShape(true), "http", basicHttp),
    netHttpBinding: standard(netHttpShape(false), "http", netHttp),
    netHttpsBinding: standard(netHttpShape(true), "http", netHttp),
    wsHttpBinding: standard(wsShape(2005), "http", wsHttp),
    ws2007HttpBinding: standard(wsShape(2007), "http", ws2007Http),
    wsFederationHttpBinding: standard(federationShape(2005), "http", wsHttp),
    ws2007FederationHttpBinding: standard(federationShape(2007), "http", ws2007Http),
    netTcpBinding: standard(TCP, "tcp", async () => (await import("./net-tcp.ts")).netTcp),
    wsDualHttpBinding: {
      shape: DUAL,
      vital: VITAL,
      read: async (reader, context) =>
        (await import("./ws-dual-http.ts")).wsDualHttp({
          ...(await presetOptions(reader, context, "http", true)),
          clientBaseAddress: reader.text("clientBaseAddress"),
        }),
    },
    mexHttpBinding: mex("textMessageEncoding", "httpTransport"),
    mexHttpsBinding: mex("textMessageEncoding", "httpsTransport"),
    mexTcpBinding: mex("binaryMessageEncoding", "tcpTransport"),
  },
  parts: {
    netHttpTransport: { shape: {}, read: async () => (await import("./net-http.ts")).netHttpTransport },
  },
};
