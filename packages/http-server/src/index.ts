export { serveDocument } from "./documents.ts";
export { claimHttps, httpsPolicy } from "./https-policy.ts";
export { type HttpMount, httpMount } from "./mount.ts";
export { proxyFor } from "./proxy.ts";
export { type HttpRoute, type RouteTable, refuseUpgrade, requestTarget, respondWithText } from "./routes.ts";
export { type AttachedRoute, attachRoute, type HttpServerOptions } from "./server.ts";
