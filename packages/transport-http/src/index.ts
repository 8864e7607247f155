export { type HttpMount, httpMount } from "@indigojs/http-server";
export type { HttpResponse } from "./client/exchange.ts";
export { type HttpCall, HttpClient, type HttpRequest } from "./client/http-client.ts";
export { httpTransport, httpTransportOptions } from "./element.ts";
export { plugin } from "./plugin.ts";
export {
  type CookieJar,
  type HttpClientOptions,
  type HttpHeaders,
  type HttpTransportOptions,
  httpHeaders,
  receivedHttpHeaders,
} from "./settings.ts";
