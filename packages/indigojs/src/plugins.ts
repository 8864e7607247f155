import { plugin as basicHttp } from "@indigojs/bindings/basic-http";
import { plugin as netHttp } from "@indigojs/bindings/net-http";
import { plugin as netPipe } from "@indigojs/bindings/net-pipe";
import { plugin as netTcp } from "@indigojs/bindings/net-tcp";
import { plugin as netUds } from "@indigojs/bindings/net-uds";
import { plugin as wsDualHttp } from "@indigojs/bindings/ws-dual-http";
import { plugin as wsHttp } from "@indigojs/bindings/ws-http";
import { plugin as ws2007Http } from "@indigojs/bindings/ws2007-http";
import type { Plugin } from "@indigojs/core";
import { plugin as mtom } from "@indigojs/encoder-mtom";
import { plugin as windows } from "@indigojs/security-windows";
import { plugin as serviceModel } from "@indigojs/service-model";
import { plugin as memory } from "@indigojs/transport-memory";
import { plugin as transportSecurity } from "@indigojs/transport-security";

// A store is installed only by those who use it, so its name is kept from bundlers.
const installed = (name: string) => (): Promise<{ plugin: Plugin }> => import(/* webpackIgnore: true */ name);

/** Every element that comes with Indigo. Metadata and configuration look for it by themselves. */
export const plugin: Plugin = {
  name: "indigojs",
  includes: [
    transportSecurity,
    windows,
    basicHttp,
    wsHttp,
    ws2007Http,
    wsDualHttp,
    netHttp,
    netTcp,
    netPipe,
    netUds,
    mtom,
    memory,
    serviceModel,
  ],
  deferred: [
    {
      namespaces: /securitypolicy|xmldsig/,
      sections: { elements: ["security"], parts: ["messageSecurity", "messageCredential"] },
      load: () => import("@indigojs/security"),
    },
    {
      namespaces: /\/wsat\b|\/oletx$/,
      sections: { elements: ["transactionFlow"] },
      load: () => import("@indigojs/transactions"),
    },
    {
      namespaces: /^http:\/\/schemas\.rabbitmq\.com\//,
      sections: { bindings: ["netMsmqBinding", "netQueueBinding"], elements: ["msmqTransport", "rabbitMqTransport"] },
      load: () => import("@indigojs/transport-rabbitmq"),
    },
    {
      namespaces: /^urn:indigojs:protobuf:/,
      sections: { elements: ["protobufMessageEncoding"] },
      load: () => import("@indigojs/encoder-protobuf"),
    },
    {
      sections: {
        bindings: ["webHttpBinding"],
        elements: ["webMessageEncoding"],
        behaviors: ["webHttp", "enableWebScript"],
        parts: ["webHttpEndpoint", "webScriptEndpoint"],
      },
      load: () => import("@indigojs/web"),
    },
    { sections: { elements: ["logging"] }, load: () => import("@indigojs/logging") },
    { sections: { behaviors: ["telemetry"] }, load: () => import("@indigojs/telemetry") },
    { sections: { behaviors: ["serviceMetadata"] }, load: () => import("@indigojs/metadata") },
    { sections: { parts: ["sqliteStore"] }, load: installed("@indigojs/store-sqlite") },
    { sections: { parts: ["postgresStore"] }, load: installed("@indigojs/store-postgres") },
  ],
};
