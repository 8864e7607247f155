export { type HttpMount, httpMount } from "@indigojs/http-server";
export type { HttpResponse } from "./client/exchange.ts";
export { type HttpCall, HttpClient, type HttpRequest } from "./client/http-client.ts";
export { httpClientOptions, httpTransport, httpTransportOptions, policyImporters } from "./element.ts";
export {
  type CookieJar,
  type HttpClientOptions,
  type HttpHeaders,
  type HttpTransportOptions,
  httpHeaders,
  receivedHttpHeaders,
} from "./settings.ts";
