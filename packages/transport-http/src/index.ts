export { type HttpHeaders, httpHeaders, receivedHttpHeaders } from "@indigojs/core";
export { type HttpMount, httpMount } from "@indigojs/http-server";
export type { HttpResponse } from "./client/exchange.ts";
export { type HttpCall, HttpClient, type HttpRequest } from "./client/http-client.ts";
export { httpTransport, httpTransportOptions } from "./element.ts";
export { plugin } from "./plugin.ts";
export type { CookieJar, HttpClientOptions, HttpTransportOptions } from "./settings.ts";
